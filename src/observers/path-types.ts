// These types walk one given path through the state, rather than list all of the state's paths. That is why a
// recursive state is fine, and why checking a path costs its length. Whatever looks at all the keys of a type takes
// no other argument, so that the compiler works it out once.

import type { AnyFunction, DataOf, ImmutableShape, Primitive } from '../values/value-types.js'
import type { ANY } from './path.js'

/** What a path cannot step into: among collections, the sets, and Immutable's `Stack` and `Seq`. */
type Stepless =
  | Primitive
  | AnyFunction
  | { has: AnyFunction; add: AnyFunction; keys: AnyFunction }
  | (ImmutableShape & ({ peek: AnyFunction } | { cacheResult: AnyFunction }))

/** A `Map`, or an Immutable `Map` or `List`. */
type Keyed<K, V> = { get: AnyFunction; keys(): Iterator<K>; values(): Iterator<V> }

/** The keys that are not an index signature's. */
type NamedKeys<T> = T extends unknown ? keyof { [K in keyof T as {} extends Record<K, 0> ? never : K]: 0 } : never

/** The keys that a path may take from a value of this type. */
type KeysAt<T> = unknown extends T
  ? unknown
  : T extends Stepless
    ? never
    : T extends readonly unknown[]
      ? number | 'length'
      : T extends Keyed<infer K, unknown>
        ? K
        : keyof DataOf<T>

/** Immutable 5 types a `Map` that was made from an object field by field, and `toJSON` is where that shows. */
type Entry<T, K, V> = T extends { toJSON(): infer Fields }
  ? K extends NamedKeys<Fields>
    ? At<Fields, K>
    : V | undefined
  : V | undefined

type Item<T extends readonly unknown[], K> = K extends 'length'
  ? T['length']
  : K extends number
    ? T[K] | (`${K}` extends NamedKeys<T> ? never : undefined)
    : T[number] | undefined

/** `keyof T`, which the compiler would otherwise collect again at each use. */
type Keys<T> = T extends unknown ? keyof T : never

type At<T, K> = K extends Keys<T> ? T[K] : never

type Field<T, K> =
  K extends NamedKeys<T>
    ? At<T, K>
    : K extends typeof ANY
      ? At<T, KeysAt<T>> | undefined
      : At<T, K extends number ? K | `${K}` : K> | undefined

type Step<T, K> = unknown extends T
  ? T
  : T extends Stepless
    ? undefined
    : T extends readonly unknown[]
      ? Item<T, K>
      : T extends Keyed<unknown, infer V>
        ? Entry<T, K, V>
        : Field<T, K>

/** Keys such as `string & { brand: 'id' }`, which lose their brand in a template. */
type BrandedKeys<T> = Extract<Extract<KeysAt<T>, object>, string>

/** A step of a dotted path as the key that it finds: digits find a number where there is no such string. */
type Undotted<T, Text> = Text extends `${infer N extends number}`
  ? Text extends KeysAt<T>
    ? Text
    : N
  : Text extends `${BrandedKeys<T>}`
    ? BrandedKeys<T>
    : Text

type Walk<T, Steps> = Steps extends readonly [infer K, ...infer Rest]
  ? Walk<Step<T, K>, Rest>
  : Steps extends readonly []
    ? T
    : unknown extends T
      ? T
      : unknown

type WalkDotted<T, Text> = Text extends `${infer Head}.${infer Rest}`
  ? WalkDotted<Step<T, Undotted<T, Head>>, Rest>
  : Step<T, Undotted<T, Text>>

/** The type of the value at path `P` of `State`, with `undefined` added where a step may be missing. */
export type ValueAt<State, P> = P extends string ? WalkDotted<State, P> : Walk<State, P>

/** The steps as far as they are right, followed by the keys that are possible there, if any are. */
type Checked<T, Steps, Wildcard, Done extends unknown[] = []> = unknown extends T
  ? readonly [...Done, ...unknown[]]
  : Steps extends readonly []
    ? Readonly<Done>
    : [KeysAt<T>] extends [never]
      ? Readonly<Done>
      : Steps extends readonly [infer K, ...infer Rest]
        ? [K] extends [KeysAt<T>]
          ? Checked<Step<T, K>, Rest, Wildcard, [...Done, K]>
          : [K] extends [Wildcard]
            ? Checked<Step<T, K>, Rest, Wildcard, [...Done, K]>
            : readonly [...Done, KeysAt<T>, ...{ [I in keyof Rest]: unknown }]
        : readonly [...Done, KeysAt<T>]

/** The same for a dotted path. */
type CheckedDotted<T, Text extends string, Done extends string = ''> = unknown extends T
  ? `${Done}${Text}`
  : Text extends `${infer Head}.${infer Rest}`
    ? Undotted<T, Head> extends KeysAt<T>
      ? CheckedDotted<Step<T, Undotted<T, Head>>, Rest, `${Done}${Head}.`>
      : Offered<T, Done>
    : Undotted<T, Text> extends KeysAt<T>
      ? `${Done}${Text}`
      : Offered<T, Done>

type Offered<T, Done extends string> = [KeysAt<T>] extends [never]
  ? Done extends `${infer Last}.`
    ? Last
    : never
  : `${Done}${Exclude<Extract<KeysAt<T>, string | number>, `${string}.${string}`>}`

type Expected<State, P, Wildcard> = P extends string ? CheckedDotted<State, P> : Checked<State, P, Wildcard>

/**
 * `P` if it is a path of `State`, and otherwise what it should have been, which the editor offers and the error names.
 * Use it as `function read<const P extends string | readonly unknown[]>(path: Path<State, P>): ValueAt<State, P>`.
 * `Wildcard` is `typeof ANY` where that is allowed.
 */
export type Path<State, P, Wildcard = never> = [P] extends [Expected<State, P, Wildcard>]
  ? P
  : Expected<State, P, Wildcard>
