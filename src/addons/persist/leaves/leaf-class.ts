// The class of a leaf's initial state is known at both ends, so it is taken off before encoding and put back after.

import { mistake } from '../../../errors/mistake.js'
import { instanceFrom } from '../../../values/hidden-state.js'
import { type Fields, isPlain, kindOf, sameClass } from '../../../values/kind.js'
import { inClassOf, revive, unshadow } from '../../../values/revive.js'
import { holesIn, MOST_HOLES } from '../../codec/collections.js'

const isImmutableSet = (value: unknown): boolean => (value as Fields)['@@__IMMUTABLE_SET__@@'] === true

/** The fields of an instance or a Record, or the built-in that holds what a collection does. */
export function withoutClass(state: unknown): unknown {
  const items = state as Iterable<[string, unknown]>
  switch (kindOf(state)) {
    case 'instance':
      return { ...(state as Fields) }
    case 'Record':
      return Object.fromEntries(items)
    case 'Map':
      return new Map(items)
    case 'List':
      if (holesIn(items) > MOST_HOLES) throw mistake('cannot-encode', 'value', state, 'holes')
      return [...items]
    case 'Collection':
      return isImmutableSet(state) ? new Set(items) : [...items]
    // A subclass with fields of its own is more than its entries, and is left for the codec.
    case 'map':
      return Object.keys(items).length === 0 ? new Map(items) : state
    case 'set':
      return Object.keys(items).length === 0 ? new Set(items) : state
    default:
      return state
  }
}

/** The plain state in the class of the initial one. Anything else is as `store.load` would take it. */
export function withClass(plain: unknown, initial: unknown, key: string): unknown {
  const kind = kindOf(initial)
  // A Map or Set of some other subclass came from the codec, and is already what it was.
  const isBuiltIn =
    !(plain instanceof Map || plain instanceof Set) || sameClass(plain, plain instanceof Map ? new Map() : new Set())
  if (kind === 'object' || kind === 'array' || sameClass(plain, initial) || !isBuiltIn) return unshadow(plain)
  if (kind === 'instance' && isPlain(plain)) return instanceFrom(initial as object, plain)
  return inClassOf(initial, plain, key) ?? revive(initial, plain, key, [])
}
