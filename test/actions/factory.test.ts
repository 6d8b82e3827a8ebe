import { expect } from 'chai'
import { List, Map as ImmutableMap, Record } from 'immutable'
import { ActionCommand, ActionFactory, ActionReducer, ActionThunk, ObservableStore, valueLeaf } from 'leafdux'
import { expectMistake } from '../support/errors.js'
import { actionLog, Counter, storeOf } from '../support/stores.js'

describe('a factory', () => {
  it('dispatches { type, payload } for a decorated method, and returns nothing', () => {
    const { actions, middleware } = actionLog()
    const store = new ObservableStore({ leaves: { counter: Counter }, middleware: [middleware] })
    expect(store.actions.counter.add(2)).to.equal(undefined)
    expect(store.actions.counter.bump()).to.equal(undefined)
    expect(actions).to.deep.equal([
      { type: 'counter.add', payload: [2] },
      { type: 'counter.bump', payload: [] },
    ])
    expect(store.actions.counter.state).to.deep.equal({ count: 3 })
  })

  it('does the same for a hand-written action as for the call', () => {
    const store = new ObservableStore({ leaves: { counter: Counter } })
    store.dispatch({ type: 'counter.add', payload: [5] })
    store.dispatch({ type: 'counter.bump' })
    expect(store.getState()).to.deep.equal({ counter: { count: 6 } })
    expectMistake(() => store.dispatch({ type: 'counter.add', payload: 5 }), 'bad-action', 'counter.add')
  })

  it('constructs its initial state from a class', () => {
    class Point {
      x = 1
    }
    expect(storeOf(Point).leaf.state).to.be.instanceOf(Point).and.include({ x: 1 })
  })

  for (const initial of [0, '', false, null, [], new Map(), new Set(), List(), ImmutableMap(), Record({ a: 1 })()]) {
    it(`holds ${(initial as any)?.constructor.name ?? initial} as its state`, () => {
      expect(storeOf(initial).store.getState().leaf).to.equal(initial)
    })
  }

  it('refuses undefined as its state', () => {
    expectMistake(() => storeOf(undefined), 'bad-state')
  })

  it('keeps the class of its state through a spreading reducer', () => {
    class Cart {
      items = 1
      get double() {
        return this.items * 2
      }
    }
    const { leaf } = storeOf(Cart)
    leaf.reduce((cart) => ({ ...cart, items: 4 }))
    expect(leaf.state).to.be.instanceOf(Cart)
    expect(leaf.state.double).to.equal(8)
  })

  it('keeps the class that its state has now, which may not be the initial one', () => {
    class Idle {
      n = 0
    }
    class Busy extends Idle {}
    for (const initial of [new Idle(), null]) {
      const { leaf } = storeOf(initial)
      leaf.set(new Busy())
      leaf.reduce((state) => ({ ...state, n: 1 }))
      expect(leaf.state.constructor).to.equal(Busy)
      leaf.set({ unrelated: true })
      expect(leaf.state.constructor).to.equal(Object)
    }
  })

  it('refuses a spread Record, which holds none of its fields', () => {
    const { leaf } = storeOf(Record({ a: 1 })())
    expectMistake(() => leaf.reduce((record) => ({ ...record, a: 2 })), 'bad-state', 'leaf.reduce')
    expect(leaf.state.a).to.equal(1)
  })

  it('has methods that work detached, keep one identity, and get the real instance', async () => {
    class Secret extends ActionFactory.of(0) {
      readonly #step: number
      readonly captured = this.grow
      constructor(step: number) {
        super()
        this.#step = step
      }
      @ActionReducer() grow() {
        return (count) => count + this.#step
      }
      @ActionThunk() async later() {
        return this.#step
      }
      plain() {
        return this
      }
    }
    const secret = new Secret(3)
    const before = secret.grow
    const store = new ObservableStore({ leaves: { secret } })
    const { grow, later, plain, captured } = store.actions.secret
    grow()
    captured()
    expect(secret.state).to.equal(6)
    expect(await later()).to.equal(3)
    expect(plain()).to.equal(secret)
    expect(grow).to.equal(before).and.equal(captured)
  })

  it('can call its plain methods from its constructor', () => {
    class Early extends Counter {
      label = this.describe()
      describe() {
        return 'early'
      }
    }
    expect(new Early().label).to.equal('early')
  })

  it('leaves every other name to its subclasses', () => {
    const names = Object.getOwnPropertyNames(ActionFactory.prototype)
    expect(names).to.have.members(['constructor', 'state', 'draft', 'task', 'peer', 'leaf'])
    const store = new ObservableStore({ leaves: { bare: ActionFactory.of(0) } })
    expect(Reflect.ownKeys(store.actions.bare)).to.deep.equal([])
  })

  it('knows the key that it is mounted at', () => {
    expect(new ObservableStore({ leaves: { left: Counter } }).actions.left.leaf()).to.equal('left')
  })

  it('must be mounted at the key that its leaf() gives', () => {
    class Named extends Counter {
      override leaf() {
        return 'named'
      }
    }
    expect(new ObservableStore({ leaves: { named: Named } }).getState()).to.have.keys('named')
    expectMistake(() => new ObservableStore({ leaves: { other: Named } }), 'leaf-mismatch', 'other')
  })

  it('does not depend on the name of its class', () => {
    const [One, Two] = [1, 2].map((start) => Object.defineProperty(valueLeaf(start), 'name', { value: 'e' }))
    const store = new ObservableStore({ leaves: { one: One!, two: Two! } })
    store.actions.two.set(5)
    expect(store.getState()).to.deep.equal({ one: 1, two: 5 })
  })

  describe('subclass', () => {
    class Doubler extends Counter {
      override add(amount = 1) {
        return super.add(amount * 2)
      }
      override bump(amount = 1) {
        super.bump(amount)
        super.bump(amount)
      }
    }

    it("keeps its parent's kind of action, and super dispatches nothing", () => {
      const { types, middleware } = actionLog()
      const store = new ObservableStore({ leaves: { c: Doubler }, middleware: [middleware] })
      store.actions.c.add(1)
      store.actions.c.bump(10)
      expect(store.getState().c.count).to.equal(22)
      expect(types()).to.deep.equal(['c.add', 'c.bump'])
    })

    it("keeps its parent's options unless it is decorated itself", () => {
      class Listener extends Counter {
        @ActionCommand({ on: 'ping' }) heard() {
          this.draft.count += 1
        }
      }
      class Inherits extends Listener {
        override heard() {
          this.draft.count += 10
        }
      }
      class Redecorates extends Listener {
        @ActionCommand() override heard() {
          this.draft.count += 100
        }
      }
      const store = new ObservableStore({ leaves: { c: Redecorates, b: Inherits, a: Listener } })
      store.dispatch({ type: 'ping' })
      expect(store.getState()).to.deep.equal({ a: { count: 1 }, b: { count: 10 }, c: { count: 0 } })
    })

    it('changes neither its parent nor a sibling by being decorated', () => {
      class Parent extends Counter {
        act(): any {
          return 'plain'
        }
      }
      class Child extends Parent {
        @ActionCommand() override act() {
          this.draft.count = 7
        }
      }
      class Sibling extends Parent {}
      const { actions } = new ObservableStore({ leaves: { child: Child, parent: Parent, sibling: Sibling } })
      actions.child.act()
      expect([actions.child.state.count, actions.parent.act(), actions.sibling.act()]).to.eql([7, 'plain', 'plain'])
    })
  })

  describe('peer', () => {
    class Asker extends ActionFactory.of(0) {
      ask(factory) {
        return this.peer(factory)
      }
    }
    class Special extends Counter {}

    it('finds the one instance of a class or of its subclass, in its own store', () => {
      const stores = [1, 2].map(() => new ObservableStore({ leaves: { asker: Asker, special: Special } }))
      for (const { actions } of stores) expect(actions.asker.ask(Counter)).to.equal(actions.special)
    })

    it('is an error with none or two, as leaves come and go', () => {
      const store: any = new ObservableStore({ leaves: { asker: Asker } })
      const { ask } = store.actions.asker
      expectMistake(() => ask(Counter), 'no-peer', 'asker')
      expectMistake(() => ask(undefined), 'no-peer', 'asker')
      store.mount('one', Counter)
      expect(ask(Counter)).to.equal(store.actions.one)
      store.mount('two', Special)
      expectMistake(() => ask(Counter), 'two-peers', 'asker')
      store.unmount('one')
      expect(ask(Counter)).to.equal(store.actions.two)
    })
  })
})

describe('valueLeaf', () => {
  it('has the action set, and update, which calls it', () => {
    const { actions, middleware } = actionLog()
    const store = new ObservableStore({ leaves: { n: valueLeaf(1) }, middleware: [middleware] })
    store.actions.n.set(2)
    store.actions.n.update((n) => n * 5)
    expect(store.getState().n).to.equal(10)
    expect(actions.at(-1)).to.deep.equal({ type: 'n.set', payload: [10] })
  })

  it('refuses a value that validate answers false to', () => {
    const store = new ObservableStore({ leaves: { n: valueLeaf(1, { validate: (n) => n > 0 }) } })
    expectMistake(() => store.actions.n.set(-1), 'invalid-value', 'n.set')
    expectMistake(() => store.actions.n.update(() => 0), 'invalid-value', 'n.set')
    expect(store.getState().n).to.equal(1)
    expectMistake(() => valueLeaf(1, { validate: true } as any), 'bad-option', 'validate')
  })
})
