export type Primitive = string | number | boolean | bigint | symbol | null | undefined

export type AnyFunction = (...args: never) => unknown

/** Immutable's Records and collections. They are told by shape, so that these declarations compile without it. */
export type ImmutableShape = { toSeq: AnyFunction; hashCode: AnyFunction }

/** An Immutable Record. Only collections have `toKeyedSeq`. */
type RecordShape = ImmutableShape & { toObject(): unknown; toKeyedSeq?: never }

/** Values whose insides a type should leave alone: Immutable values, functions and built-ins. */
export type Sealed = AnyFunction | Date | RegExp | Promise<unknown> | ArrayBuffer | ArrayBufferView | ImmutableShape

export type IsMethod<V> = unknown extends V ? false : [V] extends [AnyFunction] ? true : false

/** `T` without its methods. */
export type DataOf<T> = { [K in keyof T as IsMethod<T[K]> extends true ? never : K]: T[K] }

/** Whether a copy of the public members would do for a `T`. It would not for a class with private ones. */
type IsStructural<T> = { [K in keyof T]: T[K] } extends T ? true : false

// A generic factory must be able to put a `T` into its draft and to take one out, and the compiler allows neither for
// a plain conditional type. The next three types make no difference once `T` is known.

/** `Probe<T> & {}` is assignable to `Lacking<Probe<T>>` only while it is unresolved. That lets a `T` in. */
type Probe<T> = [T] extends [never] ? unknown : 'toString'
type Lacking<K> = { [Key in K & string]?: never }

/** Accepts everything, but the compiler takes its constraint to be `T`. That lets a `T` out. */
// oxlint-disable-next-line no-explicit-any -- only an `any` branch is left out of a conditional type's constraint
type Like<T> = [T] extends [never] ? T : any

type Writable<T> = [Probe<T> & {}] extends [Lacking<Probe<T>>] ? T : Extract<Unlocked<T>, Like<T>>

type NotPlain = Primitive | Sealed | { keys: AnyFunction }

// Arrays have a branch of their own, here and below, because a mapped type would expand a recursive one without end.
type Unlocked<T> = unknown extends T
  ? T
  : T extends readonly (infer Item)[]
    ? Item[] extends T
      ? Writable<Item>[]
      : { -readonly [K in keyof T]: Writable<T[K]> }
    : T extends NotPlain
      ? UnlockedCollection<T>
      : IsStructural<T> extends true
        ? { -readonly [K in keyof T]: Writable<T[K]> }
        : T

type UnlockedCollection<T> = T extends Sealed
  ? T
  : T extends ReadonlyMap<infer K, infer V>
    ? Map<K, V> extends T
      ? Map<K, Writable<V>>
      : T
    : T extends ReadonlySet<infer V>
      ? Set<V> extends T
        ? Set<Writable<V>>
        : T
      : T

/** Only a Record that is the whole state has a mutable copy, whose fields can be assigned. */
type UnlockedState<T> = unknown extends T
  ? T
  : T extends RecordShape
    ? T & { -readonly [K in keyof ReturnType<T['toObject']> & keyof T]: T[K] }
    : Unlocked<T>

/** The type of `this.draft`: the state with nothing read-only, as far down as drafts go. */
export type Draft<T> = [Probe<T> & {}] extends [Lacking<Probe<T>>] ? T : Extract<UnlockedState<T>, Like<T>>

/** `T` with everything read-only, at any depth. */
export type DeepReadonly<T> = T extends Sealed | Primitive
  ? T
  : T extends readonly (infer Item)[]
    ? Item[] extends T
      ? readonly DeepReadonly<Item>[]
      : { readonly [K in keyof T]: DeepReadonly<T[K]> }
    : T extends ReadonlyMap<infer K, infer V>
      ? ReadonlyMap<K, DeepReadonly<V>>
      : T extends ReadonlySet<infer V>
        ? ReadonlySet<DeepReadonly<V>>
        : T extends object
          ? { readonly [K in keyof T]: DeepReadonly<T[K]> }
          : T

/** The keys of `T` whose values are of type `Value`. */
export type KeysOfType<T, Value> = { [K in keyof T]-?: T[K] extends Value ? K : never }[keyof T]

/** `T` with those fields no longer optional. */
export type RequireFields<T, K extends keyof T> = T & { [Field in K]-?: Required<T>[Field] }
