import { inspect } from 'node:util'
import { runInNewContext } from 'node:vm'
import { createEntityAdapter } from '@reduxjs/toolkit'
import { expect } from 'chai'
import { List, Map as ImmutableMap } from 'immutable'
import { ActionCommand, ActionFactory, ANY, current, ObservableStore, valueLeaf } from 'leafdux'
import { collectConsole, development, expectMistake, thrownBy } from '../support/errors.js'
import { record, storeOf } from '../support/stores.js'

/** A leaf whose command gets arguments, and returns what its body returns. */
function leafOf(initial) {
  class Leaf extends ActionFactory.of<any>(initial) {
    @ActionCommand() run(body, ...args) {
      return body(this.draft, ...args)
    }
  }
  return new ObservableStore({ leaves: { leaf: Leaf } }).actions.leaf
}

/** Runs the work twice, and expects one warning that matches, in development. */
async function expectWarning(work, pattern?: RegExp) {
  const warnings = (await collectConsole('warn', () => (work(), work()))).map(([text]) => text)
  expect(warnings).to.have.length(development && pattern ? 1 : 0)
  if (development && pattern) expect(warnings[0]).to.match(pattern)
}

const rows = () => [{ id: 1 }, { id: 2 }, { id: 3 }]

describe('a draft and its original', () => {
  it('are the same to the searches of an array, whatever has been read or moved', () => {
    const leaf = leafOf({ rows: rows() })
    leaf.run((draft, row) => {
      const found = () =>
        [row, draft.rows.find(({ id }) => id === 1)].map((each) => [
          draft.rows.indexOf(each),
          draft.rows.lastIndexOf(each),
          draft.rows.includes(each),
        ])
      expect(draft.rows.indexOf(row)).to.equal(0)
      expect(found()).to.deep.equal([
        [0, 0, true],
        [0, 0, true],
      ])
      draft.rows.reverse()
      expect(found()).to.deep.equal([
        [2, 2, true],
        [2, 2, true],
      ])
      draft.rows.reverse().splice(draft.rows.indexOf(row), 1)
    }, leaf.state.rows[0])
    expect(leaf.state.rows).to.deep.equal([{ id: 2 }, { id: 3 }])
  })

  it("are the same to a Set's members and a Map's keys", () => {
    const [a, b, c] = rows()
    const leaf = leafOf({ rows: [a, b, c], picked: new Set([a, b]), notes: new Map([[a, 'old']]) })
    leaf.run(({ rows, picked, notes }) => {
      expect([
        picked.has(rows[0]),
        [...picked].every((row) => picked.has(row)),
        picked.has(a),
        notes.get(rows[0]),
      ]).to.deep.equal([true, true, true, 'old'])
      picked.add(rows[0]).add(rows[2]).add(c).delete(b)
      notes.set(rows[0], 'new').set(rows[1], 'first').set(b, 'second')
    })
    expect([...leaf.state.picked]).to.have.ordered.members([a, c])
    expect([...leaf.state.notes].flat()).to.have.ordered.members([a, 'new', b, 'second'])
  })

  it('differ to ===, of which development warns where a search finds nothing', async () => {
    const searches = [
      (draft, row) => void (draft.rows = draft.rows.filter((each) => each !== row)),
      (draft, row) => void draft.rows.findIndex((each) => each === row),
      (draft, row) => void draft.rows.some((each) => [row].includes(each)),
      (draft, row) => void (draft.rows = draft.rows.map((each) => (each === row ? { id: 0 } : each))),
      (draft, row) => void (draft.rows = draft.rows.filter((each) => each.id > 0 && row !== each)),
      (draft, row) =>
        draft.rows.forEach(function (each) {
          if (each === row) each.id = 0
        }),
    ]
    for (const search of searches) {
      const leaf = leafOf({ rows: rows() })
      await expectWarning(
        () => leaf.run(search, leaf.state.rows[1]),
        /leaf\.run searched this\.draft\.rows.*Compare ids/,
      )
    }
    const leaf = leafOf({ rows: rows() })
    await expectWarning(() => {
      leaf.run((draft, row) => void draft.rows.filter((each) => each.id === row.id + 9), leaf.state.rows[1])
      leaf.run((draft) => void draft.rows.filter((each) => each !== null), leaf.state.rows[1])
      leaf.run((draft, row) => void draft.rows.filter((each) => each !== row), { id: 9 })
    })
  })

  it('draw no warning where a callback compares something else, or a draft that it holds', async () => {
    const harmless = [
      (draft, row) => void draft.rows.map((each, index) => (index === 1 ? row : each)),
      (draft, row) => void draft.rows.map((each) => (row.id === each?.id ? row : each)),
      (draft) => void draft.rows.map((each) => typeof each === 'object' && undefined !== each && each !== 'none'),
      (draft, row) => {
        const held = draft.rows[draft.rows.indexOf(row)]
        expect(draft.rows.map((each) => each === held)).to.deep.equal([false, true, false])
      },
    ]
    for (const body of harmless) {
      const leaf = leafOf({ rows: rows() })
      await expectWarning(() => leaf.run(body, leaf.state.rows[1]))
    }
  })
})

describe('a draft', () => {
  it('searches what was put at a key once, however often that key was written', () => {
    const looksAfter = (writes, initial, write) => {
      let looks = 0
      const inserted = new Proxy({ id: 1 }, { ownKeys: (row) => (looks++, Reflect.ownKeys(row)) })
      storeOf(initial, { freeze: false }).leaf.command((draft) => {
        for (let count = 1; count < writes; count++) write(draft, count)
        write(draft, inserted)
      })
      return looks
    }
    const writers = [
      [{ at: 0 }, (draft, value) => (draft.at = value)],
      [[0], (draft, value) => (draft[0] = value)],
      [new Map(), (draft, value) => draft.set('at', value)],
    ]
    for (const [initial, write] of writers) {
      expect(looksAfter(50, initial, write))
        .to.equal(looksAfter(1, initial, write))
        .and.be.above(0)
    }
  })

  it('is warned of where a typed key leads to what every object inherits', async () => {
    for (const tag of ['constructor', 'valueOf']) {
      const leaf = leafOf({ tags: {} })
      await expectWarning(
        () => {
          leaf.run((draft) => void ((draft.tags[tag] ??= {}).typed = true))
          delete {}[tag].typed
        },
        new RegExp(`wrote into this.draft.tags.${tag}.*in a Map`),
      )
    }
    const leaf = leafOf({ tags: {} })
    await expectWarning(() => leaf.run((draft) => void expect(draft.tags.constructor).to.equal(Object)))
  })

  it('makes no draft of the rows that it only moves, and drafts them when they are read', () => {
    let looks = 0
    const watched = Array.from(
      { length: 100 },
      (_, id) => new Proxy({ id }, { getPrototypeOf: (row) => (looks++, Reflect.getPrototypeOf(row)) }),
    )
    const { leaf } = storeOf(watched, { freeze: false })
    leaf.command((draft) => {
      draft.push(draft.shift())
      draft.unshift(draft.pop())
      draft.splice(50, 0, { id: -1 })
      draft.reverse().sort((a, b) => a.id - b.id)
      expect(looks).to.be.below(5)
      draft[10].id = 'changed'
    })
    expect([leaf.state[10].id, watched[9]!.id]).to.deep.equal(['changed', 9])
  })

  it('changes nothing by a sort or a splice that leaves all in place', () => {
    const leaf = leafOf(rows())
    const before = leaf.state
    leaf.run((draft) => draft.sort((a, b) => a.id - b.id).splice(1, 1, draft[1]))
    leaf.run((draft) => draft.splice(9, 1))
    expect(leaf.state).to.equal(before)
  })

  it('replaces a Date that is changed through it, wherever that is, and leaves the earlier one as it was', () => {
    const date = () => new Date(0)
    const initial = { due: date(), read: date(), list: [date()], map: new Map([['a', date()]]), set: new Set([date()]) }
    const datesOf = ({ due, list, map, set }) => [due, list.at(-1), map.get('a'), [...set][0]]
    const years = (state) => datesOf(state).map((each) => each.getUTCFullYear())
    const { leaf } = storeOf(initial)
    thrownBy(() => leaf.command((draft) => (draft.due.setUTCFullYear(1999), expect.fail())))
    leaf.command((draft, self) => {
      const dates = datesOf(draft)
      draft.list.unshift(draft.read)
      for (const each of dates) each.setUTCFullYear(2000)
      const snapshot = self.state
      for (const each of dates) each.setUTCFullYear(each.getUTCFullYear() + 1)
      expect(years(snapshot)).to.deep.equal([2000, 2000, 2000, 2000])
    })
    expect([years(leaf.state), years(initial)]).to.deep.equal([Array(4).fill(2001), Array(4).fill(1970)])
    expect(leaf.state.read).to.equal(initial.read)
  })

  it('keeps a changed Date whose holder is copied, and leaves it out of a snapshot from before', () => {
    const initial = { rows: [{ due: new Date(0) }], log: [] }
    const { leaf } = storeOf(initial)
    leaf.command((draft, self) => {
      draft.log.push(self.state.rows[0])
      draft.rows = draft.rows.map((row) => (row.due.setUTCFullYear(2000), { ...row, late: true }))
    })
    const rows = [leaf.state.rows[0], leaf.state.log[0], initial.rows[0]]
    expect(rows.map(({ due }) => due.getUTCFullYear())).to.deep.equal([2000, 1970, 1970])
  })

  it('finds a row in what filter or slice made of it, and by a snapshot', () => {
    const { leaf } = storeOf({ rows: rows(), picked: new Set([{ id: 0 }]) })
    const [first] = leaf.state.rows
    leaf.command((draft, self) => {
      draft.rows[1].id = 20
      expect([draft.rows.indexOf(self.state.rows[1]), draft.rows.slice(0, 2).includes(first)]).to.deep.equal([1, true])
      for (const member of draft.picked) member.id++
      expect(draft.picked.delete([...self.state.picked][0])).to.equal(true)
      draft.rows = draft.rows.filter(({ id }) => id !== 3)
      draft.rows.splice(draft.rows.indexOf(first), 1)
    })
    expect([leaf.state.rows, Object.getOwnPropertyNames(leaf.state.rows)]).to.deep.equal([
      [{ id: 20 }],
      ['0', 'length'],
    ])
  })

  it("keeps an array's class through filter", () => {
    class Stack extends Array {}
    const { leaf } = storeOf({ stack: Stack.from([1, 2]) })
    leaf.command((draft) => (draft.stack = draft.stack.filter((n) => n > 1)))
    expect(leaf.state.stack).to.be.instanceOf(Stack).and.have.members([2])
  })

  it('is made of the Maps, Sets and arrays of another realm', () => {
    const initial = runInNewContext("({ map: new Map([['a', 1]]), set: new Set([1]), list: [{}, {}] })")
    const { leaf } = storeOf(initial)
    leaf.command(({ map, set, list }) => [map.set('a', 2), set.add(2), list.splice(list.indexOf(initial.list[0]), 1)])
    const read = ({ map, set, list }) => [map.get('a'), set.size, list.indexOf(initial.list[1])]
    expect([read(leaf.state), read(initial)]).to.deep.equal([
      [2, 2, 0],
      [1, 1, 1],
    ])
  })

  it("keeps a subclass's entries, fields and methods, and runs no constructor", () => {
    let constructed = 0
    class Recent extends Map<string, { n: number }> {
      evicted: string[] = []
      constructor(public limit: number) {
        super()
        constructed++
      }
      override set(key, value) {
        super.set(key, value)
        if (this.size > this.limit) super.delete(this.evicted[this.evicted.push([...super.keys()][0]!) - 1]!)
        return this
      }
      newest() {
        return [...super.values()].at(-1)
      }
    }
    const initial = new Recent(3).set('a', { n: 0 }).set('b', { n: 0 })
    const { leaf } = storeOf(initial)
    leaf.command((draft) => draft.newest())
    expect(leaf.state).to.equal(initial)
    leaf.command((draft) => (draft.newest().n++, draft.set('c', { n: 5 })))
    expect([...leaf.state].flat()).to.deep.equal(['a', { n: 0 }, 'b', { n: 1 }, 'c', { n: 5 }])
    leaf.command((draft) => draft.set('d', draft.get('b')))
    expect([
      leaf.state instanceof Recent,
      leaf.state.limit,
      leaf.state.evicted,
      leaf.state.get('d'),
      constructed,
    ]).to.deep.equal([true, 3, ['a'], { n: 1 }, 1])
    expect([initial.size, initial.get('b'), initial.evicted]).to.deep.equal([2, { n: 0 }, []])
  })

  it('keeps own getters and setters, and runs them on itself', () => {
    const { leaf } = storeOf({
      items: [] as number[],
      get count() {
        return this.items.length
      },
      set last(item: number) {
        this.items.push(item)
      },
    })
    leaf.command((draft) => draft.items.push(draft.count))
    leaf.command((draft) => (draft.last = draft.count))
    expect([leaf.state.count, leaf.state.items]).to.deep.equal([2, [0, 1]])
  })

  it('takes __proto__ as a key like any other', () => {
    const { leaf } = storeOf({})
    const tag = '__proto__'
    for (const id of ['a', 'b']) leaf.command((draft) => ((draft[tag] ??= {})[id] = true))
    expect([Object.entries(leaf.state), Object.getPrototypeOf(leaf.state), 'a' in {}]).to.deep.equal([
      [[tag, { a: true, b: true }]],
      Object.prototype,
      false,
    ])
  })

  it('stores a value of any depth, and can be written to at any depth', () => {
    const bottomOf = (value) => {
      while (value.next) value = value.next
      return value
    }
    const { leaf } = storeOf({ row: { n: 1 } })
    leaf.command((draft, self) => {
      let chain: object = { row: draft.row }
      for (let depth = 0; depth < 10_000; depth++) chain = { next: chain }
      draft.next = chain
      expect(bottomOf(self.state).row).to.equal(self.state.row)
    })
    leaf.command((draft) => bottomOf(draft).row.n++)
    expect([bottomOf(leaf.state).row, leaf.state.row]).to.deep.equal([{ n: 2 }, { n: 1 }])
  })

  it('has a snapshot in current, and is logged as its state', () => {
    const state = { list: [{ n: 1 }], map: new Map([[1, 2]]) }
    storeOf(state).leaf.command((draft) => {
      expect(current(draft)).to.equal(state)
      draft.list[0].n = 2
      const snapshot = current(draft.list)
      draft.list[0].n = 3
      expect([snapshot, current(5), current(state) === state]).to.deep.equal([[{ n: 2 }], 5, true])
      expect([draft, draft.list, draft.map].map((each) => inspect(each))).to.deep.equal([
        '{ list: [ { n: 3 } ], map: Map(1) { 1 => 2 } }',
        '[ { n: 3 } ]',
        'Map(1) { 1 => 2 }',
      ])
    })
    storeOf(List([1])).leaf.command((draft) =>
      expect([current(draft.push(2)), draft.push(3)].map(({ size }) => size)).to.deep.equal([2, 3]),
    )
  })

  it('reaches another store as a snapshot, by any way in', () => {
    const { leaf } = storeOf({ row: { n: 0 } })
    const ways = [
      (other, row) => other.leaf.set({ row }),
      (other, row) => other.leaf.reduce(() => ({ row })),
      (other, row) => other.leaf.command((draft) => (draft.row = row)),
      (other, row) => other.store.load({ leaf: { row } }),
    ]
    for (const way of ways) {
      const other = storeOf({})
      leaf.command((draft) => [(draft.row.n = 1), way(other, draft.row), (draft.row.n = 2)])
      expect(other.leaf.state).to.deep.equal({ row: { n: 1 } })
    }
  })

  it('cannot be frozen, nor used after its command', () => {
    for (const initial of [{ n: 1 }, [1], new Map(), new Set(), ImmutableMap({ n: 1 })]) {
      const { leaf } = storeOf(initial)
      let kept
      leaf.command((draft) => (kept = draft))
      for (const use of [
        () => kept.set('n', 2),
        () => kept.size.toFixed(kept.has(1)),
        () => leaf.command((draft) => (draft.set ?? Reflect.set.bind(null, draft)).call(draft, 'n', kept.toString())),
      ]) {
        expectMistake(use, 'stale-draft', 'leaf.command')
      }
      expect(leaf.state).to.equal(initial)
    }
    let ended
    storeOf({}).leaf.command((draft) => (ended = draft))
    expect(inspect(ended)).to.include('ended')
    expectMistake(() => storeOf({}).leaf.command(Object.freeze), 'frozen-draft', 'leaf.command')
  })

  it('is not left in a value that is not drafted', async () => {
    const { leaf } = storeOf({ error: new Error(), row: {} })
    leaf.command((draft) => (draft.error.row = draft.row))
    expect(leaf.state.error.row).to.equal(leaf.state.row)
  })

  it('tells observers of a large container just what a scan would', () => {
    const entries = Array.from({ length: 200 }, (_, n) => [n, { n }] as const)
    const edits = {
      array: [
        entries.map(([, row]) => row),
        (draft) => [draft[150].n++, draft[7], draft[3].n++, draft.pop(), (draft[9] = undefined)],
      ],
      object: [
        Object.fromEntries(entries),
        (draft) => [draft[150].n++, draft[7], delete draft[1], draft[3].n++, (draft.new = 1)],
      ],
      map: [
        new Map(entries),
        (draft) => [draft.get(150).n++, draft.get(7), draft.delete(1), draft.get(3).n++, draft.set('new', 1)],
      ],
    } as const
    for (const [initial, edit] of Object.values(edits)) {
      const listen = ({ store }) =>
        [['leaf', ANY], 'leaf.new', 'leaf.3', ['leaf', '3'], ...entries.map(([n]) => ['leaf', n])].map((path) =>
          record(store, path),
        )
      const [drafted, scanned] = [storeOf(initial), storeOf(initial)]
      const heard = [drafted, scanned].map(listen)
      drafted.leaf.command(edit)
      const { state } = drafted.leaf
      scanned.leaf.set(state instanceof Map ? new Map(state) : Array.isArray(state) ? [...state] : { ...state })
      expect(heard[0]).to.deep.equal(heard[1])
      expect(heard[0]![0]).to.have.length(4)
    }
  })

  it('spares those observers the scan', () => {
    let reads = 0
    const rows = Array.from({ length: 200 }, (_, n) => ({ n }))
    const { store, leaf } = storeOf(new Proxy(rows, { get: (target, key) => (reads++, target[key]) }), {
      freeze: false,
    })
    store.onCommit(() => (reads = 0))
    const heard = record(store, ['leaf', ANY])
    leaf.command((draft) => draft[5].n++)
    expect([heard.length, reads < 30]).to.deep.equal([1, true])
  })
})

describe('a command', () => {
  it('that returns a new state, and has written nothing, is refused', () => {
    const returns = [
      [rows(), (draft) => draft.filter(({ id }) => id > 1)],
      [{ rows: rows() }, (draft) => ({ ...draft, rows: [] })],
      [{ rows: rows() }, (draft) => draft.rows.slice(1)],
      [List([1, 2]), (draft) => draft.filter((n) => n > 1)],
    ]
    for (const [initial, body] of returns)
      expectMistake(() => leafOf(initial).run(body), 'command-returned-value', 'leaf.run')
  })

  it('may return the empty list of a helper that found nothing to do', () => {
    expectMistake(() => leafOf(rows()).run((draft) => draft.filter(() => false)), 'command-returned-value')
    leafOf([]).run((draft) => draft.map((row) => (row.done = true)))
  })

  it('is warned in development of what it changed in place', async () => {
    class Cart {
      count = 0
      items: number[] = []
      get [Symbol.toStringTag]() {
        return 'Cart'
      }
    }
    const changes = [
      [new Uint8Array(4), (value) => value[0]++],
      [new Cart(), (value) => value.count++],
      [new Cart(), (value) => value.items.push(1)],
      [Object.assign(new Cart(), { items: [{ n: 0 }] }), (value) => value.items[0].n++],
      [new URLSearchParams(), (value) => value.append('a', 'b')],
    ] as const
    for (const [value, change] of changes) {
      const leaf = leafOf({ a: [value] })
      await expectWarning(() => leaf.run((draft) => Boolean(draft.a[0])))
      await expectWarning(
        () => leaf.run((draft) => Boolean(change(draft.a[0]))),
        /leaf\.run changed this\.draft\.a\.0 in place.*Replace it/,
      )
    }
  })

  it('is warned in development of a state class with arrow-function members', async () => {
    class Basket {
      items: number[] = []
      format = (n: number) => `${n}`
      count = () => this.items.length
    }
    const leaf = leafOf({ basket: new Basket() })
    await expectWarning(
      () => leaf.run((draft) => draft.basket.items.push(1)),
      /this\.draft\.basket, whose member "count".*Make it a method/,
    )
  })

  it("is told when it hands its draft to one of Toolkit's helpers, and can use them on a snapshot", async () => {
    const adapter = createEntityAdapter<{ id: number; n: number }>()
    const leaf = leafOf({ rows: adapter.addOne(adapter.getInitialState(), { id: 1, n: 0 }) })
    const attempt = (helper) => () => {
      try {
        leaf.run((draft) => void helper(draft.rows))
      } catch (error) {
        expect(error).to.include({ code: 'frozen-draft' })
      }
    }
    await expectWarning(
      attempt((draft) => adapter.addOne(draft, { id: 2, n: 0 })),
      /this\.draft\.rows to a helper that is built on Immer.*@ActionReducer/,
    )
    attempt((draft) => adapter.updateOne(draft, { id: 1, changes: { n: 1 } }))()
    leaf.run((draft) => (draft.rows = adapter.addOne(current(draft.rows), { id: 2, n: 0 })))
    expect(leaf.state.rows.ids).to.deep.equal([1, 2])
  })
})

describe('a function as the initial state', () => {
  it('is called, once for each instance', () => {
    let calls = 0
    const Leaf = ActionFactory.of(() => ({ n: ++calls }))
    const store = new ObservableStore({
      leaves: {
        a: Leaf,
        b: Leaf,
        c: valueLeaf(function () {
          return 'text'
        }),
      },
    })
    store.reset()
    expect(store.getState()).to.deep.equal({ a: { n: 1 }, b: { n: 2 }, c: 'text' })
  })
})
