import type { ActionFactory, Draft } from '../../index.js'
import type { ImmutableShape } from '../../values/value-types.js'

/** The type of a row's `id` field, or any id where it has no such field. */
export type EntityId<Row> = Row extends { readonly id: infer Id extends string | number } ? Id : string | number

/** An Immutable `Map` or `OrderedMap` of rows. It is described by its shape, so that this compiles without Immutable. */
export interface ImmutableRows<Id, Row> extends ImmutableShape, Iterable<[Id, Row]> {
  readonly size: number
  get(id: Id): Row | undefined
  has(id: Id): boolean
  keys(): IterableIterator<Id>
  values(): IterableIterator<Row>
  entries(): IterableIterator<[Id, Row]>
  set(id: Id, row: Row): this
  delete(id: Id): this
  clear(): this
}

/** The options of `entityLeaf`. */
export interface EntityLeafOptions<Row, Rows> {
  /** Gives a row's id. By default that is its `id` field. */
  id?: (row: Row) => string | number
  /** The container, with any first rows: a plain object, a `Map`, or an Immutable `Map` or `OrderedMap`. */
  initial?: Rows
}

/** The factory that `entityLeaf` makes. Its state is the rows by id. */
// A class, because an interface cannot have a protected member. It exists for the compiler only.
export declare abstract class EntityLeaf<
  Row,
  Id = EntityId<Row>,
  Rows = Readonly<Record<Id & PropertyKey, Row>>,
> extends ActionFactory<Rows> {
  /** Every row, in the container's order. It is the same array until a row changes. */
  get all(): readonly Row[]
  /** One row. A computed value that reads it depends on that row alone. */
  get(id: Id): Row | undefined
  /** The action that adds the rows whose ids are new. */
  add(rows: Row | readonly Row[]): void
  /** The action that adds rows, and merges the given fields into those that exist. */
  upsert(rows: Row | readonly Row[]): void
  /** The action that merges fields into a row, if it exists. Changing its id is an error. */
  update(id: Id, fields: Partial<Row>): void
  /** The action that removes rows. */
  remove(ids: Id | readonly Id[]): void
  /** The action that replaces all rows. */
  setAll(rows: Row | readonly Row[]): void
  /** The draft of one row, for a command to write to. */
  protected row(id: Id): Draft<{ row: Row }>['row'] | undefined
}
