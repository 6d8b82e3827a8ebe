import { isFunction } from '../../errors/check-options.js'
import { type Fields, kindOf } from '../../values/kind.js'

export const COLLECTION_NAMES = ['List', 'Map', 'OrderedMap', 'Set', 'OrderedSet', 'Stack'] as const

export type CollectionName = (typeof COLLECTION_NAMES)[number]

/** What the codec uses of the `immutable` module, which it never imports itself. */
export type ImmutableModule = { readonly [Name in CollectionName]: (items: never) => unknown }

export const isCollectionName = (name: string): name is CollectionName =>
  COLLECTION_NAMES.includes(name as CollectionName)

export const isImmutableModule = (module: unknown): boolean =>
  COLLECTION_NAMES.every((name) => isFunction((Object(module) as Fields)[name]))

export const isKeyed = (name: CollectionName): boolean => name.endsWith('Map')

/** Which of Immutable's collections the value is, if any. */
export function collectionNameOf(value: object): CollectionName | undefined {
  const kind = kindOf(value)
  const brands = value as Fields
  const ordered = brands['@@__IMMUTABLE_ORDERED__@@']
  if (kind === 'List') return 'List'
  if (kind === 'Map') return ordered ? 'OrderedMap' : 'Map'
  if (kind !== 'Collection') return undefined
  if (brands['@@__IMMUTABLE_SET__@@']) return ordered ? 'OrderedSet' : 'Set'
  return brands['@@__IMMUTABLE_STACK__@@'] ? 'Stack' : undefined
}

/**
 * The most holes that a value's Lists may have. A hole takes no memory in a List, but is written out like any item, so
 * one far index could otherwise fill the heap.
 */
export const MOST_HOLES = 2 ** 20

/** How many of a List's items are `undefined`. It stops counting past the limit. */
export function holesIn(list: Iterable<unknown>): number {
  let holes = 0
  for (const item of list) if (item === undefined && ++holes > MOST_HOLES) break
  return holes
}

/** A collection's items in order. A map's keys and values alternate, which saves an array for each entry. */
export function itemsOf(name: CollectionName, collection: Iterable<unknown>): unknown[] {
  return isKeyed(name) ? [...collection].flat() : [...collection]
}

export function buildCollection(immutable: ImmutableModule, name: CollectionName, items: unknown): unknown {
  if (!Array.isArray(items) || (isKeyed(name) && items.length % 2 > 0)) {
    throw new TypeError(`An Immutable ${name} has no proper list of items`)
  }
  const contents = isKeyed(name)
    ? Array.from({ length: items.length / 2 }, (_, pair) => [items[2 * pair], items[2 * pair + 1]])
    : items
  return immutable[name](contents as never)
}
