import { createEntityAdapter } from '@reduxjs/toolkit'
import { expect } from 'chai'
import { collectConsole, expectMistake } from '../support/errors.js'
import { record, storeOf } from '../support/stores.js'

describe('an array that is made from a draft', () => {
  const makers = {
    with: (rows) => rows.with(0, {}),
    flat: (rows) => rows.flat(),
    flatMap: (rows) => rows.flatMap((row) => [row]),
    map: (rows) => rows.map((row) => row),
    splice: (rows) => rows.splice(0),
    'several methods in a row': (rows) => rows.filter(Boolean).slice().with(0, {}),
  }
  for (const [name, make] of Object.entries(makers)) {
    it(`by ${name} finds an original, and is an ordinary array in the state`, () => {
      const { leaf } = storeOf({ rows: [{ id: 1 }, { id: 2 }] })
      const [, original] = leaf.state.rows
      leaf.command((draft) => {
        draft.made = make(draft.rows)
        expect([draft.made.indexOf(original), draft.made.includes(original)]).to.deep.equal([1, true])
      })
      expect([leaf.state.made[1] === original, Reflect.ownKeys(leaf.state.made)]).to.deep.equal([
        true,
        ['0', '1', 'length'],
      ])
    })
  }
})

describe('a command', () => {
  for (const key of ['slice', 'constructor', Symbol.iterator]) {
    it(`writes to an array that has its own ${String(key)}, and keeps that`, () => {
      const { leaf } = storeOf({ rows: Object.assign([{ n: 0 }], { [key]: 'mine' }) })
      leaf.command((draft) => {
        draft.rows[0].n++
        draft.rows.push({ n: 2 })
      })
      const { rows } = leaf.state
      expect([rows[0], rows[1], rows[key]]).to.deep.equal([{ n: 1 }, { n: 2 }, 'mine'])
    })
  }

  it("calls an array's own method, and not the built-in one of that name", () => {
    const { leaf } = storeOf({ rows: Object.assign([1], { slice: () => 'mine' }) })
    leaf.command((draft) => (draft.result = draft.rows.slice()))
    expect(leaf.state.result).to.equal('mine')
  })

  it('is refused a write to a getter that has no setter, own or inherited, and changes nothing', () => {
    class Basket {
      n = 0
      get total() {
        return this.n
      }
    }
    const plain = {
      n: 0,
      get total() {
        return this.n
      },
    }
    for (const state of [new Basket(), plain]) {
      const { leaf } = storeOf(state)
      expectMistake(() => leaf.command((draft) => (draft.n++, (draft.total = 5))), 'no-setter', 'leaf.command')
      expect(leaf.state).to.equal(state)
    }
  })

  for (const [name, prepare] of Object.entries({ frozen: Object.freeze, unfrozen: (value) => value })) {
    it(`inserts, keeps and replaces a ${name} object whose getter throws`, () => {
      class Lazy {}
      const get = () => expect.fail('not ready')
      for (const make of [() => ({}), () => new Lazy(), () => new Error('opaque')]) {
        const value = prepare(Object.defineProperty(make(), 'later', { get, enumerable: true }))
        const { store, leaf } = storeOf({ n: 0 })
        const heard = record(store, 'leaf.value')
        leaf.command((draft) => (draft.value = value))
        leaf.command((draft) => draft.value && draft.n++)
        expect(leaf.state.value === value).to.equal(true)
        leaf.command((draft) => (draft.value = {}))
        expect(heard.length).to.equal(2)
      }
    })
  }
})

describe("Toolkit's entity adapter, when it is given a draft", () => {
  const adapter = createEntityAdapter<{ id: number; n: number }>()
  const stateOf = (...ids: number[]) =>
    adapter.addMany(
      adapter.getInitialState({ status: '' }),
      ids.map((id) => ({ id, n: 0 })),
    )
  const calls = {
    removeOne: (state) => adapter.removeOne(state, 1),
    removeAll: (state) => adapter.removeAll(state),
    setAll: (state) => adapter.setAll(state, [{ id: 5, n: 0 }]),
    updateOne: (state) => adapter.updateOne(state, { id: 1, changes: { n: 1 } }),
    setOne: (state) => adapter.setOne(state, { id: 1, n: 1 }),
  }

  for (const [name, call] of Object.entries(calls)) {
    it(`throws for a ${name} whose result is dropped`, () =>
      collectConsole('warn', () => {
        for (const state of [stateOf(1), stateOf(1, 2)]) {
          expectMistake(
            () => storeOf(state).leaf.command((draft) => (call(draft), (draft.status = 'done'))),
            'frozen-draft',
          )
          expectMistake(() => storeOf({ state }).leaf.command((draft) => call(draft.state)), 'frozen-draft')
        }
      }))
  }

  it('still works where its result is assigned, and for its selectors', () =>
    collectConsole('warn', () => {
      const { leaf } = storeOf({ a: stateOf(1), b: stateOf(1), c: stateOf(1) })
      leaf.command((draft) => {
        draft.a = calls.setAll(draft.a)
        Object.assign(draft.b, calls.setAll(draft.b))
        draft.total = adapter.getSelectors().selectAll(draft.c).length
      })
      expect([leaf.state.a.ids, leaf.state.b.ids, leaf.state.total]).to.deep.equal([[5], [5], 1])
    }))
})
