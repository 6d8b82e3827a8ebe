import { type Fields, type ImmutableValue, kindOf } from './kind.js'
import { storedIndexes } from './shared-nodes.js'

/** The number that a string of digits spells, or else the key as it is. */
export function toIndex(key: unknown): unknown {
  return typeof key === 'string' && /^(0|[1-9]\d{0,14})$/.test(key) ? Number(key) : key
}

/** The value one step inside another, or `undefined` where there is none. */
export function readKey(value: unknown, key: unknown): unknown {
  if (typeof value !== 'object' || value === null) return undefined
  // The commonest case comes first, because asking for a prototype is a call into the engine.
  if (value.constructor === Object && typeof key === 'string' && Object.hasOwn(value, key))
    return (value as Fields)[key]
  const kind = kindOf(value)
  if (kind === 'map' || kind === 'Map') return (value as ImmutableValue).get(key)
  if (kind === 'List') {
    // A List would count a negative index from its end.
    const index = toIndex(key)
    return Number.isInteger(index) && (index as number) >= 0 ? (value as ImmutableValue).get(index) : undefined
  }
  if (kind === 'set' || kind === 'Collection' || typeof key === 'object') return undefined
  if (kind === 'Record' && (value as ImmutableValue).has(key)) return (value as ImmutableValue).get(key)
  // What an instance inherits includes its class's getters. What plain data inherits is not data.
  const onlyOwn = kind === 'object' || kind === 'array'
  return onlyOwn && !Object.hasOwn(value, key as PropertyKey) ? undefined : (value as Fields)[key as PropertyKey]
}

/** As `readKey`, for walks of our own through a value. A getter that throws is no concern of theirs, and gives nothing. */
export function peekKey(value: unknown, key: unknown): unknown {
  try {
    return readKey(value, key)
  } catch {
    return undefined
  }
}

/** As `Object.entries`, by `peekKey`. */
export const peekFields = (value: object): [string, unknown][] =>
  Object.keys(value).map((key) => [key, peekKey(value, key)])

/** A longer array or List is taken to be sparse, with up to 2^32 holes. */
export const LONGEST_DENSE = 2 ** 24

/** Whether a value is an array that can be walked by index. */
export const isWalkable = (value: unknown): value is unknown[] => Array.isArray(value) && value.length <= LONGEST_DENSE

/** The keys of the values inside another. */
export function keysOf(value: unknown): Iterable<unknown> {
  const kind = kindOf(value)
  if (kind === 'object' || kind === 'instance') return Object.keys(value as object)
  if (kind === 'array' && !isWalkable(value)) return Object.keys(value as object).map(toIndex)
  if (kind === 'List' && (value as ImmutableValue).size > LONGEST_DENSE) return storedIndexes(value as ImmutableValue)
  if (kind === 'array' || kind === 'map') return (value as unknown[]).keys()
  return kind === 'Record' || kind === 'Map' || kind === 'List' ? (value as ImmutableValue).toSeq().keys() : []
}

/** Sets an own property, even one named `__proto__` or one that the prototype has a setter for. */
export function defineField(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true })
}

/** Gives a new object the class of the model, whose constructor is not run. */
export const withClassOf = <T extends object>(model: unknown, fresh: T): T =>
  Object.setPrototypeOf(fresh, Object.getPrototypeOf(model) as object | null) as T

/** A shallow copy of the fields, as an instance of the model's class. */
export function copyAs<T extends object>(model: T, fields: object = model): T {
  return withClassOf(model, { ...fields }) as T
}
