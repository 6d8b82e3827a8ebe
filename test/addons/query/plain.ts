// What a query must give, worked out from nothing each time, and with none of its code.
import * as Immutable from 'immutable'

type Callback = (row: any, parameter: number) => any

export interface Form {
  where?: Callback
  sorts: [value: Callback, direction: 'asc' | 'desc'][]
  groupBy?: Callback
  ending: 'keys' | 'rows' | 'count' | 'sum'
}

/** The sum in decimal digits, all of them, which the engine's parser then rounds. */
export function exactSum(amounts: number[]) {
  const infinite = amounts.filter((amount) => !Number.isFinite(amount))
  if (infinite.length > 0) return infinite.reduce((a, b) => a + b)
  let total = 0n
  for (let amount of amounts) {
    let doublings = 0
    for (; !Number.isInteger(amount); amount *= 2) doublings++
    total += BigInt(amount) << BigInt(1074 - doublings)
  }
  return Number(`${total * FIVES}e-1074`)
}

const FIVES = 5n ** 1074n

const MISSING = [null, NaN, undefined]
const placeOf = (value) =>
  MISSING.includes(value)
    ? 10 + MISSING.findIndex((missing) => Object.is(missing, value))
    : ['boolean', 'number', 'object', 'string'].indexOf(typeof value)

function compare(a, b, direction = 'asc') {
  if (MISSING.includes(a) || MISSING.includes(b)) return placeOf(a) - placeOf(b)
  return (placeOf(a) - placeOf(b) || Number(a > b) - Number(a < b)) * (direction === 'asc' ? 1 : -1)
}

const rankOf = (value) => (value instanceof Date ? value.getTime() : Number.isNaN(value) ? undefined : value)

export function entriesOf(rows): [any, any][] {
  if (Immutable.List.isList(rows)) return Array.from({ length: rows.size }, (_, index) => [index, rows.get(index)])
  return typeof rows.entries === 'function' ? [...rows.entries()] : Object.entries(rows)
}

/** A grouped result is given as a list of entries, since its order counts. */
export function plainly({ where, sorts, groupBy, ending }: Form, rows, parameter: number) {
  let entries = entriesOf(rows).filter(([, row]) => row !== undefined && (!where || where(row, parameter)))
  entries = entries.toSorted(([a], [b]) => compare(a, b))
  for (const [value, direction] of sorts.toReversed()) {
    entries.sort(([, a], [, b]) => compare(rankOf(value(a, parameter)), rankOf(value(b, parameter)), direction))
  }
  const end = (some: typeof entries) => {
    if (ending === 'count') return some.length
    if (ending === 'sum') return exactSum(some.map(([, row]) => row.amount * parameter))
    return some.map(([key, row]) => (ending === 'keys' ? key : row))
  }
  if (!groupBy) return end(entries)
  const groups: [any, typeof entries][] = []
  for (const entry of entries) {
    const value = groupBy(entry[1], parameter)
    const group = groups.find(([other]) => compare(value, other) === 0)
    if (group) group[1].push(entry)
    else groups.push([value === 0 ? 0 : value, [entry]])
  }
  return groups.toSorted(([a], [b]) => compare(a, b)).map(([value, some]) => [value, end(some)])
}
