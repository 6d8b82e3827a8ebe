import { forEachChange } from './changes.js'
import { type Class, isImmutable, kindOf } from './kind.js'

/** Freezes a value deeply. Parts that it shares with `previous`, an earlier value given to it, are not visited. */
export type Freezer = (value: unknown, previous: unknown) => void

const locked: PropertyDescriptor = {
  value() {
    throw new TypeError('Cannot change a frozen Map or Set')
  },
}

export function createFreezer(atomic: readonly Class[]): Freezer {
  // Object.isFrozen would not do: it says nothing of what is inside, and Immutable values break when frozen.
  const done = new WeakSet<object>()

  return (value, previous) => {
    // A list instead of recursion, so that no depth of state overflows the stack.
    const work: [before: unknown, after: object][] = []
    const add = (_: unknown, before: unknown, after: unknown): void => {
      if (typeof after === 'object' && after !== null && !done.has(after)) work.push([before, after])
    }
    add(undefined, previous, value)
    for (const [before, after] of work) {
      const kind = kindOf(after, atomic)
      if (kind === 'opaque' || done.has(after)) continue
      if (kind === 'set' || kind === 'Collection') for (const item of after as Set<unknown>) add(item, undefined, item)
      else forEachChange(done.has(before as object) ? before : undefined, after, add)
      if ((kind === 'map' || kind === 'set') && !Object.isFrozen(after)) {
        for (const writer of ['set', 'add', 'delete', 'clear']) {
          if (writer in after) Object.defineProperty(after, writer, locked)
        }
      }
      if (!isImmutable(kind)) Object.freeze(after)
      done.add(after)
    }
  }
}
