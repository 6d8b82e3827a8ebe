import { type Fields, kindOf } from './kind.js'

/**
 * Whether two arrays, plain objects, Maps or Sets hold the same values, each compared with `Object.is`. Order counts
 * only in arrays. Any other value is equal only to itself. Pass it as `equals`.
 */
export function shallowEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true
  const kind = kindOf(a)
  if (kind !== kindOf(b)) return false
  if (kind === 'array') return haveSameItems(a as unknown[], b as unknown[])
  if (kind === 'object') return haveSameFields(a as Fields, b as Fields)
  if (kind === 'map') return haveSameEntries(a as Map<unknown, unknown>, b as Map<unknown, unknown>)
  return kind === 'set' && haveSameMembers(a as Set<unknown>, b as Set<unknown>)
}

/** `shallowEqual` for two arrays. A hole counts as `undefined`. */
export function haveSameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false
  for (let index = 0; index < a.length; index++) if (!Object.is(a[index], b[index])) return false
  return true
}

function haveSameFields(a: Fields, b: Fields): boolean {
  const keys = Reflect.ownKeys(a)
  return (
    keys.length === Reflect.ownKeys(b).length && keys.every((key) => Object.hasOwn(b, key) && Object.is(a[key], b[key]))
  )
}

function haveSameEntries(a: Map<unknown, unknown>, b: Map<unknown, unknown>): boolean {
  if (a.size !== b.size) return false
  for (const [key, value] of a) if (!b.has(key) || !Object.is(value, b.get(key))) return false
  return true
}

function haveSameMembers(a: Set<unknown>, b: Set<unknown>): boolean {
  if (a.size !== b.size) return false
  for (const member of a) if (!b.has(member)) return false
  return true
}
