import { expect } from 'chai'
import fc from 'fast-check'
import { Map as ImmutableMap, Record as ImmutableRecord, Set as ImmutableSet } from 'immutable'
import { merge } from '../../src/changes/merge.js'
import { seeded } from '../support/properties.js'
import { anyEdit, anyValue, clone, edit, keyed, listed, open, show } from './values.js'

const mergeIn = (base, changed, into, prefer: 'changed' | 'into' = 'changed') =>
  merge(base, changed, into, { prefer }) as any

const operation = fc.record({ what: fc.constantFrom('edit', 'insert', 'remove', 'move'), at: fc.nat(), to: fc.nat() })

/** One side's work on the rows that are its own: the even or the odd ones, and those that it adds. */
function work(rows, operations, side, makeRow) {
  rows = [...rows]
  for (const [count, { what, at, to }] of operations.entries()) {
    const own = rows.flatMap((row, index) => (row.owner === side ? [index] : []))
    const index = own[at % own.length]
    if (what === 'insert') rows.splice(to % (rows.length + 1), 0, makeRow(`new ${side} ${count}`, side))
    else if (index === undefined) continue
    else if (what === 'edit') rows[index] = { ...rows[index], done: !rows[index].done }
    else if (what === 'remove') rows.splice(index, 1)
    else rows.splice(to % rows.length, 0, ...rows.splice(index, 1))
  }
  return rows
}

describe('a merge', () => {
  for (const [kind, build] of Object.entries({ ...keyed, ...listed })) {
    for (const hasIds of [true, false]) {
      it(`keeps both sides' changes to different rows of ${kind}, ${hasIds ? 'with' : 'without'} ids`, () => {
        const makeRow = (name, owner) => ({ ...(hasIds && { id: name }), name, owner, done: false })
        const pack = (rows) => build(kind in keyed ? rows.map((row) => [row.name, row]) : rows)
        const unpack = (value) => open(value)![1].map((part) => (kind in keyed ? part[1] : part))
        const operations = fc.array(operation, { maxLength: 5 })
        const property = fc.property(fc.nat(8), operations, operations, fc.boolean(), (size, ours, theirs, isCopy) => {
          const base = Array.from({ length: size }, (_, index) => makeRow(`row ${index}`, index % 2))
          const sides = [work(base, ours, 0, makeRow), work(base, theirs, 1, makeRow)]
          const into = isCopy ? clone(pack(sides[1])) : pack(sides[1])
          const merged = unpack(mergeIn(pack(base), pack(sides[0]), into))
          expect(merged).to.have.deep.members(sides.flatMap((rows, side) => rows.filter((row) => row.owner === side)))

          // Where only one side reorders, its order stands.
          const names = (rows, others) =>
            rows.map((row) => row.name).filter((name) => others.some((row) => row.name === name))
          for (const [side, other] of [theirs, ours].entries()) {
            if (kind === 'Map' || other.some(({ what }) => what === 'move')) continue
            expect(names(merged, sides[side])).to.deep.equal(names(sides[side], merged))
          }
        })
        fc.assert(property, seeded(2, 200))
      })
    }
  }

  it('gives the changed value where the other side changed nothing, and the other where this one did not', () => {
    const property = fc.property(anyValue, fc.array(anyEdit, { maxLength: 3 }), (base, edits) => {
      const changed = edits.reduce((value, change) => edit(value, change), base)
      for (const prefer of ['changed', 'into'] as const) {
        expect(show(mergeIn(base, changed, clone(base), prefer))).to.deep.equal(show(changed))
        expect(show(mergeIn(base, clone(base), changed, prefer))).to.deep.equal(show(changed))
      }
    })
    fc.assert(property, seeded(3, 2000))
  })

  it("goes through Records and Immutable Sets, and keeps an object's getters", () => {
    const User = ImmutableRecord({ name: 'Ada', tags: ImmutableSet(['a', 'b']) })
    const base = User()
    const merged = mergeIn(
      base,
      base.set('tags', ImmutableSet(['b', 'c'])),
      User({ name: 'Grace', tags: base.tags.add('d') }),
    )
    expect(merged.equals(User({ name: 'Grace', tags: ImmutableSet(['b', 'c', 'd']) }))).to.equal(true)
    const sum = (a, b) => ({
      a,
      b,
      get sum() {
        return this.a + this.b
      },
    })
    expect(mergeIn(sum(0, 0), sum(1, 0), sum(0, 2)).sum).to.equal(3)
  })

  describe('follows a row that moved to another list', () => {
    const [card, edited] = [
      { id: 1, text: 'a' },
      { id: 1, text: 'b' },
    ]
    const board = (lane?: string, row = card) => ({ todo: [], doing: [], done: [], ...(lane && { [lane]: [row] }) })
    const outcomes = {
      'with the edit of the side that stayed': [board('doing'), board('todo', edited), board('doing', edited)],
      'with the edit of the side that is brought in': [board('todo', edited), board('doing'), board('doing', edited)],
      'but not after it was deleted': [board('doing'), board(), board()],
    }
    for (const [name, [changed, into, merged]] of Object.entries(outcomes)) {
      it(name, () => {
        for (const prefer of ['changed', 'into'] as const)
          expect(mergeIn(board('todo'), changed, into, prefer)).to.deep.equal(merged)
      })
    }

    it('to one place, where both moved it', () => {
      expect(mergeIn(board('todo'), board('doing'), board('done', edited))).to.deep.equal(board('doing', edited))
      expect(mergeIn(board('todo'), board('doing'), board('done'), 'into')).to.deep.equal(board('done'))
    })

    it("and not to another table's row with its id", () => {
      const user = { id: 1, name: 'Ada' }
      expect(mergeIn(board('todo'), { ...board(), done: [user] }, board('todo', edited))).to.deep.equal({
        ...board(),
        done: [user],
      })
    })
  })

  const cases = {
    'pushes in their order': [['a'], ['a', 'c'], ['a', 'b'], ['a', 'b', 'c']],
    'unshifts in their order': [['a'], ['c', 'a'], ['b', 'a'], ['c', 'b', 'a']],
    'an edit of text at its row': [
      ['a', 'b'],
      ['a', 'B'],
      ['x', 'a', 'b'],
      ['x', 'a', 'B'],
    ],
    'the cells of a board by place': [
      [0, 0, 1],
      [0, 1, 0],
      [2, 0, 1],
      [2, 1, 0],
    ],
    'a row that both added once': [[], [{ id: 1, a: 1 }], [{ id: 1, b: 1 }], [{ id: 1, b: 1, a: 1 }]],
    'what was added where the other side removed': [['a', 'b'], ['a'], ['a', 'c'], ['a', 'c']],
    'a list that both sides made': [{}, { tags: ['b'] }, { tags: ['a'] }, { tags: ['a', 'b'] }],
    'an addition to a list that the other side dropped': [{ tags: ['a'] }, { tags: ['a', 'b'] }, {}, { tags: ['b'] }],
    'a removed row removed': [{ r: { n: 1 } }, { r: { n: 2 } }, {}, {}],
    'an edit off the row that took its place': [
      [{ id: 1, n: 0 }],
      [{ id: 1, n: 1 }],
      [{ id: 2, n: 0 }],
      [{ id: 2, n: 0 }],
    ],
    'the later of two values': [{ n: 0 }, { n: 1 }, { n: 2 }, { n: 1 }],
    'a Map that both sides made': [
      {},
      { m: ImmutableMap({ a: 1 }) },
      { m: ImmutableMap({ b: 1 }) },
      { m: ImmutableMap({ a: 1, b: 1 }) },
    ],
  }
  for (const [name, [base, changed, into, merged]] of Object.entries(cases)) {
    it(`keeps ${name}`, () => expect(show(mergeIn(base, changed, into))).to.deep.equal(show(merged)))
  }
})

describe('a row with no id that both sides have added', () => {
  it('is there once, though one side has also removed a row that looks like it', () => {
    const [old, added] = [{ text: 'old' }, { text: 'new' }]
    for (const [changed, into] of [
      [[old, added], [{ ...added }]],
      [[added], [old, { ...added }]],
    ]) {
      expect(merge([old], changed, into, { prefer: 'changed' })).to.deep.equal([added])
    }
  })
})
