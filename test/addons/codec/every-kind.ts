// The values in test/addons/persist/format-1.txt and format-2.txt. Those never change, so neither may these: add to a new sample.

import { expect } from 'chai'
import * as Immutable from 'immutable'
import { createCodec } from 'leafdux/codec'

export class Todo {
  constructor(fields = {}) {
    Object.assign(this, fields)
  }
}

export class Money {
  readonly #cents: number
  constructor(cents: number) {
    this.#cents = cents
  }
  get cents() {
    return this.#cents
  }
}

export const UserRecord = Immutable.Record<{ name: unknown; tags: unknown }>({ name: 'nobody', tags: null })

export class Admin extends UserRecord {}

export const codec = createCodec({
  immutable: Immutable,
  classes: {
    Todo,
    UserRecord,
    Admin,
    Money: { class: Money, encode: (money: Money) => money.cents, decode: (cents) => new Money(cents) },
  },
})

export function everyKind() {
  const shared = { id: 1 }
  const parent: any = new Todo({ title: 'parent' })
  parent.children = [new Todo({ parent })]
  const { buffer } = Uint8Array.from({ length: 16 }, (_, byte) => byte)
  const views = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array]
  return {
    primitives: [null, undefined, true, false, 0, -0, 1.5, -1e300, NaN, Infinity, -Infinity, -(2n ** 70n)],
    strings: ['', 'é 世界 🌿', '"\\\n\0', '</script><!--', '\u2028\u2029', '\ud800'],
    objects: [{}, { constructor: 1, '': 2, 3: undefined }, Object.assign(Object.create(null), { bare: 1 })],
    arrays: [[], Object.assign([], { 0: 'a', 2: 'c' }), Object.assign([], { 1000: 'far' })],
    dates: [new Date('2024-02-29T12:00:00.123Z'), new Date(NaN)],
    map: new Map<unknown, unknown>([
      [2, 'number'],
      ['2', 'string'],
      [shared, 'object'],
    ]),
    set: new Set([3, '1', shared]),
    patterns: [/a"<b/giu, /plain/],
    urls: [new URL('https://example.com/a?b=c#d'), new URLSearchParams('a=1&a=2')],
    binary: [
      buffer,
      new DataView(buffer, 2, 4),
      new Uint16Array(buffer, 4, 2),
      ...[...views, Float32Array, Float64Array, BigInt64Array, BigUint64Array].map((View) => new View(buffer)),
    ],
    shared: [shared, shared],
    cycle: parent,
    custom: [new Money(250), new Money(0)],
    records: [UserRecord(), new Admin({ name: 'Ada', tags: Immutable.List(['root']) })],
    collections: [
      Immutable.List([1, undefined, [2]]),
      Immutable.Map<unknown, unknown>([
        [1, 'number'],
        ['1', 'string'],
        [Immutable.List([1]), 'list'],
      ]),
      Immutable.OrderedMap([
        ['z', 1],
        ['a', 2],
      ]),
      Immutable.Set([1, '1']),
      Immutable.OrderedSet([3, 1, 2]),
      Immutable.Stack(['top', 'bottom']),
    ],
  }
}

/** Asserts equal contents in the same order, the same classes, and the same sharing of objects. */
export function expectSame(actual, expected, path = 'value', pairs = new Map(), taken = new Set()) {
  if (typeof expected !== 'object' || expected === null) {
    if (!Object.is(actual, expected)) expect.fail(`${path} is ${String(actual)}, not ${String(expected)}`)
    return
  }
  expect(Object.getPrototypeOf(actual) === Object.getPrototypeOf(expected), `${path} has its class`).to.equal(true)
  // Immutable values have no identity to speak of: all empty ones may be one object.
  if (!Immutable.isImmutable(expected)) {
    if (pairs.has(expected)) return void expect(actual === pairs.get(expected), `${path} is shared`).to.equal(true)
    expect(taken.has(actual), `${path} is not shared`).to.equal(false)
    pairs.set(expected, actual)
    taken.add(actual)
  }
  const [found, wanted] = [partsOf(actual), partsOf(expected)]
  expect(found.length, `${path} has its size`).to.equal(wanted.length)
  wanted.forEach((part, place) => expectSame(found[place], part, `${path}/${place}`, pairs, taken))
}

function partsOf(value): unknown[] {
  if (value instanceof Money) return [value.cents]
  if (value instanceof Date) return [value.getTime()]
  if (value instanceof RegExp || value instanceof URL || value instanceof URLSearchParams) return [String(value)]
  if (value instanceof ArrayBuffer) return [...new Uint8Array(value)]
  if (ArrayBuffer.isView(value)) return [value.buffer, value.byteOffset, value.byteLength]
  if (value instanceof Map || Immutable.isKeyed(value) || Immutable.isRecord(value)) {
    return [Immutable.isOrdered(value), ...[...(value as any)].flat()]
  }
  if (value instanceof Set || Immutable.isCollection(value)) return [...(value as any)]
  return [Array.isArray(value) && value.length, ...Object.entries(value).flat()]
}
