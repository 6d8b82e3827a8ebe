import { isObject } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import { haveSameItems } from '../../values/shallow-equal.js'
import { compareValues, isDate, isScalar } from './order.js'
import type { Callback, Plan } from './plan.js'

/**
 * All that the callbacks said of a row when it last matched. It is kept, so that taking the row out again undoes exactly
 * what putting it in did, without asking them a second time.
 */
export interface Entry {
  readonly key: unknown
  /** Marks it for the time of one merge, which is quicker than looking it up in a Set. */
  isLeaving: boolean
  /** What the row gives to the result: its key, itself, or an amount. */
  readonly item: unknown
  readonly groups: readonly unknown[] | undefined
  /** The value of the first `sortBy`. It stands apart because most queries have no other, and then need no array. */
  readonly rank: unknown
  readonly tieBreakers: readonly unknown[] | undefined
}

export type CompareEntries = (a: Entry, b: Entry) => number

/** Runs the callbacks on a matching row. Gives its old entry again if that puts the same item in the same place. */
export function entryOf(plan: Plan, key: unknown, row: unknown, parameters: unknown[], old: Entry | undefined): Entry {
  const { sorts, groupsOf, ending } = plan
  const first = sorts[0]?.value
  const item = itemOf(ending, key, row, parameters)
  const groups = groupsOf?.(row, parameters)
  const rank = first && toRank(first(row, ...parameters))
  const tieBreakers = sorts.length > 1 ? tieBreakersOf(plan, row, parameters) : undefined
  const isSame =
    old !== undefined &&
    Object.is(old.item, item) &&
    old.rank === rank &&
    (!groups || areSameGroups(old.groups!, groups)) &&
    (!tieBreakers || haveSameItems(old.tieBreakers!, tieBreakers))
  return isSame ? old : { key, isLeaving: false, item, groups, rank, tieBreakers }
}

const areSameGroups = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length &&
  ((a.length === 1 && a[0] === b[0]) || a.every((value, index) => compareValues(value, b[index], 1) === 0))

/** How a `groupBy` finds a row's groups. */
export const oneGroup =
  (value: Callback): Plan['groupsOf'] =>
  (row, parameters) => [toGroup(value(row, ...parameters), 'query.groupBy')]

/** How a `groupByEach` finds a row's groups. A value that is listed twice counts once. */
export const eachGroup =
  (values: Callback): Plan['groupsOf'] =>
  (row, parameters) => {
    const listed = values(row, ...parameters) ?? []
    if (!isObject(listed) || !(Symbol.iterator in listed))
      throw mistake('bad-argument', 'query.groupByEach', listed, 'groups')
    return Array.from(listed as Iterable<unknown>, (value) => toGroup(value, 'query.groupByEach'))
      .sort((a, b) => compareValues(a, b, 1))
      .filter((value, index, sorted) => index === 0 || compareValues(sorted[index - 1], value, 1) !== 0)
  }

function itemOf(ending: Plan['ending'], key: unknown, row: unknown, parameters: unknown[]): unknown {
  if (typeof ending === 'string') return ending === 'keys' ? key : ending === 'rows' ? row : 1
  const amount = ending(row, ...parameters)
  if (typeof amount !== 'number') throw mistake('bad-argument', 'query.sum', amount, 'notANumber')
  return amount
}

const tieBreakersOf = ({ sorts }: Plan, row: unknown, parameters: unknown[]): unknown[] =>
  sorts.slice(1).map(({ value }) => toRank(value(row, ...parameters)))

function toGroup(value: unknown, subject: string): unknown {
  if (isScalar(value)) return value
  if (!isDate(value)) throw mistake('bad-argument', subject, value, 'noOrder')
  // A copy, since the callback may go on to set its Date to another time.
  return new Date(value.getTime())
}

/** A Date sorts as its time does, and `NaN` ties with `undefined`. */
function toRank(value: unknown): unknown {
  if (isScalar(value)) return Number.isNaN(value) ? undefined : value
  if (!isDate(value)) throw mistake('bad-argument', 'query.sortBy', value, 'noOrder')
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
