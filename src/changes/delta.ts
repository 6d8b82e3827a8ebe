// A delta leads from one value to the next and back, in memory that follows the size of the change. Two small or
// Immutable values share what did not change, so their delta is just the two. Only the copies of large built-in
// containers would be costly to keep, and those are rebuilt when they are needed.

import { isAccessor, shallowCopy } from '../values/copy.js'
import { defineField, peekFields } from '../values/keys.js'
import { type Class, isImmutable, kindOf } from '../values/kind.js'
import { knownChanges } from '../values/known-changes.js'
import { differences, type Splice, splicesBetween } from './differences.js'
import { entryAt, keysIn, withEntries, withKeyOrder } from './entries.js'
import { itemsOf, sizeOf, withItems } from './items.js'
import { isOrdered, mayHideState, MISSING } from './shapes.js'

export type Delta =
  | { readonly before: unknown; readonly after: unknown }
  /** `order` leads from the list of the earlier keys to that of the later ones. */
  | { readonly edits: ReadonlyMap<unknown, Delta>; readonly order?: readonly Splice[] | undefined }
  | { readonly splices: readonly Splice[] }

/** From this many parts on, a container is not kept. */
const LARGE = 256
const DEEPEST = 8

/**
 * Whether a value is, or holds, so much in built-in containers that keeping each version of it would be costly.
 * A large Immutable collection is not looked into, since that would cost more than keeping its versions does.
 */
export function isLarge(value: unknown): boolean {
  const parts = [value]
  let size = 0
  for (const part of parts) {
    const kind = kindOf(part)
    if (kind === 'opaque') continue
    const count = kind === 'object' || kind === 'instance' ? Object.keys(part as object).length : (sizeOf(part) ?? 0)
    if (isImmutable(kind) && count >= LARGE) continue
    if ((size += count) >= LARGE) return true
    if (kind === 'object' || kind === 'instance') for (const [, field] of peekFields(part as object)) parts.push(field)
    else
      parts.push(
        ...(kind === 'Record' ? keysIn(part).map((key) => entryAt(part, key)) : (part as Set<unknown>).values()),
      )
  }
  return false
}

export function deltaOf(before: unknown, after: unknown, atomic: readonly Class[], depth = 0): Delta {
  const pair = { before, after }
  const known = knownChanges(before, after)
  const kind = kindOf(after)
  const hasOwnOrder = kind === 'Collection' || (kind === 'Map' && isOrdered(after))
  if (before === after || depth > DEEPEST || hasOwnOrder || mayHideState(after)) return pair
  if (!known && !isLarge(after)) return pair
  const found = differences(before, after, atomic)
  if (!found) return pair
  if ('splices' in found) return isImmutable(kind) ? pair : found
  const { keys } = found
  const isNative = !isImmutable(kind)
  // A getter may read a closure, which belongs to one of the two objects.
  if (
    keys.length >= LARGE ||
    (isNative && kind !== 'map' && keys.some((key) => isAccessor(after as object, key as string)))
  )
    return pair

  const edits = new Map(keys.map((key) => [key, deltaOf(entryAt(before, key), entryAt(after, key), atomic, depth + 1)]))
  const hasSameKeys = keys.every((key) => entryAt(before, key) !== MISSING && entryAt(after, key) !== MISSING)
  if (!isNative || kind === 'array') return hasSameKeys ? { edits } : pair
  const order = known?.keepsOrder && hasSameKeys ? [] : splicesBetween(keysIn(before), keysIn(after))
  return { edits, order: order.length > 0 ? order : undefined }
}

/**
 * The value at one end of a delta, given that at the other.
 * @param copies Gets the containers that are copied on the way. Those that it has already are changed in place.
 */
export function follow(value: unknown, delta: Delta, to: 'before' | 'after', copies?: Set<unknown>): unknown {
  if ('before' in delta) return delta[to]
  if ('splices' in delta) {
    copies?.delete(value)
    return withItems(value, spliced(itemsOf(value), delta.splices, to))
  }
  const entries = new Map([...delta.edits].map(([key, edit]) => [key, follow(entryAt(value, key), edit, to, copies)]))
  if (delta.order) return withKeyOrder(withEntries(value, entries), spliced(keysIn(value), delta.order, to))
  if (!copies || isImmutable(kindOf(value))) return withEntries(value, entries)
  const copy = copies.has(value) ? (value as object) : shallowCopy(value as object)
  copies.add(copy)
  for (const [key, entry] of entries) {
    if (kindOf(copy) === 'map') Map.prototype.set.call(copy, key, entry)
    else defineField(copy, key as PropertyKey, entry)
  }
  return copy
}

function spliced(items: readonly unknown[], splices: readonly Splice[], to: 'before' | 'after'): unknown[] {
  const parts: (readonly unknown[])[] = []
  let [taken, shift] = [0, 0]
  for (const { index, before, after } of splices) {
    const start = to === 'after' ? index : index + shift
    parts.push(items.slice(taken, start), to === 'after' ? after : before)
    taken = start + (to === 'after' ? before : after).length
    shift += after.length - before.length
  }
  parts.push(items.slice(taken))
  return parts.length > LARGE ? parts.flat() : ([] as unknown[]).concat(...parts)
}
