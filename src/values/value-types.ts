/** Values whose insides a type should leave alone: Immutable values, functions and built-ins. */
export type Sealed =
  | ((...args: never[]) => unknown)
  | Date
  | RegExp
  | Promise<unknown>
  | ArrayBufferView
  | { asMutable(): unknown; wasAltered(): boolean }

export type Primitive = string | number | boolean | bigint | symbol | null | undefined

/** The type of `this.draft`: the state with nothing read-only, at any depth. */
export type Draft<T> = T extends Sealed | Primitive
  ? T
  : T extends ReadonlyMap<infer K, infer V>
    ? Map<K, V> extends T
      ? Map<K, Draft<V>>
      : T
    : T extends ReadonlySet<infer V>
      ? Set<V> extends T
        ? Set<Draft<V>>
        : T
      : T extends object
        ? { -readonly [K in keyof T]: Draft<T[K]> }
        : T

/** `T` with everything read-only, at any depth. */
export type DeepReadonly<T> = T extends Sealed | Primitive
  ? T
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
export type RequireFields<T, K extends keyof T> = Omit<T, K> & Required<Pick<T, K>>
