// The production mode runs these with the classes minified for ES2020, where a #private field is a WeakMap.

import { expect } from 'chai'
import { ObservableStore, optimistic, valueLeaf } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { createHistory } from 'leafdux/history'
import { MemoryStorage, openValue } from '../addons/persist/fixtures.js'
import { rejectionOf } from '../support/errors.js'

const amounts = new WeakMap<object, number>()

class WithGetter {
  currency = 'EUR'
  #amount: number
  constructor(amount: number) {
    this.#amount = amount
  }
  get amount() {
    return this.#amount
  }
}

class WithMethod {
  currency = 'EUR'
  #amount: number
  constructor(amount: number) {
    this.#amount = amount
  }
  read() {
    return this.#amount
  }
}

class WithStatic {
  currency = 'EUR'
  constructor(amount: number) {
    amounts.set(this, amount)
  }
  static read(money: object) {
    return amounts.get(money)
  }
}

class Inheriting extends WithMethod {}

class Priced extends Map {
  #amount: number
  constructor(amount: number) {
    super()
    this.#amount = amount
  }
  read() {
    return this.#amount
  }
}

const kinds: Record<string, (amount: number) => object> = {
  'a #private field behind a getter': (amount) => new WithGetter(amount),
  'a #private field behind a method': (amount) => new WithMethod(amount),
  'an inherited #private field': (amount) => new Inheriting(amount),
  'a WeakMap': (amount) => new WithStatic(amount),
  'a #private field of a Map': (amount) => new Priced(amount),
  'a closure behind a getter': (amount) => ({
    currency: 'EUR',
    get amount() {
      return amount
    },
  }),
}

describe('a value that keeps its state', () => {
  for (const [kind, make] of Object.entries(kinds)) {
    describe(`in ${kind}`, () => {
      function createCart() {
        const first = make(1)
        const store = new ObservableStore({ leaves: { cart: valueLeaf({ price: first, note: '' }) } })
        const { cart } = store.actions
        return { store, cart, first, reprice: () => cart.update((state) => ({ ...state, price: make(2) })) }
      }

      it('is rolled back', async () => {
        const { store, cart, first, reprice } = createCart()
        const request = optimistic(store, reprice, () => Promise.reject(new Error('403')))
        cart.update((state) => ({ ...state, note: 'later' }))
        await rejectionOf(request)
        expect([cart.state.price === first, cart.state.note]).to.deep.equal([true, 'later'])
      })

      it('is restored by undo', () => {
        const { store, cart, first, reprice } = createCart()
        const history = createHistory(store, { leaves: ['cart'] })
        reprice()
        store.load({ cart: { ...cart.state, note: 'theirs' } }, { external: true })
        history.undo()
        expect([cart.state.price === first, cart.state.note]).to.deep.equal([true, 'theirs'])
      })
    })
  }
})

describe('rows of a class, when another tab saves', () => {
  class Row {
    id: number
    amount: number
    constructor(amount: number) {
      this.id = amount % 10
      this.amount = amount
    }
    read() {
      return this.amount
    }
  }
  const classes = {
    'an ordinary class': [Row, Row],
    'a class with #private state': [
      WithMethod,
      { class: WithMethod, encode: (row) => row.read(), decode: (amount) => new WithMethod(amount) },
    ],
  } as const

  for (const [name, [Class, entry]] of Object.entries(classes)) {
    it(`keep their identity unless they changed, for ${name}`, async () => {
      const storage = new MemoryStorage()
      const openTab = () => openValue(storage, {}, true, { codec: createCodec({ classes: { Row: entry as any } }) })
      const mine = openTab()
      mine.value.set({ a: new Class(1), b: new Class(2) })
      await mine.saved.flush()
      const { a } = mine.value.state
      const other = openTab()
      other.value.update((rows) => ({ ...rows, b: new Class(12) }))
      await other.saved.stop()
      await mine.saved.discardKept()
      expect([mine.value.state.a === a, mine.value.state.b.read()]).to.deep.equal([true, 12])
      await mine.saved.stop()
    })
  }
})
