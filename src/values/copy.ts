import { isWalkable, withClassOf } from './keys.js'
import { kindOf } from './kind.js'

/** The methods of a Map or Set that freezing hides behind own properties. */
export const WRITERS: readonly PropertyKey[] = ['set', 'add', 'delete', 'clear', 'getOrInsert', 'getOrInsertComputed']

// Far quicker than a descriptor. TypeScript leaves them out of its library, but every engine has them.
const { __lookupGetter__: getterOf, __lookupSetter__: setterOf } = Object.prototype as Record<
  string,
  (this: object, key: PropertyKey) => unknown
>

/** Whether reading or writing that key, own or inherited, runs code. */
export const isAccessor = (value: object, key: PropertyKey): boolean =>
  getterOf!.call(value, key) !== undefined || setterOf!.call(value, key) !== undefined

/** How many enumerable keys an object has, or `undefined` if one of them is a getter, which a spread would not keep. */
export function countData(value: object): number | undefined {
  let count = 0
  for (const key in value) {
    if (getterOf!.call(value, key)) return undefined
    count++
  }
  return count
}

/** A shallow copy of an object, array, Map or Set, with its class and its fields. No constructor is run. */
export function shallowCopy<T extends object>(source: T, kind = kindOf(source)): T {
  if (kind === 'array' && isOrdinary(source as unknown[])) return copyArray(source as unknown[]) as T
  const isCollection = kind === 'map' || kind === 'set'
  if (!isCollection && kind !== 'array' && countData(source) === Object.getOwnPropertyNames(source).length)
    return withClassOf(source, { ...source })
  // The built-in iterators, since a subclass may have its own.
  const copy =
    kind === 'map'
      ? new Map(Map.prototype.entries.call(source))
      : kind === 'set'
        ? new Set(Set.prototype.values.call(source))
        : kind === 'array'
          ? []
          : {}
  return copyProperties(source, withClassOf(source, copy) as T, isCollection ? WRITERS : [])
}

/** Up to this many keys, an object can have a fixed shape, and engines then spread it at once. */
const MOST_IN_A_SHAPE = 1020

/** A fast path for `{ ...source }`, given all its keys. Most of the time that a large spread takes goes to listing them. */
export function copyByKeys<T extends object>(source: T, keys: readonly PropertyKey[]): T {
  if (keys.length <= MOST_IN_A_SHAPE) return { ...source }
  // With no prototype, `__proto__` is a key like any other.
  const copy = Object.create(null) as T
  for (const key of keys as (keyof T)[]) copy[key] = source[key]
  return Object.setPrototypeOf(copy, Object.prototype) as T
}

/** Whether an array has the built-in members that copying it relies on, and not a subclass's or its own. */
const isOrdinary = (array: unknown[]): boolean =>
  Object.getPrototypeOf(array) === Array.prototype &&
  array.slice === Array.prototype.slice &&
  array.constructor === Array &&
  array[Symbol.iterator] === Array.prototype.values

/** Engines slice a frozen array fifty times slower than they spread it, but a spread would fill its holes. */
function copyArray(source: readonly unknown[]): unknown[] {
  const spread = Object.isFrozen(source) && isWalkable(source) ? [...source] : undefined
  return spread && !spread.includes(undefined) ? spread : source.slice()
}

/** Gives the target the source's own properties, writable again. A getter stays a getter. */
export function copyProperties<T extends object>(source: object, target: T, except: readonly PropertyKey[] = []): T {
  for (const key of Reflect.ownKeys(source)) {
    const property = Object.getOwnPropertyDescriptor(source, key)!
    if (!property.enumerable && except.includes(key)) continue
    if ('value' in property) property.writable = true
    Object.defineProperty(target, key, { ...property, configurable: !Object.hasOwn(target, key) })
  }
  return target
}
