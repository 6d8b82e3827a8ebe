// Keyed containers: objects, instances, Records, Maps and unordered Sets. Arrays and Lists can be edited by index too.

import { shallowCopy } from '../values/copy.js'
import { defineField, peekKey, withClassOf } from '../values/keys.js'
import { type ImmutableValue, isImmutable, kindOf } from '../values/kind.js'
import { keepsOrder, visitUnsharedNodes } from '../values/shared-nodes.js'
import { isOrdered, MISSING } from './shapes.js'

interface Editable extends ImmutableValue {
  add(member: unknown): this
  delete(key: unknown): this
}

const isEnumerable = (object: unknown, key: unknown): boolean =>
  Object.prototype.propertyIsEnumerable.call(object, key as PropertyKey)

export function keysIn(container: unknown): unknown[] {
  const kind = kindOf(container)
  if (kind === 'map') return [...(container as Map<unknown, unknown>).keys()]
  if (isImmutable(kind)) return [...(container as ImmutableValue).toSeq().keys()]
  const symbols = Object.getOwnPropertySymbols(container).filter((key) => isEnumerable(container, key))
  return [...Object.keys(container as object), ...symbols]
}

/** The value at a key, or `MISSING`. That of a Set's member is `true`. */
export const entryAt = (container: unknown, key: unknown): unknown => readerOf(container)(key)

/** `entryAt` for one container, whose kind is then found out only once. */
function readerOf(container: unknown): (key: unknown) => unknown {
  const kind = kindOf(container)
  const collection = container as ImmutableValue
  if (kind === 'Collection') return (key) => collection.has(key) || MISSING
  if (kind === 'map' || isImmutable(kind)) return (key) => (collection.has(key) ? collection.get(key) : MISSING)
  return (key) => (isEnumerable(container, key) ? peekKey(container, key) : MISSING)
}

/** The keys that differ between two containers of one class, with the added ones in their order. */
export function changedKeys(before: unknown, after: unknown): unknown[] {
  // What a getter gives follows from the other keys.
  return differingEntries(before, after).filter((key) => !isGetter(before, key) || !isGetter(after, key))
}

export function isGetter(container: unknown, key: unknown): boolean {
  const kind = kindOf(container)
  return (
    (kind === 'object' || kind === 'instance') && !!Object.getOwnPropertyDescriptor(container, key as PropertyKey)?.get
  )
}

/** As `changedKeys`, and also the keys of getters that give different values. */
export function differingEntries(before: unknown, after: unknown): unknown[] {
  const keys: unknown[] = []
  if (visitUnsharedNodes(before, after, (key) => keys.push(key))) return keys
  const [from, to] = [readerOf(before), readerOf(after)]
  for (const key of keysIn(after)) if (!Object.is(from(key), to(key))) keys.push(key)
  for (const key of keysIn(before)) if (to(key) === MISSING) keys.push(key)
  return keys
}

/** Whether adding keys at the end and deleting others is enough to give `before` the order of `after`. */
export function keepsKeyOrder(before: unknown, after: unknown): boolean {
  const kind = kindOf(after)
  if (kind === 'Record' || (isImmutable(kind) && !isOrdered(after))) return true
  if (kind === 'Map' && keepsOrder(before as ImmutableValue, after as ImmutableValue)) return true
  const keys = keysIn(after)
  return keysIn(before)
    .filter((key) => entryAt(after, key) !== MISSING)
    .every((key, index) => Object.is(key, keys[index]))
}

/** A copy with those values at those keys, and without the keys whose value is `MISSING`. */
export function withEntries(container: unknown, entries: ReadonlyMap<unknown, unknown>): unknown {
  if (entries.size === 0) return container
  const kind = kindOf(container)
  if (kind === 'map' || isImmutable(kind)) {
    let copy = (kind === 'map' ? new Map(container as Map<unknown, unknown>) : container) as Editable
    for (const [key, value] of entries) {
      if (value !== MISSING) copy = kind === 'Collection' ? copy.add(key) : copy.set(key, value)
      else if (kind === 'map') copy.delete(key)
      else copy = copy.delete(key)
    }
    return kind === 'map' ? withClassOf(container, copy) : copy
  }
  const copy = shallowCopy(container as object, kind)
  for (const [key, value] of entries) {
    if (value === MISSING) Reflect.deleteProperty(copy, key as PropertyKey)
    else defineField(copy, key as PropertyKey, value)
  }
  return copy
}

/** A copy with only those keys, in that order. */
export function withKeyOrder(container: unknown, keys: readonly unknown[]): unknown {
  const kind = kindOf(container)
  if (kind === 'map' || isImmutable(kind)) {
    const empty = kind === 'map' ? withClassOf(container, new Map()) : (container as ImmutableValue).clear()
    return withEntries(empty, new Map(keys.map((key) => [key, entryAt(container, key)])))
  }
  const copy = shallowCopy(container as object)
  const properties = Object.getOwnPropertyDescriptors(copy) as Record<PropertyKey, PropertyDescriptor>
  for (const key of keysIn(copy)) Reflect.deleteProperty(copy, key as PropertyKey)
  for (const key of keys as PropertyKey[]) Object.defineProperty(copy, key, properties[key]!)
  return copy
}
