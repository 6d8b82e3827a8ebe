// A row that leaves one list and joins another is a removal and an addition. Where the other side has changed that row,
// merging the two apart would double it or drop the change, so a merge follows it to its new place.

import type { Class } from '../values/kind.js'
import { deeper } from './depth.js'
import { changedKeys, entryAt, keysIn, withEntries } from './entries.js'
import { itemsOf, withItems } from './items.js'
import { matchItems, NEW } from './match.js'
import { idOf, MISSING, shapeOf, sharedShape } from './shapes.js'

/** The version of a row that one side has added somewhere, if there is one. */
export function findMoved(row: unknown, base: unknown, side: unknown, atomic?: readonly Class[]): unknown {
  // Rows of two tables may have the same id, but hardly the same fields too.
  const fields = (value: unknown): string => keysIn(value).map(String).sort().join()
  const isVersion = (added: unknown): boolean =>
    added === row || (idOf(row) !== undefined && idOf(added) === idOf(row) && fields(added) === fields(row))
  let found: unknown
  mapAdded(base, side, (added) => (isVersion(added) ? (found = added) : added), atomic)
  return found
}

/** The side with what the function makes of each value that it added. `MISSING` takes one out. */
export function mapAdded(
  base: unknown,
  side: unknown,
  map: (added: unknown) => unknown,
  atomic?: readonly Class[],
  depth = 0,
): unknown {
  const shape = shapeOf(side, atomic)
  if (base === side || shape === 'whole') return side
  const mapped = base === MISSING ? map(side) : side
  if (mapped !== side) return mapped
  const isVersion = sharedShape(base, side, atomic) === shape
  const inside = (before: unknown, part: unknown): unknown => mapAdded(before, part, map, atomic, deeper(depth))

  if (shape === 'keyed') {
    const edits = (isVersion ? changedKeys(base, side) : keysIn(side)).flatMap((key) => {
      const part = entryAt(side, key)
      const edited = inside(isVersion ? entryAt(base, key) : MISSING, part)
      return Object.is(edited, part) ? [] : [[key, edited] as const]
    })
    return withEntries(side, new Map(edits))
  }
  const [earlier, items] = [isVersion ? itemsOf(base) : [], itemsOf(side)]
  const edited = matchItems(earlier, items).map((source, index) =>
    inside(source === NEW ? MISSING : earlier[source], items[index]),
  )
  if (edited.every((item, index) => Object.is(item, items[index]))) return side
  return withItems(
    side,
    edited.filter((item) => item !== MISSING),
  )
}
