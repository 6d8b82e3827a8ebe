import { expect } from 'chai'
import fc from 'fast-check'
import { List, Map as ImmutableMap, OrderedMap } from 'immutable'
import { applyDiff } from '../../src/changes/apply.js'
import { diff } from '../../src/changes/diff.js'
import { keepIdentity } from '../../src/changes/identity.js'
import { seeded } from '../support/properties.js'
import { anyEdit, anyValue, clone, edit, show } from './values.js'

const check = (holds) =>
  fc.assert(
    fc.property(anyValue, fc.array(anyEdit, { maxLength: 4 }), (before, edits) => {
      holds(
        before,
        edits.reduce((value, change) => edit(value, change), before),
      )
    }),
    seeded(1, 2000),
  )

const rows = Array.from({ length: 1000 }, (_, id) => ({ id, done: false }))

describe('a diff', () => {
  it('leads to the value that it was made from, also from a copy, and changes neither', () => {
    check((before, after) => {
      const shown = [show(before), show(after)]
      expect(show(applyDiff(before, diff(before, after)))).to.deep.equal(shown[1])
      expect(show(applyDiff(clone(before), diff(before, clone(after))))).to.deep.equal(shown[1])
      expect([show(before), show(after)]).to.deep.equal(shown)
    })
  })

  it('is nothing for equal values', () => check((value) => expect(diff(value, clone(value))).to.equal(undefined)))

  it('is as small as the change', () => {
    const entries = rows.map((row) => [`row${row.id}`, row] as const)
    const done = { id: 500, done: true }
    const pairs = [
      [rows, rows.with(500, done)],
      [rows, [...rows.slice(1), rows[0]]],
      [List(rows), List(rows).insert(500, { id: -1, done: true })],
      [ImmutableMap(entries), ImmutableMap(entries).set('row500', done)],
      [OrderedMap(entries), OrderedMap(entries).delete('row3').set('row3', rows[3]!)],
      [new Set(rows), new Set([done, ...rows])],
    ]
    for (const [before, after] of pairs) expect(JSON.stringify(diff(before, after)).length).to.be.below(100)
  })

  it('tells a missing key from undefined, and takes __proto__ and symbols as keys', () => {
    const symbol = Symbol()
    const pairs = [
      [{}, { a: undefined }],
      [{ a: undefined }, {}],
      [ImmutableMap({ b: 1 }), ImmutableMap({ a: undefined, b: 1 })],
      [{}, JSON.parse('{"__proto__":{"a":1}}')],
    ]
    for (const [before, after] of pairs) expect(show(applyDiff(before, diff(before, after)))).to.deep.equal(show(after))
    expect(applyDiff({}, diff({ [symbol]: 1 }, { [symbol]: 2 }))).to.deep.equal({ [symbol]: 2 })
  })

  it('takes a cycle, an atomic value and an instance with private fields whole', () => {
    class Secret {
      label = 'x'
      #value = 0
      read = () => this.#value
    }
    class Atom {
      n = 0
    }
    const loop = (n) => {
      const node: any = { n }
      return (node.next = node)
    }
    for (const [before, after] of [
      [loop(1), loop(2)],
      [new Secret(), new Secret()],
      [new Atom(), new Atom()],
    ]) {
      expect(applyDiff(before, diff(before, after, [Atom]))).to.equal(after)
    }
  })

  it('is refused by a value that it does not fit', () => {
    expect(() => applyDiff([1], diff(rows, rows.slice(1)))).to.throw('another value')
    expect(() => applyDiff({}, diff({ a: { b: 1 } }, { a: { b: 2 } }))).to.throw('another value')
  })
})

describe('keeping identity', () => {
  it('gives a value equal to the next one, and the present one where they are equal', () => {
    check((present, next) => {
      expect(show(keepIdentity(present, clone(next)))).to.deep.equal(show(next))
      expect(Object.is(keepIdentity(present, clone(present)), present)).to.equal(true)
    })
  })

  it('finds the rows that have moved', () => {
    const kept = keepIdentity(rows, [{ id: -1 }, ...clone(rows).reverse()]) as unknown[]
    expect(kept.slice(1)).to.have.ordered.members(rows.toReversed())
  })

  it('compares built-ins by what they stand for', () => {
    const make = (n) => [new Date(n), new RegExp(`${n}`), new URL(`a:${n}`), new Uint8Array([n])]
    const present = make(1)
    expect(keepIdentity(present, make(1))).to.equal(present)
    expect((keepIdentity(present, make(2)) as any[]).filter((value) => present.includes(value))).to.deep.equal([])
  })
})
