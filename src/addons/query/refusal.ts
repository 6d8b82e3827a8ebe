import { describe } from '../../errors/describe.js'
import { LeafduxError } from '../../errors/leafdux-error.js'

// Only development code reads this table, so bundlers drop it from production builds.
const explanations = {
  amount: (got: string) => `The callback must return a number for every row, but it returned ${got}.`,
  callback: (got: string) => `Expected a function (row, ...parameters), but got ${got}.`,
  direction: (got: string) => `The direction is "asc" or "desc", but got ${got}.`,
  extra: (got: string) =>
    `This takes no argument, but got ${got}. A condition goes to query(), and the rows go to the function that this returns.`,
  rows: (got: string) =>
    `The rows are an array, a plain object, a Map, or an Immutable Map, OrderedMap or List, but got ${got}.`,
  secondGroup: () => 'A query has one groupBy or groupByEach. To group by two values, return a string that joins them.',
  values: (got: string) =>
    `The callback must return a row's groups as an array or a Set, or null or undefined for none, but it returned ${got}. For one value, use groupBy.`,
  value: (got: string) =>
    `The callback must return a string, number, bigint, boolean, Date, null or undefined, but it returned ${got}, which has no order. Return its id or name.`,
}

/** The error for something that a query was given, or that a callback returned, and that it cannot use. */
export function refusal(subject: string, reason: keyof typeof explanations, received: unknown): LeafduxError {
  const explanation = process.env.NODE_ENV !== 'production' ? explanations[reason](describe(received)) : undefined
  return new LeafduxError('bad-argument', subject, explanation)
}
