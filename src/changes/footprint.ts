// A footprint is the set of places at which a change wrote. Two changes whose footprints do not overlap can be made, or
// taken back, in either order.

import type { Class } from '../values/kind.js'
import { differences, type Splice } from './differences.js'
import { entryAt } from './entries.js'
import { sizeOf } from './items.js'
import { idOf, isSameWhole, MISSING, shapeOf } from './shapes.js'

/** `true` is the whole value, and `undefined` nothing. A row of a list is known by its id, or else by its index. */
export type Footprint = true | ReadonlyMap<unknown, true | Footprint> | undefined

/** Marks a list that has an item changed at an index, and one in which items have changed their indexes. */
const BY_INDEX = /* @__PURE__ */ Symbol()
const SHIFTED = /* @__PURE__ */ Symbol()
const DEEPEST = 32

export function footprintOf(before: unknown, after: unknown, atomic: readonly Class[], depth = 0): Footprint {
  if (isSameWhole(before, after)) return undefined
  const found = depth < DEEPEST && differences(before, after, atomic)
  if (!found) return true
  const places = new Map<unknown, Footprint>()
  const mark = (place: unknown, from: unknown, to: unknown): void => {
    const inner = footprintOf(from, to, atomic, depth + 1)
    if (inner) places.set(place, inner)
  }

  function markRows(removed: readonly unknown[], added: readonly unknown[]): void {
    const byMark = (rows: readonly unknown[]): Map<unknown, unknown> =>
      new Map(rows.map((row) => [idOf(row) ?? row, row]))
    const [from, to] = [byMark(removed), byMark(added)]
    for (const place of new Set([...from.keys(), ...to.keys()])) {
      if (from.has(place) && to.has(place) && from.get(place) !== to.get(place))
        mark(place, from.get(place), to.get(place))
      else places.set(place, true)
    }
  }

  if ('splices' in found) {
    const isShift = ({ index }: Splice): boolean => index < sizeOf(before)
    if (found.splices.some(isShift)) places.set(SHIFTED, true)
    markRows(
      found.splices.flatMap((splice) => splice.before),
      found.splices.flatMap((splice) => splice.after),
    )
  } else if (shapeOf(after) === 'keyed')
    for (const key of found.keys) mark(key, entryAt(before, key), entryAt(after, key))
  else {
    for (const index of found.keys) {
      const rows = [entryAt(before, index), entryAt(after, index)].filter((row) => row !== MISSING)
      if (rows.length === 1 || rows.some((row) => idOf(row) !== undefined)) markRows(rows.slice(0, 1), rows.slice(1))
      else mark(`#${index as number}`, rows[0], rows[1])
      if (places.has(`#${index as number}`)) places.set(BY_INDEX, true)
    }
  }
  return places.size > (places.has(SHIFTED) && sizeOf(before) === sizeOf(after) ? 1 : 0) ? places : undefined
}

export function overlaps(a: Footprint, b: Footprint): boolean {
  if (!a || !b) return false
  if (a === true || b === true) return true
  if ((a.has(BY_INDEX) && b.has(SHIFTED)) || (a.has(SHIFTED) && b.has(BY_INDEX))) return true
  const [fewer, more] = a.size < b.size ? [a, b] : [b, a]
  return [...fewer].some(
    ([place, inner]) => place !== BY_INDEX && place !== SHIFTED && overlaps(inner, more.get(place)),
  )
}
