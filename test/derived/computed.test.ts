import { expect } from 'chai'
import { ActionCommand, ActionFactory, Computed, ObservableStore, shallowEqual, valueLeaf } from 'leafdux'
import { expectMistake, thrownBy } from '../support/errors.js'
import { Counter } from '../support/stores.js'

const Rate = valueLeaf(2)

class Cart extends ActionFactory.of({ prices: [1, 2], taxed: true }) {
  runs: string[] = []
  @Computed() get sum() {
    this.runs.push('sum')
    if (this.state.prices.includes(-1)) throw new RangeError('negative')
    return this.state.prices.reduce((a, b) => a + b, 0)
  }
  @Computed() get total() {
    this.runs.push('total')
    return { value: this.sum * (this.state.taxed ? this.peer(Rate).state : 1) }
  }
  @ActionCommand() edit(body) {
    body(this.draft)
  }
}

class Receipt extends ActionFactory.of(null) {
  @Computed() get text() {
    return `${this.peer(Cart).total.value}`
  }
}

const setUp = () => new ObservableStore({ leaves: { cart: Cart, rate: Rate, counter: Counter, receipt: Receipt } })

describe('a computed getter', () => {
  it('is cached while other leaves change and mount', () => {
    const store = setUp()
    const { cart, counter } = store.actions
    const total = cart.total
    counter.add()
    store.mount('more', Counter)
    expect(cart.total).to.equal(total)
    expect(cart.runs).to.deep.equal(['total', 'sum'])
  })

  it("follows its own leaf and a peer's, computing only what read them", () => {
    const { cart, rate } = setUp().actions
    expect(cart.total.value).to.equal(6)
    rate.set(3)
    expect(cart.total.value).to.equal(9)
    expect(cart.runs).to.deep.equal(['total', 'sum', 'total'])
    cart.edit((draft) => draft.prices.push(1))
    expect(cart.total.value).to.equal(12)
  })

  it('follows what a cached getter that it reads had read', () => {
    const { cart, rate, receipt } = setUp().actions
    cart.total
    expect(receipt.text).to.equal('6')
    rate.set(10)
    expect(receipt.text).to.equal('30')
  })

  it('stops following a leaf that it no longer reads', () => {
    const { cart, rate } = setUp().actions
    cart.total
    cart.edit((draft) => (draft.taxed = false))
    const total = cart.total
    rate.set(10)
    expect(cart.total).to.equal(total)
  })

  it('sees the changes made so far in a commit, and forgets them if that fails', () => {
    const { cart } = setUp().actions
    const error = thrownBy(() =>
      cart.edit((draft) => {
        draft.prices.push(10)
        throw new Error(`sum ${cart.sum}`)
      }),
    )
    expect([error.message, cart.sum]).to.deep.equal(['sum 13', 3])
  })

  it('caches nothing when it throws', () => {
    const { cart } = setUp().actions
    cart.sum
    cart.edit((draft) => draft.prices.push(-1))
    expect(() => cart.sum).to.throw(RangeError)
    expect(() => cart.sum).to.throw(RangeError)
    cart.edit((draft) => draft.prices.pop())
    expect(cart.sum).to.equal(3)
  })

  it('is computed anew after a hot swap of a peer, and an override is cached too', () => {
    class Discounted extends Cart {
      override get total() {
        return { value: super.total.value - 1 }
      }
    }
    const store = setUp()
    expect(store.actions.receipt.text).to.equal('6')
    store.mount('cart', Discounted)
    expect(store.actions.receipt.text).to.equal('5')
    expect(store.actions.cart.total).to.equal(store.actions.cart.total)
  })

  it('has a cache for each store', () => {
    const [one, two] = [setUp().actions, setUp().actions]
    one.rate.set(5)
    expect([one.cart.total.value, two.cart.total.value]).to.deep.equal([15, 6])
  })
})

describe('a computed getter with equals', () => {
  const Numbers = valueLeaf([1, 2])

  function storeWith(equals: (previous: number[], next: number[]) => boolean) {
    class Derived extends ActionFactory.of(null) {
      @Computed({ equals }) get even() {
        return this.peer(Numbers).state.filter((number) => number % 2 === 0)
      }
    }
    return new ObservableStore({ leaves: { numbers: Numbers, derived: Derived } }).actions
  }

  it('keeps its previous result while that holds, and no longer', () => {
    const { numbers, derived } = storeWith(shallowEqual)
    const even = derived.even
    numbers.set([2, 3])
    expect(derived.even).to.equal(even)
    numbers.set([2, 4])
    expect(derived.even).to.deep.equal([2, 4])
  })

  it('compares the kept result with each new one, once, and never the first', () => {
    const calls: number[][] = []
    const { numbers, derived } = storeWith(([previous], [next]) => {
      calls.push([previous!, next!])
      return next! - previous! < 4
    })
    const seen = [2, 4, 6].flatMap((number) => {
      numbers.set([number])
      return [...derived.even, ...derived.even]
    })
    expect(seen).to.deep.equal([2, 2, 2, 2, 6, 6])
    expect(calls.join(' ')).to.equal('2,4 2,6')
  })

  it('caches nothing when equals throws', () => {
    let broken = true
    const { numbers, derived } = storeWith(() => (broken ? expect.fail('broken') : false))
    derived.even
    numbers.set([4])
    expect(() => derived.even).to.throw('broken')
    broken = false
    expect(derived.even).to.deep.equal([4])
  })

  it('refuses options that it does not know', () => {
    expectMistake(() => Computed({ equal: shallowEqual } as any), 'bad-option', 'computed: equal')
    expectMistake(() => Computed({ equals: true } as any), 'bad-option', 'computed: equals')
    expectMistake(() => Computed(shallowEqual as any), 'bad-argument', 'computed')
  })
})
