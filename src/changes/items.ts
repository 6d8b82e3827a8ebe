// Listed containers: arrays, Lists, Stacks, and the Sets that have an order.

import { forEachChange } from '../values/changes.js'
import { withClassOf } from '../values/keys.js'
import { type ImmutableValue, kindOf } from '../values/kind.js'
import { idOf } from './shapes.js'

export const itemsOf = (list: unknown): readonly unknown[] =>
  Array.isArray(list) ? list : [...(list as Iterable<unknown>)]

export const sizeOf = (collection: unknown): number =>
  Array.isArray(collection) ? collection.length : (collection as ImmutableValue).size

export const isSet = (list: unknown): boolean => 'add' in (list as object) && !Array.isArray(list)

/** A container of the model's class, with those items. */
export function withItems(model: unknown, items: unknown[]): unknown {
  const kind = kindOf(model)
  if (kind === 'array' || kind === 'set') return withClassOf(model, kind === 'array' ? items : new Set(items))
  return ((model as ImmutableValue).clear() as unknown as unknown[]).concat(items)
}

/**
 * A fast path: the indexes at which two arrays or Lists differ, where it is plain that no row has come, gone or moved.
 * For a List that takes time in proportion to the changes.
 */
export function editedPlaces(before: unknown, after: unknown): number[] | undefined {
  const kind = kindOf(after)
  if (kind !== 'array' && kind !== 'List') return undefined
  if (sizeOf(before) !== sizeOf(after)) return undefined
  const places: number[] = []
  let sameIds = true
  let hasIds = true
  forEachChange(before, after, (index, from, to) => {
    places.push(index as number)
    sameIds &&= idOf(from) === idOf(to)
    hasIds &&= idOf(to) !== undefined
  })
  return sameIds && (hasIds || places.length === 1) ? places : undefined
}
