import { expect } from 'chai'
import { is, List, Map as ImmutableMap, OrderedMap, Record, Set as ImmutableSet, Stack } from 'immutable'
import { ActionCommand, ActionFactory, ObservableStore } from 'leafdux'
import { development, expectMistake, thrownBy } from '../support/errors.js'
import { scriptable, storeOf } from '../support/stores.js'

class Item {
  constructor(public count = 0) {}
  grow() {
    this.count++
  }
}

class Money {
  readonly #cents: number
  constructor(
    cents: number,
    public note: unknown = null,
  ) {
    this.#cents = cents
  }
  get cents() {
    return this.#cents
  }
}

describe('a command', () => {
  it('writes at any depth, and untouched parts keep their identity', () => {
    const { leaf } = storeOf({ a: { b: [{ c: 1 }, { c: 2 }] }, other: {} })
    const before = leaf.state
    leaf.command((draft) => (draft.a.b[1].c = 3))
    expect(leaf.state).to.deep.equal({ a: { b: [{ c: 1 }, { c: 3 }] }, other: {} })
    expect(leaf.state.other).to.equal(before.other)
    expect(leaf.state.a.b[0]).to.equal(before.a.b[0])
    expect(before.a.b[1].c).to.equal(2)
  })

  const unchanged = {
    'plain data': [{ a: { b: NaN } }, (draft) => (draft.a.b = NaN)],
    'a Map': [new Map([['a', 1]]), (draft) => draft.set('a', 1)],
    'a Set': [new Set([1]), (draft) => draft.add(1)],
    'an instance': [new Item(2), (draft) => (draft.count = 2)],
    'a Record': [Record({ a: 1, b: 1 })({ b: 2 }), (draft) => Object.assign(draft, { a: 1, b: 2 })],
    'an Immutable Map': [ImmutableMap({ a: 1 }), (draft) => draft.set('a', 1)],
    'an OrderedMap': [OrderedMap({ a: 1 }), (draft) => draft.set('a', 1)],
    'a List': [List([1]), (draft) => draft.set(0, 1)],
  }
  for (const [name, [initial, write]] of Object.entries(unchanged)) {
    it(`changes nothing by writing equal values to ${name}`, () => {
      const { store, leaf } = storeOf(initial)
      const before = store.getState()
      leaf.command(write)
      expect(store.getState()).to.equal(before)
    })
  }

  it('drafts Maps, Sets, class instances and objects with no prototype', () => {
    const bare = Object.assign(Object.create(null), { n: 1 })
    const { leaf } = storeOf({ map: new Map([['k', new Item()]]), set: new Set([1]), item: new Item(), bare })
    const before = leaf.state
    leaf.command(({ map, set, item, bare }) => [map.get('k').grow(), set.add(2), item.grow(), bare.n++])
    const counts = (state) => [state.map.get('k').count, state.set.size, state.item.count, state.bare.n]
    expect(counts(leaf.state)).to.deep.equal([1, 2, 1, 2])
    expect(counts(before)).to.deep.equal([0, 1, 0, 1])
    expect(leaf.state.item).to.be.instanceOf(Item)
    expect(Object.getPrototypeOf(leaf.state.bare)).to.equal(null)
  })

  it('gets nested Immutable values, built-ins and atomic instances as they are', () => {
    const initial = { list: List([1]), date: new Date(0), bytes: new Uint8Array(1), money: new Money(5) }
    const { leaf } = storeOf(initial, { atomic: [Money] })
    leaf.command((draft) => {
      for (const key of Object.keys(initial)) expect(draft[key]).to.equal(initial[key])
      draft.list = draft.list.push(2)
      draft.money = new Money(draft.money.cents + 1)
    })
    expect([leaf.state.list.toArray(), leaf.state.money.cents]).to.deep.equal([[1, 2], 6])
  })

  it('stores an inserted value as it is, even a cyclic one', () => {
    const { leaf } = storeOf({ items: [] })
    const [item, cycle] = [new Item(), { self: null as unknown }]
    cycle.self = cycle
    leaf.command((draft, self) => {
      draft.items.push(item, cycle)
      expect(self.state.items[1]).to.equal(cycle)
      self.draft.items.push(1)
    })
    expect(leaf.state.items).to.have.ordered.members([item, cycle, 1])
  })

  it('has the remedy added, in development, to the errors of writing where nothing is drafted', () => {
    const frozen = storeOf(Record({ list: [] })(), { freeze: true }).leaf
    const unlisted = storeOf({ money: new Money(1) }).leaf
    const errors = [
      thrownBy(() => frozen.command(({ list }) => list.push(1))),
      thrownBy(() => unlisted.command(({ money }) => money.cents)),
    ]
    for (const error of errors) expect(error).to.be.instanceOf(TypeError)
    expect([/not drafted/.test(errors[0].message), /"atomic"/.test(errors[1].message)]).to.eql([
      development,
      development,
    ])
  })

  it('reads its changes so far from this.state, as a snapshot', () => {
    const { leaf } = storeOf({ list: [1] })
    let snapshot
    leaf.command((draft, self) => {
      draft.list.push(2)
      snapshot = self.state
      draft.list.push(3)
    })
    expect([snapshot, leaf.state]).to.deep.equal([{ list: [1, 2] }, { list: [1, 2, 3] }])
  })

  describe('of an Immutable leaf', () => {
    class User extends Record({ name: 'a', age: 1 }) {
      get label() {
        return `${this.name} ${this.age}`
      }
    }

    it('writes to a mutable copy, and keeps the class', () => {
      const { leaf } = storeOf(User)
      const before = leaf.state
      leaf.command((draft) => [(draft.name = 'b'), draft.set('age', 2)])
      expect([leaf.state.label, before.label]).to.deep.equal(['b 2', 'a 1'])
      expect(leaf.state.set('age', 9)).not.to.equal(leaf.state)
    })

    const kinds = { Record: Record({ n: 0 })(), Map: ImmutableMap({ n: 0 }), OrderedMap: OrderedMap({ n: 0 }) }
    for (const [name, initial] of Object.entries({ ...kinds, List: List([0]) })) {
      it(`loses no write to a ${name} between snapshots and reducers`, () => {
        const { leaf } = storeOf(initial)
        const key = name === 'List' ? 0 : 'n'
        const snapshots: any[] = []
        leaf.command((draft, self) => {
          for (let round = 0; round < 3; round++) {
            snapshots.push(self.state)
            draft.set(key, self.state.get(key) + 1)
          }
          self.reduce((state) => state.set(key, state.get(key) * 10))
          draft.set(key, draft.get(key) + 1)
        })
        expect([...snapshots, leaf.state].map((state) => state.get(key))).to.deep.equal([0, 1, 2, 31])
      })
    }

    const letters = List('abcdef'.split(''))
    const writes: [any, string, ...unknown[]][] = [
      [letters, 'delete', 1],
      [letters, 'deleteIn', [2]],
      [letters, 'insert', 1, 'x'],
      [letters, 'splice', 1, 2, 'x'],
      [letters, 'pop'],
      [letters, 'shift'],
      [letters, 'unshift', 'x'],
      [letters, 'concat', ['x']],
      [letters.toOrderedMap(), 'delete', 2],
      [Stack(letters), 'pop'],
      [Stack(letters), 'shift'],
    ]
    for (const [initial, method, ...args] of writes) {
      it(`writes with ${method} as ${initial.toString().split(' ')[0]} itself does`, () => {
        const { leaf } = storeOf(initial)
        leaf.command((draft) => [draft[method](...args), draft[method](...args)])
        expect(is(leaf.state, initial[method](...args)[method](...args))).to.equal(true)
        expect(Object.getOwnPropertyNames(leaf.state)).not.to.include('slice')
      })
    }

    it('is not changed by any query', () => {
      const queries = {
        slice: [1, 3],
        take: [1],
        skip: [1],
        takeLast: [2],
        rest: [],
        butLast: [],
        map: [() => 'x'],
        reverse: [],
      }
      for (const initial of [letters, Stack(letters), letters.toMap(), letters.toOrderedMap(), letters.toSet()]) {
        const { leaf } = storeOf(initial)
        leaf.command((draft) => {
          for (const [name, args] of Object.entries({
            ...queries,
            filter: [() => false],
            sort: [],
            flatMap: [() => []],
          })) {
            expect(is(draft[name](...args), initial[name](...args)), name).to.equal(true)
          }
        })
        expect(leaf.state).to.equal(initial)
      }
    })

    it('can fill an empty collection and empty a full one', () => {
      for (const empty of [List(), ImmutableSet()] as any[]) {
        const { leaf } = storeOf(empty)
        leaf.command((draft) => (draft.push ?? draft.add).call(draft, 1))
        expect(leaf.state.toArray()).to.deep.equal([1])
        leaf.command((draft) => draft.clear())
        expect([leaf.state.size, empty.size]).to.deep.equal([0, 0])
      }
    })
  })

  describe('that calls a reducer of its own leaf', () => {
    it('goes on from its result', () => {
      const { leaf } = storeOf({ log: [] })
      leaf.command((_, self) => {
        self.draft.log.push('before')
        self.reduce(({ log }) => ({ log: [...log, 'reducer'] }))
        self.draft.log.push('after')
      })
      expect(leaf.state.log).to.deep.equal(['before', 'reducer', 'after'])
    })

    it('is told if it then writes to a draft from before, which would be lost', () => {
      const { leaf } = storeOf({ log: [] })
      const write = ({ log }, self) => [self.set({ log: [1] }), log.push(2)]
      expectMistake(() => leaf.command(write), 'stale-draft', 'leaf.command')
      expect(leaf.state.log).to.deep.equal([])
    })
  })

  describe('that hands a draft on', () => {
    class Box extends ActionFactory.of({ rows: [{ n: 1 }, { n: 2 }], kept: null as any }) {
      @ActionCommand() grow(row) {
        row.n++
      }
      @ActionCommand() keep(value) {
        this.draft.kept = value
      }
      @ActionCommand() run(body) {
        body(this.draft)
      }
    }
    const setUp = () => {
      const store = new ObservableStore({ leaves: { a: Box, b: Box, c: scriptable({}) }, atomic: [Money] })
      return store.actions
    }

    it('keeps it live in a command of the same leaf', () => {
      const { a } = setUp()
      a.run((draft) => a.grow(draft.rows[0]))
      expect(a.state.rows[0]).to.deep.equal({ n: 2 })
    })

    const wrappers = {
      itself: [(row) => row, (kept) => kept],
      'an array and an object': [(row) => [{ row }], (kept) => kept[0].row],
      'a Map': [(row) => new Map([[1, row]]), (kept) => kept.get(1)],
      'a Set': [(row) => new Set([row]), (kept) => [...kept][0]],
      'an instance': [(row) => new Item(row), (kept) => kept.count],
      'an Immutable value': [(row) => ImmutableMap({ a: List([{ row }]) }), (kept) => kept.get('a').first().row],
      'an Immutable value in plain data': [(row) => ({ list: List([row]) }), (kept) => kept.list.first()],
      'a Map in an Immutable value': [(row) => List([new Map([[1, row]])]), (kept) => kept.first().get(1)],
      "an error's cause": [(row) => new Error('failed', { cause: row }), (kept) => kept.cause],
      'an atomic instance': [(row) => new Money(1, row), (kept) => kept.note],
    }
    for (const [name, [wrap, unwrap]] of Object.entries<any>(wrappers)) {
      it(`leaves no draft in any leaf, given as ${name}`, () => {
        const { a, b, c } = setUp()
        a.run((draft) => {
          const row = draft.rows[0]
          row.n = 5
          b.keep(wrap(row))
          c.reduce(() => ({ kept: wrap(row) }))
          draft.kept = wrap(row)
        })
        for (const { state } of [a, b, c]) expect(unwrap(state.kept)).to.deep.equal({ n: 5 })
      })
    }

    it('is told where the draft could not be replaced with its value', () => {
      const strays: any[] = [
        (row) => ImmutableSet([row]),
        (row) => ImmutableMap([[row, 1]]),
        (row) => List([new Set([row])]),
      ]
      for (const stray of [...strays, (row) => List([Object.freeze({ row })]), (row) => Object.freeze({ row })]) {
        const { leaf } = storeOf({ row: {} }, { freeze: true })
        expectMistake(() => leaf.command((draft) => (draft.kept = stray(draft.row))), 'stray-draft', 'leaf.command')
        leaf.command((draft) => (draft.n = 1))
        expect(leaf.state).to.deep.equal({ row: {}, n: 1 })
      }
    })

    it('does not have the rows that another leaf already held searched for drafts', () => {
      let looks = 0
      const rows = Array.from({ length: 1000 }, () => new Proxy({}, { ownKeys: () => (looks++, []) }))
      const leaves = {
        outer: scriptable({}),
        inner: scriptable({ rows, map: new Map(rows.entries()), set: new Set(rows) }),
      }
      const { outer, inner } = new ObservableStore({ leaves, freeze: false }).actions
      const change = ({ rows, map, set }) => ({
        rows: rows.slice(1),
        map: new Map(map).set(5, {}),
        set: new Set(set).add({}),
      })
      outer.command(() => inner.reduce(change))
      expect([looks < 50, inner.state.rows.length]).to.deep.equal([true, 999])
    })

    it('gives another leaf a snapshot, and keeps its own draft live', () => {
      const { a, b } = setUp()
      a.run((draft) => {
        const rows = draft.rows.filter(() => true)
        b.keep(rows)
        rows[0].n = 9
      })
      expect([a.state.rows[0], b.state.kept[0]]).to.deep.equal([{ n: 9 }, { n: 1 }])
    })

    it('gives a reducer of its own leaf a snapshot', () => {
      const { leaf } = storeOf({ row: { n: 1 } })
      leaf.command((draft, self) => self.set({ moved: draft.row }))
      expect(leaf.state).to.deep.equal({ moved: { n: 1 } })
    })

    it('leaves no mutable copy of an Immutable state in another leaf', () => {
      const { map, other } = new ObservableStore({ leaves: { map: scriptable(ImmutableMap()), other: Box } }).actions
      map.command((draft) => {
        draft.set('n', 1)
        other.keep({ draft })
        draft.set('n', 2)
      })
      expect([other.state.kept.draft.get('n'), map.state.get('n')]).to.deep.equal([1, 2])
    })

    it('leaves no draft behind when the whole of it is nested in itself', () => {
      const { leaf } = storeOf({ n: 1 })
      leaf.command((draft) => (draft.self = [draft]))
      expect(leaf.state.self[0]).to.equal(leaf.state)
    })
  })
})
