// These types walk one given path through the state, rather than list all of the state's paths. That is why a
// recursive state is fine, and why checking a path costs its length. The keys of a type are listed only for `ANY`
// and for a step that is not found among them as written.

import type { AnyFunction, DataOf, ImmutableShape, IsMethod, Primitive } from '../values/value-types.js'
import type { ANY } from './path.js'

/** A `Map` or `Set`, or one of Immutable's collections. */
interface Collection {
  keys: AnyFunction
  values: AnyFunction
}

/** The collections that a path cannot step into: sets, and Immutable's `Stack` and `Seq`. */
type Keyless = { add: AnyFunction } | (ImmutableShape & ({ peek: AnyFunction } | { cacheResult: AnyFunction }))

type KeyOf<T> = T extends Keyless ? never : T extends { keys(): Iterator<infer K> } ? K : never

/** The keys that a path may take from a value of this type. */
type KeysAt<T> = T extends readonly unknown[]
  ? number | 'length'
  : T extends Primitive | AnyFunction
    ? never
    : T extends Collection
      ? KeyOf<T>
      : keyof DataOf<T>

/** `keyof T`, which the compiler would otherwise collect again at each use. */
type Keys<T> = T extends unknown ? keyof T : never

/** Whether a key of this type stands for many, as `string` does. */
type IsOpen<K extends PropertyKey> = {} extends Record<K, 0> ? true : false

/** Not `Record`, which the compiler would compare with another `Record` by its arguments alone. */
type Having<K extends PropertyKey> = { [Key in K]: unknown }

/** `undefined`, unless `T` is sure to have the key. An index signature does not make it so. */
type IfMissing<T, K extends PropertyKey> = IsOpen<K> extends true ? undefined : T extends Having<K> ? never : undefined

type Item<T extends readonly unknown[], K> = K extends number
  ? T[K] | (T[number][] extends T ? undefined : IfMissing<T, K>)
  : K extends 'length'
    ? T['length']
    : never

/** Immutable 5 types a `Map` that was made from an object field by field, and `toJSON` is where that shows. */
type Entry<T, K> = T extends { values(): Iterator<infer V> }
  ? K extends KeyOf<T>
    ? T extends { toJSON(): infer Fields }
      ? IsOpen<keyof Fields> extends true
        ? V | undefined
        : K extends keyof Fields
          ? Field<Fields, K>
          : V | undefined
      : V | undefined
    : never
  : never

type UnlessMethod<V, Missing> = IsMethod<V> extends true ? never : V | Missing

type Field<T, K> =
  K extends Keys<T>
    ? UnlessMethod<T[K], IfMissing<T, K>>
    : K extends number
      ? string extends Keys<T>
        ? T[string & Keys<T>] | undefined
        : never
      : never

/** What is one step inside a value, or `never` where it can have no such key. */
type Inside<T, K> = T extends readonly unknown[]
  ? Item<T, K>
  : T extends Primitive | AnyFunction
    ? never
    : T extends Collection
      ? Entry<T, K>
      : Field<T, K>

/** What `ANY` finds. In an array that is the items, and not the length. */
type EachInside<T> = T extends readonly unknown[] ? T[number] : Inside<T, KeysAt<T>>

type Or<V, Fallback> = [V] extends [never] ? Fallback : V

/** In a union, a member without the key gives `undefined`. */
type Step<T, K> = T extends unknown ? Or<Inside<T, K>, undefined> : never

type IsSome<V> = [V] extends [never] ? false : true

/** `true` if some member of `T` has the key. For a union of keys, `boolean` if only some are found. */
type Has<T, K> = K extends unknown ? IsSome<Inside<T, K>> : never

/** The keys that read as this text: members of an enum, and branded strings. */
type Spelt<K, Text> = K extends string ? (Text extends `${K}` ? K : never) : never

/** The key that a step of a dotted path finds where there is no such string. */
type Unspelt<T, Text> = Text extends `${infer N extends number}` ? N : Or<Spelt<KeysAt<T>, Text>, Text>

/** Where a walk ended: at a value of type `T`, with the steps that it could not take, or `null` if it took all. */
interface End<T, Rest = null> {
  at: T
  rest: Rest
}

type Walk<T, Steps, Wildcard> = unknown extends T
  ? End<T>
  : Steps extends [infer K, ...infer Rest]
    ? Has<T, K> extends true
      ? Walk<Step<T, K>, Rest, Wildcard>
      : [K] extends [Wildcard]
        ? [KeysAt<T>] extends [never]
          ? End<T, Steps>
          : Walk<EachInside<T> | undefined, Rest, Wildcard>
        : End<T, Steps>
    : Steps extends []
      ? End<T>
      : End<T, Steps>

/** What one step of a dotted path finds, or `never` if it is wrong. */
type DottedStep<T, Text> =
  Has<T, Text> extends true ? Step<T, Text> : Has<T, Unspelt<T, Text>> extends true ? Step<T, Unspelt<T, Text>> : never

type WalkDotted<T, Text extends string> = unknown extends T
  ? End<T>
  : Text extends `${infer Head}.${infer Rest}`
    ? IsSome<DottedStep<T, Head>> extends true
      ? WalkDotted<DottedStep<T, Head>, Rest>
      : End<T, Text>
    : IsSome<DottedStep<T, Text>> extends true
      ? End<DottedStep<T, Text>>
      : End<T, Text>

type EndOf<State, P, Wildcard> = P extends string
  ? WalkDotted<State, P>
  : P extends readonly unknown[]
    ? Walk<State, [...P], Wildcard>
    : End<State, P>

/** The type of the value at path `P` of `State`, with `undefined` added where a step may be missing. */
export type ValueAt<State, P> = P extends unknown
  ? EndOf<State, P, typeof ANY> extends End<infer Value>
    ? Value
    : unknown
  : never

/** A wrong path as far as it is right, followed by the keys that are possible there, if any are. */
type Mended<P, Rest, Keys> = Rest extends readonly unknown[]
  ? P extends readonly [...infer Done, ...Rest]
    ? [Keys] extends [never]
      ? readonly [...Done]
      : readonly [...Done, Keys, ...(Rest extends readonly [unknown, ...infer Later] ? Later : [])]
    : readonly [Keys]
  : P extends `${infer Done}${Rest & string}`
    ? [Keys] extends [never]
      ? Done extends `${infer Last}.`
        ? Last
        : never
      : `${Done}${Exclude<Extract<Keys, string | number>, `${string}.${string}`>}`
    : never

// `extends infer` hides the branches from the inference of a call's type arguments, which would search them each time.
type Expected<State, P, Wildcard> = (
  P extends unknown
    ? EndOf<State, P, Wildcard> extends End<infer T, infer Rest>
      ? Rest extends null
        ? P
        : Mended<P, Rest, KeysAt<T>>
      : never
    : never
) extends infer Steps
  ? Steps
  : never

/** Untyped state takes every path, also where `P` was inferred from only one side of `string | unknown[]`. */
type Unchecked<State> = unknown extends State ? string | readonly unknown[] : never

/**
 * `P` if it is a path of `State`, and otherwise what it should have been, which the editor offers and the error names.
 * Use it as `function read<const P extends string | readonly unknown[]>(path: Path<State, P>): ValueAt<State, P>`.
 * `Wildcard` is `typeof ANY` where that is allowed.
 */
export type Path<State, P, Wildcard = never> = [P] extends [Expected<State, P, Wildcard>]
  ? P | Unchecked<State>
  : Expected<State, P, Wildcard>
