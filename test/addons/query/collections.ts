import * as Immutable from 'immutable'

export interface Task {
  title: string
  lane: string
  rank: number
}

export const task = (rank: number, lane = 'todo', title = ''): Task => ({ title, lane, rank })

export const range = (length: number) => Array.from({ length }, (_, index) => index)

/** Keys that sort as their numbers do. */
const spell = (index: number) => `k${String(index).padStart(5, '0')}`
const entriesOf = (rows: unknown[]) => rows.map((row, index) => [spell(index), row] as [string, unknown]).toReversed()
const immutable = { set: (rows, key, row) => rows.set(key, row) }

/** Every kind of collection: how one is made, the key of the row at an index, and how a changed copy is made. */
export const collections: Record<
  string,
  { of(rows: unknown[]): any; key(index: number): any; set(rows: any, key: any, row: unknown): any }
> = {
  'an array': {
    of: (rows) => [...rows],
    key: Number,
    set: (rows, key, row) => Object.assign([...rows], { [key]: row }),
  },
  'a plain object': {
    of: (rows) => Object.fromEntries(entriesOf(rows)),
    key: spell,
    set: (rows, key, row) => ({ ...rows, [key]: row }),
  },
  'a Map': { of: (rows) => new Map(entriesOf(rows)), key: spell, set: (rows, key, row) => new Map(rows).set(key, row) },
  'an Immutable Map': { of: (rows) => Immutable.Map(entriesOf(rows)), key: spell, ...immutable },
  'an OrderedMap': { of: (rows) => Immutable.OrderedMap(entriesOf(rows)), key: spell, ...immutable },
  'a List': { of: (rows) => Immutable.List(rows), key: Number, ...immutable },
}
