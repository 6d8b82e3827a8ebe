import { isWalkable, keysOf, peekKey, readKey, toIndex } from './keys.js'
import { knownChanges } from './known-changes.js'
import { type ChangeVisitor, visitUnsharedNodes } from './shared-nodes.js'

/** Visits, once each, the keys whose values differ between two containers. A missing key counts as `undefined`. */
export function forEachChange(previous: unknown, next: unknown, visit: ChangeVisitor): void {
  const known = knownChanges(previous, next)
  if (known) return visitKeys(previous, next, known.keys, visit)
  if (isWalkable(previous) && isWalkable(next)) return scanArrays(previous, next, visit)
  if (visitUnsharedNodes(previous, next, (key, from, to) => Object.is(from, to) || visit(key, from, to))) return
  for (const key of keysOf(next)) {
    const after = peekKey(next, key)
    const before = peekKey(previous, key)
    if (after !== undefined && !Object.is(before, after)) visit(key, before, after)
  }
  for (const key of keysOf(previous)) {
    const before = peekKey(next, key) === undefined ? peekKey(previous, key) : undefined
    if (before !== undefined) visit(key, before, undefined)
  }
}

/** Visits those of the keys that differ, in the order in which a scan would. */
function visitKeys(previous: unknown, next: unknown, known: readonly unknown[], visit: ChangeVisitor): void {
  const isArray = Array.isArray(next)
  const differing = new Set<unknown>()
  for (const given of known) {
    const key = isArray ? toIndex(given) : given
    const isScanned = isArray ? typeof key === 'number' : typeof key !== 'symbol' || next instanceof Map
    if (isScanned && !Object.is(readKey(previous, key), readKey(next, key))) differing.add(key)
  }
  let keys = [...differing]
  if (isArray) keys.sort((a, b) => (a as number) - (b as number))
  else if (keys.length > 1) {
    const kept = [...keysOf(next)].filter((key) => differing.has(key) && readKey(next, key) !== undefined)
    keys =
      kept.length === keys.length
        ? kept
        : [...new Set([...kept, ...keysOf(previous)])].filter((key) => differing.has(key))
  }
  for (const key of keys) visit(key, readKey(previous, key), readKey(next, key))
}

/** A fast path: comparing every element by pointer costs about as much as the copy that made the new array. */
function scanArrays(previous: readonly unknown[], next: readonly unknown[], visit: ChangeVisitor): void {
  const shared = Math.min(previous.length, next.length)
  const longest = Math.max(previous.length, next.length)
  for (let index = 0; (index = skipSameObjects(previous, next, index, shared)) < longest; index++) {
    if (!Object.is(previous[index], next[index])) visit(index, previous[index], next[index])
  }
}

/** A loop with no call in it, whose `!==` only ever sees objects, compiles to a few instructions for each element. */
function skipSameObjects(previous: readonly unknown[], next: readonly unknown[], index: number, end: number): number {
  for (; index < end; index++) {
    const before = previous[index]
    if (typeof before !== 'object' || before !== next[index]) break
  }
  return index
}
