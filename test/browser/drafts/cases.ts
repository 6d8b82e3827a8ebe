// What drafts do that depends on the engine. This file is the page's script, and `drafts.browser.ts` runs each case there.

import { expect } from 'chai'
import fc from 'fast-check'
import { ActionCommand, ActionFactory, current, ObservableStore } from 'leafdux'
import { query } from 'leafdux/query'

const development = process.env.NODE_ENV !== 'production'

function leafOf(initial) {
  class Leaf extends ActionFactory.of<any>(initial) {
    @ActionCommand() run(body: (draft: any, ...args: any[]) => unknown, ...args: unknown[]) {
      body(this.draft, ...args)
    }
  }
  return new ObservableStore({ leaves: { leaf: Leaf } }).actions.leaf
}

const rows = () => Array.from({ length: 5 }, (_, id) => ({ id, n: 0 }))
const idsIn = (result) => (typeof result === 'boolean' ? result : [...result].map(({ id }) => id))
const setMethods = [
  'union',
  'intersection',
  'difference',
  'symmetricDifference',
  'isSubsetOf',
  'isSupersetOf',
  'isDisjointFrom',
]

/** The ways in which a command can have two Sets meet. `b` is the same members as `draft.b`, passed in. */
const meetings = {
  'a draft and a plain Set': (draft, b) => [draft.a, b],
  'a draft that has been read and a plain Set': (draft, b) => (idsIn(draft.a), [draft.a, b]),
  'two drafts': (draft) => [draft.a, draft.b],
  'a draft and a plain Set of drafts': (draft) => [draft.a, new Set(draft.b)],
  "a draft and a Map's keys": (draft, b) => [draft.a, new Map(b.entries())],
  'a plain Set and a draft': (draft, _b, a) => [a, draft.b],
  'a result and a plain Set': (draft, b) => [draft.a.union(new Set()), b],
}

const setCases = Object.entries(meetings).map(([name, meet]) => [
  `gives what plain Sets give, for each Set method, with ${name}`,
  () => {
    const places = fc.shuffledSubarray([0, 1, 2, 3, 4])
    const property = fc.property(fc.constantFrom(...setMethods), places, places, (method, ...chosen) => {
      const all = rows()
      const [a, b] = chosen.map((ids) => new Set(ids.map((id) => all[id])))
      const expected = idsIn(a![method](b))
      const leaf = leafOf({ a, b })
      const before = leaf.state
      leaf.run((draft) => {
        const [receiver, argument] = meet(draft, b, a)
        expect(idsIn(receiver[method](argument))).to.deep.equal(expected)
      })
      expect(leaf.state).to.equal(before)
    })
    fc.assert(property, { seed: 1, numRuns: 300 })
  },
])

const frozenWrites = {
  push: (state) => state.list.push(1),
  pop: (state) => state.list.pop(),
  splice: (state) => state.list.splice(0, 1),
  unshift: (state) => state.list.unshift(1),
  sort: (state) => state.list.sort((a, b) => a - b),
  'a new length': (state) => (state.list.length = 0),
  delete: (state) => delete state.list,
  'an assignment': (state) => (state.list = []),
  'a new key': (state) => (state.other = 1),
  defineProperty: (state) => Object.defineProperty(state, 'list', { value: 1 }),
}

export const cases: Record<string, () => void> = {
  ...Object.fromEntries(setCases),

  'keeps a resulting Set in the state, with the writes to its members'() {
    const all = rows()
    const leaf = leafOf({ all: new Set(all), left: new Set() })
    leaf.run((draft) => {
      draft.left = draft.all.difference(new Set(all.slice(2)))
      expect(draft.left.has(all[0])).to.equal(true)
      for (const row of draft.left) if (row.id === 1) row.n++
    })
    const [first, second] = leaf.state.left
    expect([first === all[0], second, leaf.state.all.has(second)]).to.deep.equal([true, { id: 1, n: 1 }, true])
  },

  "warns where a plain Set's method meets members that have been drafted"() {
    const all = rows()
    const leaf = leafOf(new Set(all))
    const { warn } = console
    const warnings: string[] = []
    console.warn = (text) => warnings.push(text)
    leaf.run((draft, given) => (idsIn(draft), given.isSupersetOf(draft)), new Set(all))
    console.warn = warn
    expect(warnings.map((text) => text.includes('Call the method on the draft'))).to.deep.equal(
      development ? [true] : [],
    )
  },

  'inserts with getOrInsert and getOrInsertComputed, and gives drafts of what is there'() {
    const leaf = leafOf(new Map([['a', { n: 0 }]]))
    const before = leaf.state
    leaf.run((draft) => draft.getOrInsertComputed('a', () => expect.fail()))
    expect(leaf.state).to.equal(before)
    leaf.run((draft) => {
      for (const key of ['a', 'b', 'b']) draft.getOrInsert(key, { n: 0 }).n++
      draft.getOrInsertComputed('c', (key) => ({ n: key.length })).n++
      expect(current(draft).size).to.equal(3)
    })
    expect([...leaf.state.values(), before.get('a')].map(({ n }) => n)).to.deep.equal([1, 2, 2, 0])
  },

  'drafts no other entry for getOrInsert'() {
    let looks = 0
    const watched = new Proxy({}, { getPrototypeOf: () => (looks++, Object.prototype) })
    const leaf = leafOf(new Map([['watched', watched]]))
    looks = 0
    leaf.run((draft) => draft.getOrInsert('a', 1))
    expect([looks, leaf.state.get('a')]).to.deep.equal([0, 1])
  },

  "refuses getOrInsert on a committed Map, and on a query's result, in development"() {
    const groups = query<{ id: number }>()
      .groupBy(({ id }) => id)
      .count()(rows())
    for (const map of [leafOf(new Map()).state, groups]) {
      for (const write of [() => map.getOrInsert('a', 1), () => map.getOrInsertComputed('b', () => 1)]) {
        if (development) expect(write).to.throw('Cannot change')
        else expect(write()).to.equal(1)
      }
    }
  },

  'finds an original in the arrays that are made from a draft'() {
    const all = rows()
    leafOf(all).run((draft) => {
      const made = [draft.with(0, {}), draft.toSpliced(0, 1, {}), draft.toReversed().toReversed(), draft.flat()]
      expect(made.map((array) => array.indexOf(all[1]))).to.deep.equal([1, 1, 1, 1])
    })
  },

  'explains a write to frozen state, in development'() {
    for (const [name, write] of Object.entries(frozenWrites)) {
      const leaf = leafOf({ list: [2, 1] })
      const run = () => leaf.run(() => write(leaf.state))
      if (development) expect(run, name).to.throw('Write through this.draft')
      else expect(run, name).to.not.throw()
    }
  },

  'explains the use of a copy that lacks its #private state, in development'() {
    class Secret {
      #value = 0
      #method() {}
      get() {
        return this.#value
      }
      set() {
        this.#value = 1
      }
      call() {
        this.#method()
      }
    }
    for (const name of ['get', 'set', 'call']) {
      const run = () => leafOf({ secret: new Secret() }).run((draft) => draft.secret[name]())
      expect(run, name).to.throw(TypeError, development ? '"atomic" option' : '')
    }
  },
}

Object.assign(globalThis, { cases })
