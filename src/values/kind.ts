/** A class whose instances are `T`, whatever its constructor takes. */
export type Class<T = unknown> = abstract new (...args: never[]) => T

/** An object read by property name. */
export type Fields = Record<PropertyKey, unknown>

/** What leafdux uses of Immutable's Records and collections, which it knows by their brands and never imports. */
export interface ImmutableValue extends Iterable<unknown> {
  readonly size: number
  get(key: unknown): unknown
  has(key: unknown): boolean
  set(key: unknown, value: unknown): this
  clear(): this
  toSeq(): { keys(): Iterable<unknown>; values(): Iterable<unknown> }
  asMutable(): this
  asImmutable(): this
  wasAltered(): boolean
}

/**
 * How a value is read, copied and frozen. Immutable's kinds are capitalised, and `Collection` stands for its sets and
 * stacks. An `opaque` value is only ever replaced whole: a primitive, a function, a built-in such as `Date`, a lazy
 * `Seq`, or an instance of an atomic class.
 */
export type Kind = 'opaque' | 'object' | 'array' | 'map' | 'set' | 'instance' | 'Record' | 'Map' | 'List' | 'Collection'

export function kindOf(value: unknown, atomic?: readonly Class[]): Kind {
  if (typeof value !== 'object' || value === null) return 'opaque'
  // Brands come first because a prototype is slower to get. JSON can hold a brand's key, but no function.
  const brands = value as Fields
  if (typeof brands.toSeq === 'function') {
    if (brands['@@__IMMUTABLE_MAP__@@']) return 'Map'
    if (brands['@@__IMMUTABLE_LIST__@@']) return 'List'
    if (brands['@@__IMMUTABLE_RECORD__@@']) return 'Record'
    if (brands['@@__IMMUTABLE_ITERABLE__@@']) return brands['@@__IMMUTABLE_SEQ__@@'] ? 'opaque' : 'Collection'
  }
  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype === Object.prototype || prototype === null) return 'object'
  if (atomic?.some((atomicClass) => value instanceof atomicClass)) return 'opaque'
  if (Array.isArray(value)) return 'array'
  if (value instanceof Map) return 'map'
  if (value instanceof Set) return 'set'
  const tag = Object.prototype.toString.call(value)
  // Those of another realm are no instances of ours.
  if (tag === '[object Map]' && hasSlotsOf(Map, value)) return 'map'
  if (tag === '[object Set]' && hasSlotsOf(Set, value)) return 'set'
  if (tag !== '[object Object]') return 'opaque'
  // A plain object from another realm, such as an iframe, has that realm's Object.prototype.
  return Object.getPrototypeOf(prototype) === null ? 'object' : 'instance'
}

function hasSlotsOf(builtIn: MapConstructor | SetConstructor, value: object): boolean {
  try {
    return Reflect.get(builtIn.prototype, 'size', value) >= 0
  } catch {
    return false
  }
}

export const sameClass = (a: unknown, b: unknown): boolean =>
  a instanceof Object && b instanceof Object && Object.getPrototypeOf(a) === Object.getPrototypeOf(b)

export const isPlain = (value: unknown): value is Fields => kindOf(value) === 'object'

export const isImmutable = (kind: Kind): boolean =>
  kind === 'Record' || kind === 'Map' || kind === 'List' || kind === 'Collection'
