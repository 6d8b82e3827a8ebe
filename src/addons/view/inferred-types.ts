import type { Primitive, Sealed } from '../../values/value-types.js'
import type { INDEX, PARENT, ROOT, TYPE } from './symbols.js'

declare const plain: unique symbol

/** What every view has, beside its data and the members of its type. */
export interface ViewLinks<Name = string, Data = unknown> {
  readonly [ROOT]: unknown
  readonly [PARENT]: unknown
  readonly [TYPE]: Name
  /** For the compiler only. */
  readonly [plain]: Data
}

/** A getter whose type is `any` would otherwise pass for a name. */
type IsName<Types, Entry> = 0 extends 1 & Entry ? false : [Entry] extends [keyof Types] ? true : false

type MemberKeys<Types, Definition> = {
  [K in keyof Definition]: K extends typeof INDEX ? never : IsName<Types, Definition[K]> extends true ? never : K
}[keyof Definition]

type IndexType<Definition> = Definition extends { readonly [INDEX]: infer Name } ? Name : undefined

type ChildType<Definition, K> = K extends keyof Definition
  ? Definition[K]
  : K extends number | `${number}`
    ? IndexType<Definition>
    : undefined

type Child<Types, Name, Data> = Name extends keyof Types ? View<Types, Name, Data> : Data

/** An array's items are read as views, but may be given as plain data. */
type Intake<Data, Item> = Data extends (infer Plain)[]
  ? Search<Plain> & {
      push(...items: Plain[]): number
      unshift(...items: Plain[]): number
      splice(start: number, deleteCount: number, ...items: Plain[]): Item[]
    }
  : Data extends readonly (infer Plain)[]
    ? Search<Plain>
    : never

type Search<Plain> = {
  includes(item: Plain, from?: number): boolean
  indexOf(item: Plain, from?: number): number
  lastIndexOf(item: Plain, from?: number): number
}

type Items<Types, Name, Data> = { [K in keyof Data]: Child<Types, Name, Data[K]> }

type Contents<Types, Definition, Data> = Data extends readonly unknown[]
  ? Items<Types, IndexType<Definition>, Data> & Intake<Data, Child<Types, IndexType<Definition>, Data[number]>>
  : { [K in keyof Data as Exclude<K, MemberKeys<Types, Definition>>]: Child<Types, ChildType<Definition, K>, Data[K]> }

/** `Data` seen as the type `Name` of `Types`: its own properties, some of them views, and the members of that type. */
export type View<Types, Name extends keyof Types, Data> = Data extends Primitive
  ? Data
  : Pick<Types[Name], MemberKeys<Types, Types[Name]>> & Contents<Types, Types[Name], Data> & ViewLinks<Name, Data>

/** `T` with the plain data in the place of each view, at any depth. */
export type Unwrapped<T> =
  T extends ViewLinks<unknown, infer Data>
    ? Data
    : T extends Primitive | Sealed
      ? T
      : T extends Map<infer K, infer V>
        ? Map<Unwrapped<K>, Unwrapped<V>>
        : T extends Set<infer V>
          ? Set<Unwrapped<V>>
          : T extends ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
            ? T
            : T extends object
              ? { [K in keyof T]: Unwrapped<T[K]> }
              : T
