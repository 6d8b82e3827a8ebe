// Random values of every kind of container, and random edits to them.
import { inspect } from 'node:util'
import fc from 'fast-check'
import * as immutable from 'immutable'

const I: any = immutable

class Box {
  [key: string]: unknown
}
const Fields = I.Record({ a: 0, b: 0, c: 0, d: 0 } as Record<string, unknown>)

/** How to build each kind of container from its entries or items. */
export const keyed = {
  object: (entries) => Object.fromEntries(entries),
  bare: (entries) => Object.assign(Object.create(null), Object.fromEntries(entries)),
  instance: (entries) => Object.assign(new Box(), Object.fromEntries(entries)),
  map: (entries) => new Map(entries),
  Map: (entries) => I.Map(entries),
  OrderedMap: (entries) => I.OrderedMap(entries),
}
export const listed = {
  array: (items) => [...items],
  List: (items) => I.List(items),
  Stack: (items) => I.Stack(items),
  set: (items) => new Set(items),
  OrderedSet: (items) => I.OrderedSet(items),
}
const builders = {
  ...keyed,
  ...listed,
  Record: (entries) => Fields(Object.fromEntries(entries)),
  Set: (items) => I.Set(items),
}

/** The name of a container's kind, and what it is built from. */
export function open(value): [kind: string, parts: any[]] | undefined {
  if (typeof value !== 'object' || value === null || value instanceof Date) return undefined
  if (I.isRecord(value)) return ['Record', [...(value as any)]]
  for (const kind of ['OrderedMap', 'Map', 'List', 'Stack', 'OrderedSet', 'Set']) {
    if (I[kind][`is${kind}`](value)) return [kind, [...value]]
  }
  if (value instanceof Map) return ['map', [...value]]
  if (value instanceof Set) return ['set', [...value]]
  if (Array.isArray(value)) return ['array', [...value]]
  return [value instanceof Box ? 'instance' : value instanceof Object ? 'object' : 'bare', Object.entries(value)]
}

const hasKeys = (kind) => kind in keyed || kind === 'Record'

/** Plain data that tells values apart by their classes and their order too, where they have one. */
export function show(value) {
  const [kind, parts] = open(value) ?? []
  if (!kind) return value
  const shown = parts!.map((part) => (hasKeys(kind) ? [part[0], show(part[1])] : show(part)))
  if (kind === 'Map' || kind === 'Set') shown.sort((a, b) => inspect(a).localeCompare(inspect(b)))
  return { [kind]: shown }
}

/** An equal value that shares nothing with the original, as after saving and loading. */
export function clone(value) {
  const [kind, parts] = open(value) ?? []
  if (!kind) return value instanceof Date ? new Date(value) : value
  return builders[kind](parts!.map((part) => (hasKeys(kind) ? [part[0], clone(part[1])] : clone(part))))
}

const primitive = fc.constantFrom<unknown>(0, 1, 2, NaN, 'x', 'y', '', true, false, null)
const key = fc.constantFrom('a', 'b', 'c', 'd', 'id', '7')

export const anyValue = fc.letrec<{ value: unknown }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      primitive,
      fc.nat(2).map((time) => new Date(time)),
    ),
    fc
      .tuple(fc.constantFrom(...Object.keys(keyed), 'Record'), fc.array(fc.tuple(key, tie('value')), { maxLength: 5 }))
      .map(([kind, parts]) => builders[kind](parts)),
    fc
      .tuple(fc.constantFrom('array', 'List', 'Stack', 'set'), fc.array(tie('value'), { maxLength: 6 }))
      .map(([kind, parts]) => builders[kind](parts)),
    fc.tuple(fc.constantFrom('Set', 'OrderedSet'), fc.array(primitive)).map(([kind, parts]) => builders[kind](parts)),
  ),
})).value

export const anyEdit = fc.record({
  path: fc.array(fc.nat(), { maxLength: 3 }),
  what: fc.constantFrom('insert', 'remove', 'move', 'replace'),
  places: fc.tuple(fc.nat(), fc.nat()),
  key,
  value: anyValue,
  member: primitive,
})

export function edit(value, change, depth = 0) {
  const [kind, parts] = open(value) ?? []
  if (!kind || !parts) return change.value
  const holdsPrimitives = kind === 'Set' || kind === 'OrderedSet'
  const fresh = holdsPrimitives ? change.member : hasKeys(kind) ? [change.key, change.value] : change.value
  const [from, to] = change.places.map((place) => place % (parts.length || 1))
  if (depth < change.path.length && parts.length > 0 && !holdsPrimitives) {
    const at = change.path[depth] % parts.length
    const part = parts[at]
    if (kind === 'Map' || kind === 'OrderedMap') return value.set(part[0], edit(part[1], change, depth + 1))
    if (kind === 'List') return value.set(at, edit(part, change, depth + 1))
    parts[at] = hasKeys(kind) ? [part[0], edit(part[1], change, depth + 1)] : edit(part, change, depth + 1)
  } else if (change.what === 'move') parts.splice(to, 0, ...parts.splice(from, 1))
  else parts.splice(from, change.what === 'insert' ? 0 : 1, ...(change.what === 'remove' ? [] : [fresh]))
  return builders[kind](parts)
}
