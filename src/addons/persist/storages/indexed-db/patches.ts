import { applyDiff } from '../../../../changes/apply.js'
import { type Diff, diff } from '../../../../changes/diff.js'
import { entryAt, withEntries } from '../../../../changes/entries.js'
import { itemsOf, withItems } from '../../../../changes/items.js'
import { MISSING, shapeOf } from '../../../../changes/shapes.js'
import { type Class, kindOf } from '../../../../values/kind.js'
import { type Codec, customClassesOf } from '../../../codec/codec.js'
import { isPlainJson } from '../../format/plain-json.js'

/**
 * What changed between two stored values, where a diff can be trusted to apply to what the codec reads back.
 * Otherwise the diff is one of the whole value.
 */
export function storableDiff(
  before: unknown,
  after: unknown,
  codec: Codec,
  atomic: readonly Class[],
): Diff | undefined {
  const custom = customClassesOf(codec)
  // A class with an `encode` of its own is stored as what that gives, and not as its fields.
  const change = diff(before, after, [...atomic, ...(custom ?? [])])
  // Of a codec from elsewhere, it is only known that it carries JSON.
  return !change || custom || (isPlainJson(change) && staysInJson(before, change)) ? change : { value: after }
}

function staysInJson(value: unknown, change: Diff | null): boolean {
  if (!change || 'value' in change) return true
  if (kindOf(value) !== 'object' && kindOf(value) !== 'array') return false
  const steps = 'keys' in change ? change.keys : change.items.flatMap((piece) => ('edit' in piece ? [piece.edit] : []))
  return steps.every(([key, inner]) => staysInJson(entryAt(value, key), inner))
}

/**
 * The value after each of the diffs in turn. A fast path: edits by key that follow one another are applied together, so
 * that a large object or array is copied once and not for each.
 */
export function applyAll(value: unknown, diffs: readonly Diff[]): unknown {
  const last = diffs[diffs.length - 1]
  if (!last || 'value' in last) return applyDiff(value, last)
  // A List or a Set is built once, and not again for each item that came or went.
  const isRebuilt = shapeOf(value) === 'listed' && !Array.isArray(value) && diffs.some((change) => 'items' in change)
  if (isRebuilt && !diffs.some((change) => 'value' in change)) {
    return withItems(value, applyAll(itemsOf(value), diffs) as unknown[])
  }
  /** For each key, the edits that wait, or `null` to delete it. */
  const waiting = new Map<unknown, Diff[] | null>()

  function applyWaiting(): void {
    if (waiting.size === 0) return
    const entries = [...waiting].map(
      ([key, edits]) => [key, edits ? applyAll(entryAt(value, key), edits) : MISSING] as const,
    )
    value = withEntries(value, new Map(entries))
    waiting.clear()
  }

  for (const change of diffs) {
    const canWait = 'keys' in change && !change.order && shapeOf(value) !== 'whole'
    // A key that comes back after it was deleted goes to the end.
    if (!canWait || change.keys.some(([key]) => waiting.get(key) === null)) applyWaiting()
    if (!canWait) {
      value = applyDiff(value, change)
      continue
    }
    for (const [key, edit] of change.keys) {
      // A field that the Record has lost since is left out, as it is from a snapshot.
      if (kindOf(value) === 'Record' && entryAt(value, key) === MISSING) continue
      const edits = waiting.get(key)
      if (edit && edits) edits.push(edit)
      else waiting.set(key, edit && [edit])
    }
  }
  applyWaiting()
  return value
}
