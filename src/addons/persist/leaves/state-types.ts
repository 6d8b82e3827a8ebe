import type { ANY } from '../../../observers/path.js'
import type { Primitive } from '../../../values/value-types.js'

type Method = (...args: never[]) => unknown

type Whole = Primitive | Method | Date | RegExp | ArrayBuffer | ArrayBufferView

/** A `Map` or `Set`, or one of Immutable's collections. */
interface Collection<K, V> {
  readonly size: number
  keys(): Iterator<K>
  values(): Iterator<V>
}

type DataFields<S> = { [K in keyof S as S[K] extends Method ? never : K]: S[K] }

/** A Record's type also has its `displayName`, which is not a field. */
type FieldsOf<S> = S extends { toSeq: unknown } ? Omit<DataFields<S>, 'displayName'> : DataFields<S>

/** A leaf's state without its class: the fields of an instance or a Record, and a built-in for a collection. */
export type PlainState<S> = unknown extends S
  ? S
  : S extends Whole | readonly unknown[]
    ? S
    : S extends Collection<infer K, infer V>
      ? S extends { push: unknown }
        ? V[]
        : S extends { add: unknown }
          ? Set<V>
          : Map<K, V>
      : [Extract<S[keyof S], Method>] extends [never]
        ? S
        : FieldsOf<S>

type Step = string | number

type Any = typeof ANY

type From<K, V, Depth extends unknown[]> = readonly [K] | readonly [K, ...ExcludedPath<V, [...Depth, 1]>]

/** The paths inside a state. Only the first four steps are checked, so that a recursive state has an end. */
export type ExcludedPath<S, Depth extends unknown[] = []> = unknown extends S
  ? readonly (Step | Any)[]
  : Depth['length'] extends 4
    ? readonly (Step | Any)[]
    : S extends Whole
      ? never
      : S extends readonly (infer Item)[]
        ? From<number | Any, Item, Depth>
        : S extends Collection<infer K, infer V>
          ? S extends { add: unknown }
            ? never
            : From<(K & Step) | Any, V, Depth>
          : { [K in keyof FieldsOf<S> & Step]: From<K | Any, FieldsOf<S>[K], Depth> }[keyof FieldsOf<S> & Step]
