import { expect } from 'chai'
import { ActionFactory, ActionReducer, ObservableStore, storeActions, valueLeaf } from 'leafdux'
import { expectMistake } from '../support/errors.js'
import { actionLog, Counter, record, scriptable } from '../support/stores.js'

const ticks = (count = 0, { type }) => (type === 'tick' ? count + 1 : count)

function setUp(options = {}) {
  const log = actionLog()
  const leaves = { a: Counter, b: Counter }
  const store: any = new ObservableStore({ leaves, reducers: { ticks }, middleware: [log.middleware], ...options })
  return { store, log }
}

describe('the store', () => {
  it('has a plain root of its leaves and reducers, with preloaded state where there is some', () => {
    const { store } = setUp({ state: { b: { count: 5 }, ticks: 2 } })
    expect(store.getState()).to.deep.equal({ a: { count: 0 }, b: { count: 5 }, ticks: 2 })
    expect(Object.getPrototypeOf(store.getState())).to.equal(Object.prototype)
    expect([store.initial('b'), store.initial('ticks'), store.initial('none')]).to.eql([{ count: 0 }, 0, undefined])
    expect(new ObservableStore().getState()).to.deep.equal({})
  })

  it('stands on a Redux store, which checks actions as it always does', () => {
    const { store } = setUp()
    store.redux.dispatch({ type: 'tick' })
    expect(store.redux.getState()).to.equal(store.getState()).and.include({ ticks: 1 })
    expect(() => store.dispatch('tick')).to.throw(/plain objects|Redux error #7/)
  })

  it('has methods that all work detached', async () => {
    const { store } = setUp()
    const { getState, dispatch, subscribe, get, initial, observe, select, batch, mount, unmount, load, reset } = store
    const { status, cancel, settled, addMiddleware, reducer, replaceReducer } = store
    const calls: unknown[] = []
    const unsubscribe = subscribe(() => calls.push('subscriber'))
    observe('ticks', (count) => calls.push(count))()
    expect(batch(() => dispatch({ type: 'tick' }))).to.deep.equal({ type: 'tick' })
    unsubscribe()
    select('ticks').subscribe((count) => calls.push(count))
    addMiddleware(actionLog().middleware)
    mount('c', Counter)
    unmount('b')
    load({ c: { count: 3 } })
    reset('ticks')
    cancel()
    await settled()
    expect([calls, get('c.count'), initial('c'), status().count]).to.eql([['subscriber', 1, 0], 3, { count: 0 }, 0])
    expect(reducer(getState(), { type: 'tick' }).ticks).to.equal(1)
    expectMistake(() => replaceReducer(ticks), 'no-replace-reducer')
  })

  it('keeps the root for unknown actions and those that change nothing', () => {
    const { store } = setUp()
    const before = store.getState()
    store.dispatch({ type: 'unknown' })
    store.dispatch({ type: 'constructor' })
    store.dispatch({ type: '@@other' })
    store.actions.a.bump(0)
    store.load({ a: before.a })
    store.reset()
    store.mount('a', Counter)
    expect(store.getState()).to.equal(before)
  })

  it('has a pure reducer, which reads the root that it is given and leaves the store alone', () => {
    class Copier extends ActionFactory.of(0) {
      @ActionReducer() copy() {
        const { count } = this.peer(Counter).state
        return () => count
      }
    }
    const store = new ObservableStore({ leaves: { counter: Counter, copier: Copier }, state: { copier: 1 } })
    const heard = record(store, 'counter.count')
    expect(store.reducer(undefined, { type: 'x' })).to.deep.equal({ counter: { count: 0 }, copier: 0 })
    expect(store.reducer({ counter: { count: 7 }, copier: 0 }, { type: 'copier.copy' }).copier).to.equal(7)
    store.reducer(store.getState(), { type: 'counter.add', payload: [5] })
    store.actions.counter.add()
    expect([store.getState(), heard]).to.deep.equal([{ counter: { count: 1 }, copier: 1 }, [[1, 0]]])
  })

  it('reads no other leaf for an action, whether there is one or a thousand', () => {
    let reads = 0
    const watched = () =>
      new Proxy({ n: 0 }, { get: (target, key) => (reads++, target[key]), getPrototypeOf: () => (reads++, null) })
    const others = Object.fromEntries(Array.from({ length: 1000 }, (_, i) => [`l${i}`, scriptable(watched())]))
    const store = new ObservableStore({ leaves: { ...others, counter: Counter }, freeze: false })
    for (const key of Object.keys(others)) record(store, [key, 'n'])
    reads = 0
    store.actions.counter.add()
    expect([reads, store.getState().counter.count]).to.deep.equal([0, 1])
  })

  it('shares nothing with another store', () => {
    const [one, two] = [setUp(), setUp()]
    one.store.actions.a.add()
    expect([two.store.getState().a.count, two.log.actions]).to.deep.equal([0, []])
  })

  it('applies an enhancer inside its middleware', () => {
    const order: string[] = []
    const enhancer = (create) => (reducer, state) => {
      const inner = create(reducer, state)
      return { ...inner, dispatch: (action) => (order.push('enhancer'), inner.dispatch(action)) }
    }
    const middleware = () => (next) => (action) => (order.push('middleware'), next(action))
    setUp({ enhancer, middleware: [middleware] }).store.actions.a.add()
    expect(order).to.deep.equal(['middleware', 'enhancer'])
  })

  it('refuses options that make no sense', () => {
    const wrong = {
      leaves: 1,
      reducers: { r: 1 },
      state: [],
      middleware: () => {},
      enhancer: {},
      onError: 1,
      leafs: {},
    }
    for (const [name, value] of Object.entries({ ...wrong, atomic: [1], freeze: 'yes', devtools: 'on' })) {
      expectMistake(() => new ObservableStore({ [name]: value } as any), 'bad-option', name)
    }
    expectMistake(() => new ObservableStore({ leaves: { a: Counter }, reducers: { a: ticks } }), 'duplicate-key', 'a')
    expectMistake(() => new ObservableStore({ reducers: { r: () => undefined } }), 'bad-state', 'r')
    expectMistake(() => new ObservableStore({ leaves: { ['__proto__']: Counter } }), 'bad-key')
  })

  it('lets a failed construction leave its instances free to mount', () => {
    const counter = new Counter()
    expectMistake(() => new ObservableStore({ leaves: { counter, twice: counter } }), 'mounted-twice')
    expectMistake(() => new ObservableStore({ leaves: { counter, wrong: {} as any } }), 'bad-factory')
    new ObservableStore({ leaves: { counter } }).actions.counter.add()
    expect(counter.state.count).to.equal(1)
  })

  it('refuses a plain reducer that returns undefined', () => {
    const store = new ObservableStore({ reducers: { r: (state = 0, { type }) => (type === 'x' ? undefined : state) } })
    expectMistake(() => store.dispatch({ type: 'x' }), 'bad-state', 'r')
  })

  it('takes leaves and state named like the members of every object, and pollutes nothing', () => {
    const state = JSON.parse('{ "__proto__": { "polluted": 1 }, "toString": 3 }')
    const store: any = new ObservableStore({ leaves: { constructor: Counter, toString: valueLeaf(0) }, state })
    store.actions.constructor.add()
    store.load(JSON.parse('{ "__proto__": { "polluted": 2 } }'))
    store.actions.toString.set(4)
    expect(JSON.stringify(store.getState())).to.equal(
      '{"__proto__":{"polluted":2},"toString":4,"constructor":{"count":1}}',
    )
    expect([store.getState().polluted, ({} as any).polluted]).to.deep.equal([undefined, undefined])
  })

  describe('mount', () => {
    it('adds a leaf with one action, and returns the store', () => {
      const { store, log } = setUp()
      const heard = record(store, 'c.count')
      expect(store.mount('c', Counter)).to.equal(store)
      expect(log.actions).to.deep.equal([storeActions.mount('c')])
      store.actions.c.add()
      expect(heard.flat()).to.deep.equal([0, undefined, 1, 0])
    })

    it('gives a leaf the state that was waiting at its key', () => {
      const { store } = setUp({ state: { c: { count: 3 } } })
      store.load({ d: { count: 4 } })
      store.actions.a.add()
      store.mount('c', Counter).mount('d', Counter)
      expect([store.actions.c.state.count, store.actions.d.state.count]).to.deep.equal([3, 4])
    })

    it('swaps a factory and keeps the state, and references to the old one reach the new', () => {
      class Newer extends ActionFactory.of({ count: 100 }) {
        @ActionReducer() add() {
          return ({ count }) => ({ count: count + 10 })
        }
      }
      const { store } = setUp()
      const old = store.actions.a
      old.add()
      store.mount('a', Newer)
      store.actions.a.add()
      old.add()
      expect([store.actions.a.state.count, old.state.count, store.initial('a').count]).to.deep.equal([21, 21, 100])
      expectMistake(old.bump, 'not-mounted', 'a.bump')
    })

    it("changes nothing when the key is a reducer's, or the factory is wrong", () => {
      const { store, log } = setUp()
      expectMistake(() => store.mount('ticks', Counter), 'duplicate-key', 'ticks')
      expectMistake(() => store.mount('a', {}), 'bad-factory', 'a')
      expectMistake(() => store.mount('', Counter), 'bad-key')
      store.actions.a.add()
      expect(log.types()).to.deep.equal(['a.add'])
    })
  })

  it('is left as it was by a mount, a swap or an unmount whose action is refused', () => {
    const { store } = setUp()
    const { a } = store.actions
    const allow = store.addMiddleware(() => () => () => JSON.parse(''))
    for (const change of [
      () => store.mount('c', Counter),
      () => store.mount('a', valueLeaf(7)),
      () => store.unmount('a'),
      () => store.unmount('ticks'),
    ]) {
      expect(change).to.throw(SyntaxError)
    }
    allow()
    a.add()
    store.dispatch({ type: 'tick' })
    expect(store.getState()).to.deep.equal({ a: { count: 1 }, b: { count: 0 }, ticks: 1 })
    expect([store.actions.a === a, 'c' in store.actions, store.initial('a')]).to.deep.equal([true, false, { count: 0 }])
  })

  it('keeps a leaf whose mount was committed before a subscriber threw', () => {
    const { store } = setUp()
    store.subscribe(() => JSON.parse(''))
    expect(() => store.mount('c', Counter)).to.throw(SyntaxError)
    expect(store.actions.c.state).to.equal(store.getState().c)
  })

  describe('unmount', () => {
    it('removes a leaf and its state with one action', () => {
      const { store, log } = setUp()
      const { a } = store.actions
      const heard = record(store, 'a.count')
      store.unmount('a')
      expect(log.actions).to.deep.equal([storeActions.unmount('a')])
      store.dispatch({ type: 'a.add', payload: [] })
      store.actions.b.add()
      expect(store.getState()).to.have.keys('b', 'ticks')
      expect([Object.keys(store.actions), heard]).to.deep.equal([['b'], [[undefined, 0]]])
      expectMistake(a.add, 'not-mounted', 'a.add')
      expectMistake(() => store.unmount('a'), 'unknown-key', 'a')
    })

    it('frees the instance to be mounted again, from its initial state', () => {
      const { store } = setUp()
      const { a } = store.actions
      a.add()
      store.unmount('a')
      store.mount('again', a)
      a.add(5)
      expect(store.getState().again.count).to.equal(5)
    })

    it('removes a plain reducer too', () => {
      const { store } = setUp()
      store.unmount('ticks')
      store.dispatch({ type: 'tick' })
      expect(store.getState()).to.have.keys('a', 'b')
    })
  })

  describe('load', () => {
    it('replaces several states in one commit, with one action that names their keys', () => {
      const { store, log } = setUp()
      const heard = record(store, [])
      const state = { a: { count: 1 }, ticks: 9 }
      store.load(state)
      expect(store.getState().a).to.equal(state.a)
      expect([store.getState().ticks, heard.length]).to.deep.equal([9, 1])
      expect(log.actions).to.deep.equal([{ type: storeActions.load.type, payload: { keys: ['a', 'ticks'], state } }])
    })

    it('loads nothing if a part is wrong', () => {
      const { store } = setUp()
      expectMistake(() => store.load({ a: { count: 1 }, b: undefined }), 'bad-state', 'b')
      expectMistake(() => store.load('text'), 'bad-argument')
      expect(store.getState().a.count).to.equal(0)
    })
  })

  describe('reset', () => {
    const state = { a: { count: 1 }, b: { count: 2 }, ticks: 3, waiting: 4 }

    it('puts the given keys back to their initial, not their preloaded, state', () => {
      const { store, log } = setUp({ state })
      store.reset('a', 'ticks')
      expect(store.getState()).to.deep.equal({ ...state, a: { count: 0 }, ticks: 0 })
      expect(log.actions).to.deep.equal([storeActions.reset('a', 'ticks')])
    })

    it('with no keys resets everything and drops waiting state', () => {
      const { store, log } = setUp({ state })
      store.reset()
      expect(store.getState()).to.deep.equal({ a: { count: 0 }, b: { count: 0 }, ticks: 0 })
      expect(log.actions.map((action) => action.payload)).to.deep.equal([{ keys: ['a', 'b', 'ticks'], all: true }])
    })

    it('resets nothing if a key is unknown', () => {
      const { store } = setUp({ state })
      expectMistake(() => store.reset('a', 'typo'), 'unknown-key', 'typo')
      expect(store.getState()).to.deep.equal(state)
    })
  })

  describe('addMiddleware', () => {
    it('adds middleware after the fixed ones, until it is removed', () => {
      const { store, log } = setUp()
      const seen: unknown[] = []
      const middleware = (api) => (next) => (action) => {
        const result = next(action)
        seen.push([log.actions.length, api.getState().ticks])
        if (action.type === 'a.add') api.dispatch({ type: 'tick' })
        return result
      }
      const remove = store.addMiddleware(middleware)
      store.actions.a.add()
      remove()
      store.actions.a.add()
      expect(seen.flat()).to.deep.equal([1, 0, 2, 1])
      expectMistake(() => store.addMiddleware({}), 'bad-argument')
    })

    it('removes only its own addition of the same middleware', () => {
      const { store } = setUp()
      const { actions, middleware } = actionLog()
      const remove = store.addMiddleware(middleware)
      store.addMiddleware(middleware)
      remove()
      remove()
      store.actions.a.add()
      expect(actions).to.have.length(1)
    })
  })
})
