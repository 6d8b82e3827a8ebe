// After a write is missing from the log, every later record was made from a state that cannot be had. A change that names
// its place by keys, or that only appends, means the same without that state, and is applied. One that goes by index might
// land on another row, and is not.

import { applyDiff } from '../../../../changes/apply.js'
import type { Diff } from '../../../../changes/diff.js'
import { entryAt } from '../../../../changes/entries.js'
import { itemsOf } from '../../../../changes/items.js'
import { shapeOf } from '../../../../changes/shapes.js'
import { isObject } from '../../../../errors/check-options.js'
import type { Codec } from '../../../codec/index.js'
import type { Entry } from '../../format/entry.js'
import { withKept } from '../../format/kept.js'
import { pack, unpack } from '../../format/packing.js'
import { isRecord, type Traits } from '../../format/record.js'
import { stamped } from '../../format/stamps.js'
import { type Change, parseChange } from './log.js'
import { isPatch, LoggedRecord } from './logged-record.js'

interface Decoded extends Traits {
  readonly state: unknown
}

/** The entry with each record applied that can be, whole or not at all, and the texts of the others. */
export function salvage(entry: Entry, texts: readonly string[], codec: Codec): { entry: Entry; rest: string[] } {
  const changed = new Map<string, Decoded>()
  const rest: string[] = []

  function decode(stored: unknown): Decoded {
    const record = LoggedRecord.from(stored, codec)
    if (!isRecord(record)) throw misfit()
    const { version, ownType, absent } = record as Traits
    return { version, ownType, absent, state: unpack(record, codec) }
  }

  function present(key: string): Decoded | undefined {
    return changed.get(key) ?? (entry.leaves.has(key) ? decode(entry.leaves.get(key)) : undefined)
  }

  function leavesAfter({ leaves, patches, resets }: Change): [string, Decoded][] {
    const replaced = Object.entries(leaves).map(([key, stored]): [string, Decoded] => {
      const isReset = resets?.has(key) && resets.get(key) !== entry.resets.get(key)
      // The leaf may hold another tab's rows, which the writer never saw.
      if (isObject(present(key)?.state) && !isReset) throw misfit()
      return [key, decode(stored)]
    })
    const patched = Object.entries(patches).map(([key, patch]): [string, Decoded] => {
      const leaf = present(key)
      if (!leaf || !isPatch(patch)) throw misfit()
      const state = applyDiff(leaf.state, fitted(unpack(patch, codec) as Diff, leaf.state))
      return [key, { ...leaf, state, absent: patch.absent ?? leaf.absent }]
    })
    return [...replaced, ...patched]
  }

  for (const text of texts) {
    try {
      const change = parseChange(text)
      for (const [key, leaf] of leavesAfter(change)) changed.set(key, leaf)
      const resets = new Map([...entry.resets, ...(change.resets ?? [])])
      entry = stamped({ ...entry, resets, kept: withKept(entry.kept, change.kept ?? []) }, change.tab, change.stamp)
    } catch {
      rest.push(text)
    }
  }
  const leaves = new Map(entry.leaves)
  for (const [key, { state, ...traits }] of changed)
    leaves.set(key, LoggedRecord.from({ ...traits, ...pack(state, codec) }, codec))
  return { entry: { ...entry, leaves }, rest }
}

/** The diff as it applies to a value that it may not have been made from. Throws where that cannot be known. */
function fitted(change: Diff, value: unknown): Diff {
  if ('value' in change) return change
  const shape = shapeOf(value)
  if ('keys' in change && shape === 'keyed' && !change.order) {
    return { keys: change.keys.map(([key, inner]) => [key, inner && fitted(inner, entryAt(value, key))]) }
  }
  if (!('items' in change) || shape !== 'listed') throw misfit()
  const { length } = itemsOf(value)
  const [kept, added, ...others] = change.items
  const isAppend = kept && added && others.length === 0 && 'keep' in kept && 'add' in added && kept.keep[0] === 0
  if (!isAppend || kept.keep[1] > length) throw misfit()
  return { items: [{ keep: [0, length] }, added] }
}

const misfit = (): Error => new TypeError('The record does not fit')
