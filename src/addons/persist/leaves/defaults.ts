// A field that the initial state has gained since a save gets its default. One that the state had lost stays lost.

import { shapeOf } from '../../../changes/shapes.js'
import { copyAs, defineField, keysOf, readKey } from '../../../values/keys.js'
import { isPlain, kindOf, sameClass } from '../../../values/kind.js'
import type { FieldPath } from '../format/record.js'

const hasFields = (value: unknown): boolean => ['object', 'instance', 'Record'].includes(kindOf(value))

const lacks = (state: unknown, key: string): boolean =>
  kindOf(state) !== 'Record' && !Object.hasOwn(state as object, key)

/** The fields that the initial state has and this one lacks, in the leaf itself and at any depth of plain objects. */
export function absentFields(state: unknown, initial: unknown, above: readonly unknown[] = []): FieldPath[] {
  if (state === initial || !hasFields(state) || !hasFields(initial) || above.includes(initial)) return []
  return [...(keysOf(initial) as Iterable<string>)].flatMap((key) => {
    if (lacks(state, key)) return [[key]]
    const [field, model] = [readKey(state, key), readKey(initial, key)]
    if (field === model || !isPlain(field) || !isPlain(model)) return []
    return absentFields(field, model, [...above, initial]).map((path) => [key, ...path])
  })
}

/** The saved state with the initial values of the fields that it lacks, other than those that were absent when saved. */
export function withDefaults(saved: unknown, initial: unknown, absent: readonly FieldPath[], depth: number): unknown {
  if (!isPlain(saved) && !sameClass(saved, initial)) return saved
  const known = new Set(absent.map((path) => JSON.stringify(path)))
  const gained = absentFields(saved, initial).filter((path) => path.length <= depth && !known.has(JSON.stringify(path)))
  const copies = new Set<unknown>()

  function fill(parent: unknown, model: unknown, [key, ...rest]: FieldPath): unknown {
    const value = rest.length > 0 ? fill(readKey(parent, key), readKey(model, key), rest) : readKey(model, key)
    if (kindOf(parent) === 'Record') return (parent as Map<unknown, unknown>).set(key, value)
    // An instance may have private state, which a copy would lack.
    const isOwn = copies.has(parent) || (shapeOf(parent) === 'whole' && !Object.isFrozen(parent))
    const result = isOwn ? (parent as object) : copyAs(parent as object)
    copies.add(result)
    defineField(result, key!, value)
    return result
  }

  return gained.reduce((state, path) => fill(state, initial, path), saved)
}
