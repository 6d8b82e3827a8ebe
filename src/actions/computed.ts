import { checkOptions, isFunction } from '../errors/check-options.js'
import type { ComputedDecorator } from './decorator-types.js'
import type { Leaf, Member } from './leaf.js'
import { createDecorator, requireParentheses, type Site } from './metadata.js'

/** The options of `@Computed()`. */
export interface ComputedOptions<Value = unknown> {
  /** Whether a new result is as good as the previous one, which is then kept. `shallowEqual` is the usual choice. */
  readonly equals?: ((previous: Value, next: Value) => boolean) | undefined
}

/** Caches a getter until the state of a leaf that it read, its own or a peer's, changes. */
export function Computed(): ComputedDecorator
/** Caches a getter, and keeps its previous result for as long as `equals` holds between that and the new one. */
export function Computed<Value = unknown>(options?: ComputedOptions<Value>): ComputedDecorator<Value>
export function Computed(...args: unknown[]): unknown {
  requireParentheses(args)
  const [options = {}] = args as [ComputedOptions?]
  checkOptions('computed', options, { equals: isFunction })
  const { equals } = options
  return createDecorator({ kind: 'computed', attach: (site) => cacheGetter(site, equals) })
}

/** A leaf as it was read. Its members are other ones after a hot swap, and may then compute another value. */
interface Reading {
  readonly state: unknown
  readonly members: Leaf['members']
}

function cacheGetter({ factory, leaf: { store }, body }: Site, equals: ComputedOptions['equals']): Member {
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
        const next = body.call(factory)
        if (!readings || !equals?.(value, next)) value = next
      } finally {
        store.onRead = outer
      }
      readings = fresh
      return value
    },
  }
}
