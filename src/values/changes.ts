import { isWalkable, keysOf, readKey } from './keys.js'
import { type ChangeVisitor, visitUnsharedNodes } from './shared-nodes.js'

/** Visits, once each, the keys whose values differ between two containers. A missing key counts as `undefined`. */
export function forEachChange(previous: unknown, next: unknown, visit: ChangeVisitor): void {
  if (isWalkable(previous) && isWalkable(next)) return scanArrays(previous, next, visit)
  if (visitUnsharedNodes(previous, next, (key, from, to) => Object.is(from, to) || visit(key, from, to))) return
  for (const key of keysOf(next)) {
    const after = readKey(next, key)
    const before = readKey(previous, key)
    if (after !== undefined && !Object.is(before, after)) visit(key, before, after)
  }
  for (const key of keysOf(previous)) {
    const before = readKey(next, key) === undefined ? readKey(previous, key) : undefined
    if (before !== undefined) visit(key, before, undefined)
  }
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
