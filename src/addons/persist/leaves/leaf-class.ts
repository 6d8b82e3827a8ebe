// The class of a leaf's initial state is known at both ends, so it is taken off before encoding and put back after.

import { describe } from '../../../errors/describe.js'
import { instanceFrom } from '../../../values/hidden-state.js'
import { withClassOf } from '../../../values/keys.js'
import { type Fields, type ImmutableValue, kindOf, sameClass } from '../../../values/kind.js'
import { revive } from '../../../values/revive.js'
import { holesIn, MOST_HOLES, TOO_MANY_HOLES } from '../../codec/collections.js'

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
      if (holesIn(items) > MOST_HOLES) throw new RangeError(TOO_MANY_HOLES)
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
  const plainKind = kindOf(plain)
  const immutable = initial as ImmutableValue & { concat(items: unknown): unknown; pushAll?(items: unknown): unknown }
  if (kind === 'object' || kind === 'array') return plain
  if (kind === 'instance' && plainKind === 'object') return instanceFrom(initial as object, plain as Fields)
  if (kind === 'Record' && plainKind === 'object') {
    return Object.entries(plain as Fields).reduce((record, [field, value]) => {
      if (!record.has(field) && process.env.NODE_ENV !== 'production') {
        console.warn(`[leafdux] ${key}.${field} is left out, because the Record has no such field.`)
      }
      return record.set(field, value)
    }, immutable.clear())
  }
  if (kind === 'Map' && plainKind === 'map') return immutable.clear().concat(plain)
  if (kind === 'Collection' && (plainKind === 'set' || plainKind === 'array')) {
    const empty = immutable.clear()
    return empty.pushAll ? empty.pushAll(plain) : empty.concat(plain)
  }
  if ((kind === 'map' || kind === 'set') && plainKind === kind && !sameClass(plain, initial)) {
    const copy = kind === 'map' ? new Map(plain as Map<unknown, unknown>) : new Set(plain as Set<unknown>)
    // A state of some other subclass came from the codec, and is already what it was.
    if (sameClass(plain, copy)) return withClassOf(initial, copy)
  }
  return revive(initial, plain, key, {
    atomic: [],
    refuse(path, saved) {
      throw new TypeError(`The class of ${path} cannot be rebuilt from ${describe(saved)}`)
    },
  })
}
