// Only development code calls this, so bundlers drop it from production builds.

import { differences } from '../changes/differences.js'
import { entryAt } from '../changes/entries.js'
import { looksEqual } from '../changes/looks-equal.js'
import { itemsOf } from '../changes/items.js'
import type { Transition } from '../changes/roots.js'
import { idOf, shapeOf } from '../changes/shapes.js'
import { warnOnce } from '../errors/warn-once.js'
import type { StorePort } from '../store/port.js'
import type { Class } from '../values/kind.js'

type Versions = readonly [before: unknown, after: unknown]

const DEEPEST = 8

/** Warns if a replay has made an action create or change other rows than it did before. */
export function warnOfOtherRows(port: StorePort, type: string, first: Transition, again: Transition): void {
  const versionsIn = ({ before, after }: Transition, key: string): Versions => [before[key], after[key]]
  if (
    !Object.keys(first.after).some((key) =>
      hitsOtherRows(versionsIn(first, key), versionsIn(again, key), port.atomic, 0),
    )
  )
    return
  warnOnce(
    port,
    `${type} created or changed another row when it was replayed than it did the first time. Ids from a counter and indexes as arguments do that. Make ids outside the action, and pass ids instead of indexes.`,
  )
}

function hitsOtherRows(first: Versions, again: Versions, atomic: readonly Class[], depth: number): boolean {
  const [hit, hitAgain] = [first, again].map((versions) => depth < DEEPEST && rowsHitBy(versions, atomic))
  if (!hit || !hitAgain) return false
  const isRow = (value: unknown): boolean => shapeOf(value, atomic) === 'keyed'
  // A row with no id is known only by its identity, so it counts as missed only where it is still there.
  const isMissed = ([mark, versions]: [unknown, Versions]): boolean =>
    !hitAgain.has(mark) &&
    versions.some(isRow) &&
    !looksEqual(...versions, atomic) &&
    (typeof mark !== 'object' || itemsOf(again[1]).includes(mark))
  const isNew = ([mark, versions]: [unknown, Versions]): boolean =>
    !hit.has(mark) && versions.some(isRow) && !looksEqual(...versions, atomic)
  if ([...hit].some(isMissed) && [...hitAgain].some(isNew)) return true
  return [...hit].some(
    ([mark, versions]) => hitAgain.has(mark) && hitsOtherRows(versions, hitAgain.get(mark)!, atomic, depth + 1),
  )
}

/** The parts of a container that differ, by key or by id. */
function rowsHitBy([before, after]: Versions, atomic: readonly Class[]): Map<unknown, Versions> | undefined {
  const found = before !== after && differences(before, after, atomic)
  if (!found) return undefined
  const pairs =
    'keys' in found ? found.keys.map((key) => [key, [entryAt(before, key), entryAt(after, key)]] as const) : []
  if (shapeOf(after) === 'keyed') return new Map(pairs)
  const sides = (['before', 'after'] as const).map((side, place) => {
    const rows =
      'keys' in found ? pairs.map(([, versions]) => versions[place]) : found.splices.flatMap((splice) => splice[side])
    return new Map(rows.flatMap((row) => (place === 0 || idOf(row) !== undefined ? [[idOf(row) ?? row, row]] : [])))
  })
  const marks = new Set(sides.flatMap((side) => [...side.keys()]))
  return new Map([...marks].map((mark) => [mark, [sides[0]!.get(mark), sides[1]!.get(mark)]]))
}
