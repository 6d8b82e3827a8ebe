import { copyAs, defineField, keysOf, readKey, withClassOf } from '../../values/keys.js'
import { type Fields, type ImmutableValue, kindOf } from '../../values/kind.js'

type Path = readonly unknown[]

const hasKeys = (value: unknown): boolean => !['opaque', 'set', 'Collection'].includes(kindOf(value))

/**
 * The state with the values that `source` has at the paths, and without those that it lacks. A path whose parent is
 * missing from the state is left alone.
 */
export function overlay(state: unknown, paths: readonly Path[], source: unknown): unknown {
  return paths.reduce((result, path) => withValueAt(result, path, path.reduce(readKey, source)), state)
}

function withValueAt(parent: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (!hasKeys(parent)) return parent
  const child = readKey(parent, key)
  const next = rest.length > 0 ? withValueAt(child, rest, value) : value
  return Object.is(next, child) ? parent : withKey(parent as object, key, next)
}

function withKey(parent: object, key: unknown, value: unknown): unknown {
  const kind = kindOf(parent)
  if (kind === 'Record' || kind === 'Map' || kind === 'List') {
    const immutable = parent as ImmutableValue & { delete(key: unknown): unknown }
    // Deleting from a List would move the items after it.
    if (kind === 'List') return Number(key) < immutable.size ? immutable.set(key, value) : parent
    return value === undefined ? immutable.delete(key) : immutable.set(key, value)
  }
  if (kind === 'array') {
    const array = parent as unknown[]
    return Number(key) < array.length ? array.with(Number(key), value) : parent
  }
  if (kind === 'map') {
    const map = new Map(parent as Map<unknown, unknown>)
    if (value === undefined) map.delete(key)
    else map.set(key, value)
    return withClassOf(parent, map)
  }
  const copy = copyAs(parent as Fields)
  if (value === undefined) delete copy[key as string]
  else defineField(copy, key as string, value)
  return copy
}

/** Whether two states differ at most at the paths. Everything off the paths is compared by identity. */
export function sameApartFrom(a: unknown, b: unknown, paths: readonly Path[]): boolean {
  if (Object.is(a, b) || paths.some((path) => path.length === 0)) return true
  if (paths.length === 0 || !hasKeys(a) || !hasKeys(b)) return false
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false
  const isIndexed = kindOf(a) === 'array' || kindOf(a) === 'List'
  const isMap = kindOf(a) === 'map' || kindOf(a) === 'Map'
  const pathsAt = (key: unknown): Path[] =>
    paths.filter(([step]) => (isMap ? step === key : String(step) === String(key))).map((path) => path.slice(1))
  // An excluded key may come and go, but the length of a list is saved.
  const savedKeys = (value: unknown): unknown[] =>
    [...keysOf(value)].filter((key) => isIndexed || pathsAt(key).every((path) => path.length > 0))
  const keys = savedKeys(a)
  const others = savedKeys(b)
  return (
    keys.length === others.length &&
    keys.every(
      (key, place) => Object.is(key, others[place]) && sameApartFrom(readKey(a, key), readKey(b, key), pathsAt(key)),
    )
  )
}
