// Reads and writes rows alike in a plain object, a Map, an Immutable Map, and a draft of any of them.

import { isOrdered } from '../../changes/shapes.js'
import { brandOf } from '../../drafts/brand.js'
import { Draft } from '../../drafts/draft.js'
import { defineField, keysOf, readKey, toIndex } from '../../values/keys.js'
import { type Fields, type ImmutableValue, kindOf } from '../../values/kind.js'
import { haveSameItems } from '../../values/shallow-equal.js'

export type Id = string | number

type Rows = Map<unknown, unknown>

/** What a draft holds now. Reading that makes no drafts, and so copies nothing. */
function contentsOf(rows: unknown): unknown {
  const draft = brandOf(rows)
  return draft instanceof Draft ? draft.source : rows
}

const isObjectOfRows = (rows: unknown): boolean => kindOf(contentsOf(rows)) === 'object'

/** As in a plain object, 1 and '1' are one id. A Map that has been through JSON has its numbers as strings. */
export function keyOf(rows: unknown, id: Id): Id {
  if (isObjectOfRows(rows)) return String(id)
  const contents = contentsOf(rows) as Rows
  if (contents.has(id)) return id
  const otherSpelling = typeof id === 'number' ? String(id) : (toIndex(id) as Id)
  return contents.has(otherSpelling) ? otherSpelling : id
}

/** The row as the container holds it, which in a draft may be a draft. */
export const rowAt = (rows: unknown, id: Id): unknown => readKey(contentsOf(rows), keyOf(rows, id))

export function putRow(draft: unknown, id: Id, row: unknown): void {
  if (isObjectOfRows(draft)) (draft as Fields)[id] = row
  else (draft as Rows).set(keyOf(draft, id), row)
}

export function deleteRow(draft: unknown, id: Id): void {
  if (isObjectOfRows(draft)) delete (draft as Fields)[id]
  else (draft as Rows).delete(keyOf(draft, id))
}

export const rowsIn = (rows: unknown): unknown[] =>
  kindOf(rows) === 'object' ? Object.values(rows as object) : [...(rows as Rows).values()]

/** A container like this one with just those rows, or this very one if it has them already. */
export function withOnly(rows: unknown, byKey: ReadonlyMap<Id, unknown>): unknown {
  const next = refilled(rows, byKey)
  const isSame = haveSameItems(rowsIn(rows), rowsIn(next)) && haveSameItems([...keysOf(rows)], [...keysOf(next)])
  return isSame ? rows : next
}

function refilled(rows: unknown, byKey: ReadonlyMap<Id, unknown>): unknown {
  const kind = kindOf(rows)
  if (kind === 'map') return new Map(byKey)
  if (kind === 'object') {
    const next = {}
    for (const [key, row] of byKey) defineField(next, key, row)
    return next
  }
  const map = rows as ImmutableValue & Rows
  // A Map with no order of its own is edited, so that it shares its nodes and the next comparison is short.
  const next = (isOrdered(map) ? map.clear() : map).asMutable() as ImmutableValue & Rows
  for (const key of map.keys()) if (!byKey.has(key as Id)) next.delete(key)
  for (const [key, row] of byKey) next.set(key, row)
  return next.asImmutable()
}
