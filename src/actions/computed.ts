import type { ComputedDecorator } from './decorator-types.js'
import type { Leaf, Member } from './leaf.js'
import { createDecorator, requireParentheses, type Site } from './metadata.js'

/** Caches a getter until the state of a leaf that it read, its own or a peer's, changes. */
export function Computed(): ComputedDecorator
export function Computed(...args: unknown[]): unknown {
  requireParentheses(args)
  return createDecorator({ kind: 'computed', attach: cacheGetter })
}

/** A leaf as it was read. Its members are other ones after a hot swap, and may then compute another value. */
interface Reading {
  readonly state: unknown
  readonly members: Leaf['members']
}

function cacheGetter({ factory, leaf: { store }, body }: Site): Member {
  let readings: Map<Leaf, Reading> | undefined
  let value: unknown

  // Reading each leaf again also tells a computed getter that is reading this one what it depends on.
  const isFresh = (): boolean => {
    for (const [leaf, { state, members }] of readings ?? []) {
      if (leaf.members !== members || !Object.is(leaf.read(), state)) return false
    }
    return readings !== undefined
  }

  return {
    call() {
      if (isFresh()) return value
      const outer = store.onRead
      const fresh = new Map<Leaf, Reading>()
      store.onRead = (leaf, state) => {
        fresh.set(leaf, { state, members: leaf.members })
        outer?.(leaf, state)
      }
      try {
        value = body.call(factory)
      } finally {
        store.onRead = outer
      }
      readings = fresh
      return value
    },
  }
}
