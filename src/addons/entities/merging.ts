import { keepIdentity } from '../../changes/identity.js'
import { mayHideState } from '../../changes/shapes.js'
import { isObject } from '../../errors/check-options.js'
import { shallowCopy } from '../../values/copy.js'
import { defineField, readKey } from '../../values/keys.js'
import { type Class, type Fields, type ImmutableValue, isImmutable, kindOf, sameClass } from '../../values/kind.js'

/** A value equal to `next`, in which all that is deeply equal to a part of `present` is that very part. */
export const keepEqual = (present: unknown, next: unknown, atomic: readonly Class[]): unknown =>
  isObject(present) && isObject(next) ? keepIdentity(present, next, { atomic, ignoresKeyOrder: true }) : next

/** Whether only a whole instance can stand for this row, since copying its fields might leave something behind. */
export const isReplacedWhole = (row: unknown, given: unknown, atomic: readonly Class[]): boolean =>
  sameClass(row, given) && (kindOf(row, atomic) === 'opaque' || mayHideState(row))

/** Those of the given fields that differ from the row's. */
export function changedFields(row: unknown, given: object, atomic: readonly Class[]): [string, unknown][] {
  const fields = isImmutable(kindOf(given)) ? [...(given as Iterable<[string, unknown]>)] : Object.entries(given)
  const changed: [string, unknown][] = []
  for (const [name, value] of fields) {
    const present = readKey(row, name)
    const next = keepEqual(present, value, atomic)
    if (!Object.is(next, present)) changed.push([name, next])
  }
  return changed
}

/** A copy of a plain or an Immutable row, with those fields. */
export function withFields(row: object, fields: [string, unknown][]): object {
  if (isImmutable(kindOf(row)))
    return fields.reduce((next, [name, value]) => next.set(name, value), row as ImmutableValue)
  const next = shallowCopy(row) as Fields
  for (const [name, value] of fields) {
    if (name === '__proto__') defineField(next, name, value)
    else next[name] = value
  }
  return next
}
