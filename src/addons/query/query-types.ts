import type { AnyFunction, ImmutableShape } from '../../values/value-types.js'

/** What rows can be sorted and grouped by. */
export type QueryValue = string | number | bigint | boolean | Date | null | undefined

interface Keyed<Key, Row> {
  entries(): Iterable<readonly [Key, Row]>
}

/** What a query runs over: an array, a plain object, a `Map`, or an Immutable `Map`, `OrderedMap` or `List`. */
export type QueryRows<Row> =
  | readonly (Row | undefined)[]
  | ReadonlyMap<unknown, Row | undefined>
  | (ImmutableShape & Keyed<unknown, Row | undefined> & { set: AnyFunction })
  | { readonly [key: string]: Row | undefined }

type KeyOf<Rows> = Rows extends Keyed<infer Key, unknown> ? Key : Spelled<keyof Rows>

/** The keys of a plain object are strings, even those that were written as numbers. */
type Spelled<Key> = Key extends string ? Key : Key extends number ? `${Key}` : never

type RowOf<Rows> = Exclude<Rows extends Keyed<unknown, infer Row> ? Row : Rows[keyof Rows], undefined>

type Grouped<Group, Result> = [Group] extends [never] ? Result : ReadonlyMap<Group, Result>

type Result<Gives, Rows> = Gives extends 'keys'
  ? readonly KeyOf<Rows>[]
  : Gives extends 'rows'
    ? readonly RowOf<Rows>[]
    : number

/** A finished query. For each list of parameters that is in use, it looks only at the rows that have changed since. */
export interface Query<Row, Parameters extends unknown[], Gives extends 'keys' | 'rows' | 'number', Group = never> {
  <Rows extends QueryRows<Row>>(rows: Rows, ...parameters: Parameters): Grouped<Group, Result<Gives, Rows>>
}

/**
 * A query in the making. Each step gives a new one, so a builder can be the start of several queries. A step's callback
 * may name the type of the rows, or take more parameters than the steps before it.
 */
export interface QueryBuilder<Row, Parameters extends unknown[] = [], Group = never> {
  /** Sorts by a value, ascending by default. A further `sortBy` settles its ties, and the rows' keys settle the rest. */
  sortBy<Own extends Row = Row, More extends unknown[] = []>(
    value: (row: Own, ...parameters: [...Parameters, ...More]) => QueryValue,
    direction?: 'asc' | 'desc',
  ): QueryBuilder<Own, [...Parameters, ...More], Group>
  /** Makes the result a Map from each value, in their order, to the result for the rows that have it. */
  groupBy<Value extends QueryValue, Own extends Row = Row, More extends unknown[] = []>(
    value: [Group] extends [never] ? (row: Own, ...parameters: [...Parameters, ...More]) => Value : never,
  ): QueryBuilder<Own, [...Parameters, ...More], Value>
  /** As `groupBy`, for a row that belongs to several groups, such as its labels, or to none. */
  groupByEach<Value extends QueryValue, Own extends Row = Row, More extends unknown[] = []>(
    values: [Group] extends [never]
      ? (row: Own, ...parameters: [...Parameters, ...More]) => (Iterable<Value> & object) | null | undefined
      : never,
  ): QueryBuilder<Own, [...Parameters, ...More], Value>
  /** Ends in the keys of the matching rows. Those of an array or a List are its indexes. */
  keys(): Query<Row, Parameters, 'keys', Group>
  /** Ends in the matching rows. */
  rows(): Query<Row, Parameters, 'rows', Group>
  /** Ends in the number of matching rows. */
  count(): Query<Row, Parameters, 'number', Group>
  /** Ends in the sum of a number over the matching rows. It is exact, and rounded once. */
  sum<Own extends Row = Row, More extends unknown[] = []>(
    value: (row: Own, ...parameters: [...Parameters, ...More]) => number,
  ): Query<Own, [...Parameters, ...More], 'number', Group>
}
