import { haveSameItems } from '../../values/shallow-equal.js'
import { compareValues, isDate, isScalar } from './order.js'
import type { Plan } from './plan.js'
import { refusal } from './refusal.js'

/**
 * All that the callbacks said of a matching row. It is kept, so that taking the row out again undoes exactly what
 * putting it in did, without asking them a second time.
 */
export interface Entry {
  readonly key: unknown
  /** What the row gives to the result: its key, itself, or an amount. */
  readonly item: unknown
  readonly group: unknown
  /** The value of the first `sortBy`. It stands apart because most queries have no other, and then need no array. */
  readonly rank: unknown
  readonly tieBreakers: readonly unknown[] | undefined
  /** Set by the list that it is leaving, which finds that far quicker to read than a Set of those that leave. */
  removed: boolean
}

export type CompareEntries = (a: Entry, b: Entry) => number

/** Runs the callbacks on a row. Gives `undefined` if it does not match, or is itself `undefined`. */
export function entryOf(plan: Plan, key: unknown, row: unknown, parameters: unknown[]): Entry | undefined {
  const { where, sorts, groupBy, ending } = plan
  if (row === undefined || (where && !where(row, ...parameters))) return undefined
  const first = sorts[0]?.value
  return {
    key,
    item: itemOf(ending, key, row, parameters),
    group: groupBy && toGroup(groupBy(row, ...parameters)),
    rank: first && toRank(first(row, ...parameters)),
    tieBreakers: sorts.length > 1 ? tieBreakersOf(plan, row, parameters) : undefined,
    removed: false,
  }
}

function itemOf(ending: Plan['ending'], key: unknown, row: unknown, parameters: unknown[]): unknown {
  if (typeof ending === 'string') return ending === 'keys' ? key : ending === 'rows' ? row : 1
  const amount = ending(row, ...parameters)
  if (typeof amount !== 'number') throw refusal('query.sum', 'amount', amount)
  return amount
}

const tieBreakersOf = ({ sorts }: Plan, row: unknown, parameters: unknown[]): unknown[] =>
  sorts.slice(1).map(({ value }) => toRank(value(row, ...parameters)))

function toGroup(value: unknown): unknown {
  if (isScalar(value)) return value
  if (!isDate(value)) throw refusal('query.groupBy', 'value', value)
  // A copy, since the callback may go on to set its Date to another time.
  return new Date(value.getTime())
}

/** A Date sorts as its time does, and `NaN` ties with `undefined`. */
function toRank(value: unknown): unknown {
  if (isScalar(value)) return Number.isNaN(value) ? undefined : value
  if (!isDate(value)) throw refusal('query.sortBy', 'value', value)
  return toRank(value.getTime())
}

/** The order of the result: by each `sortBy` in turn, and then by key. */
export function orderOf({ sorts }: Plan): CompareEntries {
  const [sign = 1, ...tieSigns] = sorts.map((sort) => sort.sign)
  const breakTie: CompareEntries = (a, b) => {
    for (let index = 0; index < tieSigns.length; index++) {
      const order = compareValues(a.tieBreakers![index], b.tieBreakers![index], tieSigns[index]!)
      if (order !== 0) return order
    }
    return compareValues(a.key, b.key, 1)
  }
  return (a, b) => compareValues(a.rank, b.rank, sign) || breakTie(a, b)
}

/** Whether two entries of one key give the same to the same place, so that the result cannot tell them apart. */
export function isSameEntry(a: Entry | undefined, b: Entry | undefined): boolean {
  if (!a || !b) return a === b
  return (
    Object.is(a.item, b.item) &&
    a.rank === b.rank &&
    (a.group === b.group || compareValues(a.group, b.group, 1) === 0) &&
    (!a.tieBreakers || haveSameItems(a.tieBreakers, b.tieBreakers!))
  )
}
