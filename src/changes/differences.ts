// Where two versions of a container differ, judged by identity alone. Unlike `diff`, this never looks inside a part, and
// so costs no more than the copy that made the later version.

import { forEachChange } from '../values/changes.js'
import { type Class, type ImmutableValue, kindOf } from '../values/kind.js'
import { knownChanges } from '../values/known-changes.js'
import { differingEntries, entryAt } from './entries.js'
import { itemsOf, sizeOf } from './items.js'
import { sharedShape } from './shapes.js'

/** Items of a list that were replaced by others. `index` counts in the earlier list. */
export interface Splice {
  readonly index: number
  readonly before: readonly unknown[]
  readonly after: readonly unknown[]
}

export type Differences = { readonly keys: readonly unknown[] } | { readonly splices: readonly Splice[] }

/** Where more places than this differ in a list, its items have probably moved. It is also how far a splice is followed. */
const FEW = 32

/** Gives `undefined` for two values that are not versions of one container. */
export function differences(before: unknown, after: unknown, atomic: readonly Class[]): Differences | undefined {
  const shape = sharedShape(before, after, atomic)
  if (shape === 'whole') return undefined
  if (shape === 'keyed') {
    const known = knownChanges(before, after)?.keys
    const differs = (key: unknown): boolean => !Object.is(entryAt(before, key), entryAt(after, key))
    return { keys: known ? [...new Set(known)].filter(differs) : differingEntries(before, after) }
  }
  const isList = kindOf(after) === 'List'
  const isAppend = isList && (before as ImmutableValue).get(0) === (after as ImmutableValue).get(0)
  if (
    isAppend ||
    (isList && sizeOf(before) === sizeOf(after)) ||
    (Array.isArray(after) && sizeOf(before) === after.length)
  ) {
    const keys: unknown[] = []
    forEachChange(before, after, (index) => keys.push(index))
    if (keys.length <= FEW) return { keys }
  }
  return { splices: splicesBetween(itemsOf(before), itemsOf(after)) }
}

/** Splices that turn one list into the other. They are few and short for the usual edits, but need not be the fewest. */
export function splicesBetween(before: readonly unknown[], after: readonly unknown[]): Splice[] {
  let [endBefore, endAfter] = [before.length, after.length]
  while (endBefore > 0 && endAfter > 0 && before[endBefore - 1] === after[endAfter - 1]) {
    endBefore--
    endAfter--
  }

  /** How many items to pass over in each list until the two agree again. */
  function gapAt(from: number, to: number): [number, number] {
    for (let distance = 1; distance <= FEW; distance++) {
      for (let removed = 0, added = distance; added >= 0; removed++, added--) {
        const isInside = from + removed < endBefore && to + added < endAfter
        if (isInside && before[from + removed] === after[to + added]) return [removed, added]
      }
    }
    return [endBefore - from, endAfter - to]
  }

  const splices: Splice[] = []
  for (let from = 0, to = 0; ;) {
    while (from < endBefore && to < endAfter && before[from] === after[to]) {
      from++
      to++
    }
    if (from === endBefore && to === endAfter) return splices
    const [removed, added] = gapAt(from, to)
    splices.push({ index: from, before: before.slice(from, (from += removed)), after: after.slice(to, (to += added)) })
  }
}
