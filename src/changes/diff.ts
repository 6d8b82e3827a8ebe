import type { Class } from '../values/kind.js'
import { deeper, unlessTooDeep } from './depth.js'
import { changedKeys, entryAt, keepsKeyOrder, keysIn, withEntries } from './entries.js'
import { editedPlaces, itemsOf } from './items.js'
import { matchItems, NEW } from './match.js'
import { isSameWhole, mayHideState, MISSING, sharedShape } from './shapes.js'

/** How one value became another. It is plain data around the values that were put in, and names no class. */
export type Diff =
  | { readonly value: unknown }
  /** `null` deletes a key. `order` arranges the keys that there are after that. */
  | { readonly keys: readonly (readonly [key: unknown, change: Diff | null])[]; readonly order?: readonly Piece[] }
  | { readonly items: readonly Piece[] }

/** The next part of a list, from the earlier list's items or new. */
export type Piece =
  | { readonly keep: [start: number, count: number] }
  | { readonly edit: readonly [index: number, change: Diff] }
  | { readonly add: unknown[] }

/** What differs between two values, or `undefined` if nothing does. */
export function diff(before: unknown, after: unknown, atomic?: readonly Class[]): Diff | undefined {
  function diffValues(from: unknown, to: unknown, depth: number): Diff | undefined {
    if (isSameWhole(from, to)) return undefined
    const shape = sharedShape(from, to, atomic)
    if (shape === 'whole' || mayHideState(to)) return { value: to }
    const keys = shape === 'keyed' ? changedKeys(from, to) : editedPlaces(from, to)
    if (!keys) return diffItems(from, to, deeper(depth))
    // A key that is known only by its identity would be another one once the diff has been stored.
    if (keys.some((key) => typeof key === 'symbol' || Object(key) === key)) return { value: to }

    const changes = keys.flatMap((key): [unknown, Diff | null][] => {
      const value = entryAt(to, key)
      const change = value === MISSING ? null : diffValues(entryAt(from, key), value, deeper(depth))
      return change === undefined ? [] : [[key, change]]
    })
    if (shape === 'listed' || keepsKeyOrder(from, to)) return changes.length > 0 ? { keys: changes } : undefined
    const edited = keysIn(withEntries(from, new Map(keys.map((key) => [key, entryAt(to, key)]))))
    const places = new Map(edited.map((key, index) => [key, index]))
    const order: Piece[] = []
    for (const key of keysIn(to)) {
      if (!places.has(key)) return { value: to }
      keep(order, places.get(key)!)
    }
    return { keys: changes, order }
  }

  function diffItems(from: unknown, to: unknown, depth: number): Diff | undefined {
    const [earlier, later] = [itemsOf(from), itemsOf(to)]
    const pieces: Piece[] = []
    let isChanged = earlier.length !== later.length
    for (const [index, source] of matchItems(from, to).entries()) {
      const last = pieces[pieces.length - 1]
      const change = source === NEW ? undefined : diffValues(earlier[source], later[index], depth)
      isChanged ||= source !== index || change !== undefined
      if (change) pieces.push({ edit: [source, change] })
      else if (source !== NEW) keep(pieces, source)
      else if (last && 'add' in last) last.add.push(later[index])
      else pieces.push({ add: [later[index]] })
    }
    return isChanged ? { items: pieces } : undefined
  }

  return unlessTooDeep(() => diffValues(before, after, 0), { value: after })
}

function keep(pieces: Piece[], index: number): void {
  const last = pieces[pieces.length - 1]
  if (last && 'keep' in last && last.keep[0] + last.keep[1] === index) last.keep[1]++
  else pieces.push({ keep: [index, 1] })
}
