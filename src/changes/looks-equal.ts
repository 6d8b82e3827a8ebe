import { type Class, sameClass } from '../values/kind.js'
import { differences } from './differences.js'
import { entryAt, keysIn } from './entries.js'
import { idOf, isComparable, isSameWhole } from './shapes.js'

/** Whether two values show no difference. What cannot be looked into, such as a function, shows none from its own kind. */
export function looksEqual(a: unknown, b: unknown, atomic: readonly Class[], seen = new Set<unknown>()): boolean {
  if (isSameWhole(a, b) || (typeof a === 'symbol' && typeof b === 'symbol' && a.description === b.description))
    return true
  const found = differences(a, b, atomic)
  if (!found) return sameClass(a, b) && !isComparable(b) && idOf(a) === idOf(b)
  if (seen.has(b)) return true
  seen.add(b)
  const areEqual = (from: readonly unknown[], to: readonly unknown[]): boolean =>
    from.length === to.length && from.every((part, index) => looksEqual(part, to[index], atomic, seen))
  if ('splices' in found)
    return areEqual(
      found.splices.flatMap(({ before }) => before),
      found.splices.flatMap(({ after }) => after),
    )
  // A key that is known only by its identity is another one in each run, so such entries are compared in their order.
  const hasOwnKeys = found.keys.some((key) => typeof key === 'symbol' || Object(key) === key)
  const partsOf = (value: unknown): unknown[] =>
    hasOwnKeys
      ? keysIn(value).flatMap((key) => [key, entryAt(value, key)])
      : found.keys.map((key) => entryAt(value, key))
  return areEqual(partsOf(a), partsOf(b))
}
