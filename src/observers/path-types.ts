// These types walk one given path through the state, rather than list all of the state's paths. That is why a
// recursive state is fine, and why checking a path costs its length.

import type { Primitive } from '../values/value-types.js'
import type { ANY } from './path.js'

/** What a path cannot step into. `add` is what tells a set from a map. */
type Stepless = Primitive | ((...args: never[]) => unknown) | { readonly size: number; has: unknown; add: unknown }

/** A `Map`, or an Immutable `Map` or `List`. */
interface Keyed<K, V> {
  readonly size: number
  get: unknown
  keys(): Iterator<K>
  values(): Iterator<V>
}

type DataKeys<T> = { [K in keyof T]-?: T[K] extends (...args: never[]) => unknown ? never : K }[keyof T]

type KeysAt<T> = unknown extends T
  ? unknown
  : T extends Stepless | ReadonlySet<unknown>
    ? never
    : T extends readonly unknown[]
      ? number | 'length'
      : T extends Keyed<infer K, unknown>
        ? K
        : T extends { toSeq: unknown }
          ? Exclude<DataKeys<T>, 'displayName'>
          : keyof T

/** Whether a key of this type stands for many, as in an index signature. */
type IsOpen<K> = {} extends Record<K & PropertyKey, 1> ? true : false

type Step<T, K> = unknown extends T
  ? T
  : T extends Stepless | ReadonlySet<unknown>
    ? undefined
    : T extends readonly unknown[]
      ? K extends 'length'
        ? T['length']
        : `${K & number}` extends keyof T & `${bigint}`
          ? K extends number & keyof T
            ? T[K]
            : T[number] | undefined
          : T[number] | undefined
      : T extends Keyed<unknown, infer V>
        ? V | undefined
        : K extends typeof ANY
          ? T[KeysAt<T> & keyof T] | undefined
          : K extends keyof T
            ? T[K] | (IsOpen<K> extends true ? undefined : IsOpen<keyof T> extends true ? undefined : never)
            : undefined

/** A step of a dotted path as the key that it finds: digits find a number where there is no such string. */
type Undotted<T, Text> = Text extends KeysAt<T> ? Text : Text extends `${infer N extends number}` ? N : Text

type Walk<T, Steps> = Steps extends readonly [infer K, ...infer Rest]
  ? Walk<Step<T, K>, Rest>
  : Steps extends readonly []
    ? T
    : unknown

type WalkDotted<T, Text> = Text extends `${infer Head}.${infer Rest}`
  ? WalkDotted<Step<T, Undotted<T, Head>>, Rest>
  : Step<T, Undotted<T, Text>>

/** The type of the value at path `P` of `State`, with `undefined` added where a step may be missing. */
export type ValueAt<State, P> = unknown extends State ? State : P extends string ? WalkDotted<State, P> : Walk<State, P>

/** The steps as far as they are right, followed by the keys that are possible there. */
type Checked<T, Steps, Wildcard> = Steps extends readonly [infer K, ...infer Rest]
  ? [K] extends [KeysAt<T> | ([KeysAt<T>] extends [never] ? never : Wildcard)]
    ? readonly [K, ...Checked<Step<T, K>, Rest, Wildcard>]
    : readonly [KeysAt<T>, ...unknown[]]
  : Steps extends readonly []
    ? readonly []
    : readonly [KeysAt<T>]

type CheckedDotted<T, Text, Done extends string = ''> = Text extends `${infer Head}.${infer Rest}`
  ? Undotted<T, Head> extends KeysAt<T>
    ? CheckedDotted<Step<T, Undotted<T, Head>>, Rest, `${Done}${Head}.`>
    : `${Done}${KeysAt<T> & (string | number)}`
  : Undotted<T, Text> extends KeysAt<T>
    ? `${Done}${Text & string}`
    : `${Done}${KeysAt<T> & (string | number)}`

type Expected<State, P, Wildcard> = P extends string ? CheckedDotted<State, P> : Checked<State, P, Wildcard>

/** Any path at all, before it is checked. */
export type AnyPath = string | readonly unknown[]

/**
 * `P` if it is a path of `State`, and otherwise what it should have been, which the editor offers and the error names.
 * Use it as `function read<const P extends string | readonly unknown[]>(path: Path<State, P>): ValueAt<State, P>`.
 * `Wildcard` is `typeof ANY` where that is allowed.
 */
export type Path<State, P, Wildcard = never> = unknown extends State
  ? P
  : P extends Expected<State, P, Wildcard>
    ? P
    : Expected<State, P, Wildcard>
