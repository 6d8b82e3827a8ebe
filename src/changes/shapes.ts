import { isReactOwned } from '../values/foreign.js'
import { stateLocationOf } from '../values/hidden-state.js'
import { isWalkable, LONGEST_DENSE, readKey } from '../values/keys.js'
import { type Class, type Fields, type ImmutableValue, kindOf } from '../values/kind.js'
import { shallowEqual } from '../values/shallow-equal.js'

/** How a value is compared: key by key, item by item, or as a whole. */
export type Shape = 'keyed' | 'listed' | 'whole'

/** The value of a key or an item that is not there, which is not the same as `undefined`. */
export const MISSING: unique symbol = /* @__PURE__ */ Symbol('missing')

export function shapeOf(value: unknown, atomic?: readonly Class[]): Shape {
  const kind = kindOf(value, atomic)
  switch (kind) {
    case 'opaque':
      return 'whole'
    case 'instance':
      return stateLocationOf(value as object) === 'hidden' ? 'whole' : 'keyed'
    case 'object':
      return isReactOwned(value as object) ? 'whole' : 'keyed'
    case 'array':
      return isWalkable(value) ? 'listed' : 'whole'
    case 'List':
      return (value as ImmutableValue).size <= LONGEST_DENSE ? 'listed' : 'whole'
    case 'map':
    case 'set':
      // A subclass's fields may describe its entries, so neither can change without the other.
      return Object.keys(value as object).length > 0 ? 'whole' : kind === 'map' ? 'keyed' : 'listed'
    case 'Collection':
      return isOrdered(value) ? 'listed' : 'keyed'
    default:
      return 'keyed'
  }
}

/** The shape of two versions of one thing. Values of different classes, or with different ids, are different things. */
export function sharedShape(a: unknown, b: unknown, atomic?: readonly Class[]): Shape {
  const shape = shapeOf(a, atomic)
  if (shape === 'whole' || shapeOf(b, atomic) !== shape) return 'whole'
  const [idA, idB] = [idOf(a), idOf(b)]
  const isOtherRow = idA !== undefined && idB !== undefined && !Object.is(idA, idB)
  if (isOtherRow || Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return 'whole'
  return showsNothing(a as object) && showsNothing(b as object) ? 'whole' : shape
}

export function idOf(row: unknown): string | number | undefined {
  const id = kindOf(row) === 'opaque' ? undefined : readKey(row, 'id')
  return typeof id === 'string' || typeof id === 'number' ? id : undefined
}

/** Whether an Immutable collection has an order of its own. */
export const isOrdered = (collection: unknown): boolean => !!(collection as Fields)['@@__IMMUTABLE_ORDERED__@@']

/** An instance with methods but no keys keeps its state elsewhere, as compiled `#private` fields do. */
const showsNothing = (value: object): boolean =>
  kindOf(value) === 'instance' &&
  Object.keys(value).length === 0 &&
  Reflect.ownKeys(Object.getPrototypeOf(value) as object).length > 1

/** Whether a value with a shape may hold more than its keys or items show, so that an equal one cannot stand for it. */
export const mayHideState = (value: unknown): boolean =>
  ['instance', 'array', 'map', 'set'].includes(kindOf(value)) && stateLocationOf(value as object) !== 'fields'

/** Whether a value is one of the built-ins whose contents `isSameWhole` compares. */
export const isComparable = (value: unknown): boolean =>
  value instanceof Date ||
  value instanceof RegExp ||
  ArrayBuffer.isView(value) ||
  (value as Fields)[Symbol.toStringTag] === 'URL'

/** Whether two values that are compared as wholes are the same, or built-ins that stand for the same. */
export function isSameWhole(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true
  if (!(a instanceof Object && b instanceof Object) || a.constructor !== b.constructor) return false
  if (a instanceof Date)
    return Object.is(Number(a), Number(b)) && shallowEqual({ ...(a as object) }, { ...(b as object) })
  if (a instanceof RegExp) return String(a) === String(b as RegExp)
  if ((a as Fields)[Symbol.toStringTag] === 'URL') return (a as URL).href === (b as URL).href
  if (!ArrayBuffer.isView(a) || !ArrayBuffer.isView(b) || a.byteLength !== b.byteLength) return false
  const bytes = new Uint8Array(b.buffer, b.byteOffset, b.byteLength)
  return new Uint8Array(a.buffer, a.byteOffset, a.byteLength).every((byte, index) => byte === bytes[index])
}
