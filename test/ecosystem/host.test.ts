import { expect } from 'chai'
import { ActionCommand, ActionFactory, ObservableStore, storeActions } from 'leafdux'
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux'
import { from } from 'rxjs'
import { expectMistake, thrownBy } from '../support/errors.js'
import { Counter, heardAt, logTo, Profile, ProfileState } from './leaves.js'

const clicks = (state = 0, action) => (action.type === 'clicked' ? state + 1 : state)

class Echo extends ActionFactory.of({ heard: 0 }) {
  @ActionCommand({ on: 'clicked' })
  hear() {
    this.draft.heard++
  }
}

const leaves = { counter: Counter, profile: Profile, echo: Echo }

function hosted(
  { install = true, preloaded = undefined as any, hostMiddleware = [] as any[], ...options } = {} as any,
) {
  return new ObservableStore({
    leaves,
    at: 'app',
    host: (app, middleware) =>
      createStore(
        combineReducers({ clicks, app }),
        preloaded,
        applyMiddleware(...hostMiddleware, ...(install ? [middleware] : [])),
      ),
    ...(options as {}),
  })
}

describe('a store under a host', () => {
  for (const install of [true, false]) {
    describe(install ? 'that installs its middleware' : 'that leaves its middleware out', () => {
      it('keeps its state at its key, and reads it relative to that', () => {
        const store = hosted({ install })
        store.actions.counter.add(2)
        expect(store.redux.getState()).to.have.keys('clicks', 'app')
        expect(store.getState()).to.equal(store.redux.getState().app)
        expect(store.get('counter.count')).to.equal(2)
        expect(store.actions.counter.state).to.deep.equal({ count: 2 })
      })

      it("sends its actions through the host's middleware, once each", () => {
        const types = []
        const store = hosted({ install, hostMiddleware: [logTo(types)] })
        store.actions.counter.add(1)
        store.dispatch({ type: 'clicked' })
        expect(types).to.deep.equal(['counter.add', 'clicked'])
        expect(store.redux.getState().clicks).to.equal(1)
      })

      it("runs a method for the host's dispatch, and tells observers of it before that returns", () => {
        const store = hosted({ install })
        const calls: unknown[] = []
        store.observe('counter.count', (...args) => calls.push(args))
        const action = { type: 'counter.add', payload: [3] }
        store.redux.dispatch(action)
        expect(calls).to.deep.equal([[3, 0, { action, path: ['counter', 'count'], depth: 0, origin: 'local' }]])
      })

      it("lets a leaf listen to the host's actions", () => {
        const store = hosted({ install })
        const heard = heardAt(store, (state) => state.echo.heard)
        store.redux.dispatch({ type: 'clicked' })
        expect(heard).to.deep.equal([1])
      })

      it('keeps its root, and calls no observer, when only the rest of the host changes', () => {
        const store = hosted({ install, leaves: { counter: Counter } })
        const root = store.getState()
        const heard = heardAt(store, [])
        store.redux.dispatch({ type: 'clicked' })
        expect(store.redux.getState().clicks).to.equal(1)
        expect(store.getState()).to.equal(root)
        expect(heard).to.deep.equal([])
      })

      it('leaves the host as it was when an action throws, and gives the caller that error', () => {
        const store = hosted({ install })
        const before = store.redux.getState()
        const error = new Error('no')
        expect(thrownBy(() => store.actions.counter.fail(error))).to.equal(error)
        expect(store.redux.getState()).to.equal(before)
        store.actions.counter.add(1)
        expect(store.get('counter.count')).to.equal(1)
      })

      it("announces an observer's answer after the commit that it answers", () => {
        const store = hosted({ install })
        const calls: unknown[] = []
        store.observe('counter.count', (count) => count === 1 && store.actions.counter.add(10))
        store.observe('counter.count', (count, _, { depth }) => calls.push([count, depth]))
        store.actions.counter.add(1)
        expect(calls).to.deep.equal([
          [1, 0],
          [11, 1],
        ])
      })

      it('stops observers that answer each other for ever', () => {
        const errors: any[] = []
        const store = hosted({ install, onError: (error) => errors.push(error) })
        store.observe('echo.heard', () => store.redux.dispatch({ type: 'clicked' }))
        store.redux.dispatch({ type: 'clicked' })
        expect(errors.map(({ code }) => code)).to.deep.equal(['observer-loop'])
      })

      it("batches the host's actions with its own", () => {
        const store = hosted({ install })
        const heard = heardAt(store, (state) => `${state.counter.count} ${state.echo.heard}`)
        store.batch(() => {
          store.actions.counter.add(1)
          store.redux.dispatch({ type: 'clicked' })
        })
        expect(heard).to.deep.equal(['1 1'])
      })

      it('runs thunks through the host', async () => {
        const types = []
        const store = hosted({ install, hostMiddleware: [logTo(types)] })
        const result = store.actions.counter.fetch(4)
        expect(store.status().pending).to.equal(true)
        expect(await result).to.equal(4)
        expect(types).to.deep.equal(['counter.fetch/pending', 'counter.add', 'counter.fetch/fulfilled'])
      })

      it('mounts, loads, resets and unmounts inside its key only', () => {
        const store = hosted({ install, leaves: { counter: Counter } }).mount('late', Counter)
        store.redux.dispatch({ type: 'clicked' })
        store.load({ late: { count: 5 } })
        expect(store.redux.getState()).to.deep.equal({ clicks: 1, app: { counter: { count: 0 }, late: { count: 5 } } })
        store.reset()
        store.unmount('counter')
        expect(store.redux.getState()).to.deep.equal({ clicks: 1, app: { late: { count: 0 } } })
      })

      it('runs added middleware once for each of its own actions, until it is removed', () => {
        const types = []
        const store = hosted({ install })
        const remove = store.addMiddleware(logTo(types))
        store.actions.counter.add(1)
        store.dispatch({ type: 'clicked' })
        remove()
        store.actions.counter.add(1)
        expect(types).to.deep.equal(['counter.add', 'clicked'])
      })

      it(`${install ? 'shows' : 'cannot show'} added middleware the host's own dispatches`, () => {
        const types = []
        const store = hosted({ install })
        store.addMiddleware(logTo(types))
        store.redux.dispatch({ type: 'clicked' })
        expect(types).to.deep.equal(install ? ['clicked'] : [])
      })

      it('gives added middleware its own root, and a dispatch that starts from the top', () => {
        const types = []
        const store = hosted({ install, hostMiddleware: [logTo(types)] })
        store.addMiddleware(({ dispatch, getState }) => (next) => (action: any) => {
          if (action.type !== 'again') return next(action)
          return dispatch({ type: 'counter.add', payload: [getState().counter.count] })
        })
        store.actions.counter.add(2)
        store.dispatch({ type: 'again' })
        expect(store.get('counter.count')).to.equal(4)
        expect(types.filter((type) => type === 'counter.add')).to.have.length(2)
      })

      it('announces each commit when an earlier subscriber of the host answers it with a method', () => {
        const store = new ObservableStore({
          leaves,
          host(reducer, middleware) {
            const host = createStore(reducer, applyMiddleware(...(install ? [middleware] : [])))
            host.subscribe(() => host.getState().counter.count === 1 && answer())
            return host
          },
        })
        const answer = (): void => store.actions.counter.add(10)
        const heard = heardAt(store, 'counter.count')
        store.actions.counter.add(1)
        expect(heard).to.deep.equal([1, 11])
      })
    })
  }

  it('gives the host as `redux`, and is the whole of it without `at`', () => {
    let host
    const store = new ObservableStore({ leaves, host: (reducer) => (host = createStore(reducer)) })
    store.actions.counter.add(1)
    expect(store.redux).to.equal(host)
    expect(store.getState()).to.equal(host.getState())
    expect(host.getState().counter).to.deep.equal({ count: 1 })
  })

  it('works detached, and is an Observable of its own root', () => {
    const store = hosted()
    const { dispatch, getState, subscribe } = store
    const counts: number[] = []
    const roots: unknown[] = []
    const stop = subscribe(() => counts.push(getState().counter.count))
    from(store).subscribe((root) => roots.push(root))
    dispatch({ type: 'counter.add', payload: [1] })
    stop()
    dispatch({ type: 'counter.add', payload: [1] })
    expect(counts).to.deep.equal([1])
    expect(roots).to.have.length(3)
    expect(roots[2]).to.equal(store.redux.getState().app)
  })

  it("revives the host's preloaded JSON, fills in what is missing, and keeps state that has no leaf yet", () => {
    const store = hosted({ preloaded: { app: { profile: { tags: ['a'] }, late: { count: 7 } } } })
    expect(store.get('profile')).to.be.instanceOf(ProfileState)
    expect(store.get('profile').tags.toArray()).to.deep.equal(['a'])
    expect(store.get('profile.name')).to.equal('nobody')
    expect(store.get('counter')).to.deep.equal({ count: 0 })
    expect(store.mount('late', Counter).get('late.count')).to.equal(7)
  })

  it('starts from its `state` option where the host has nothing at its key', () => {
    const state = { counter: { count: 3 } }
    expect(hosted({ state }).get('counter.count')).to.equal(3)
    expect(hosted({ state, preloaded: { app: { counter: { count: 9 } } } }).get('counter.count')).to.equal(9)
  })

  it('goes back to its initial, not its preloaded, state when the host clears everything', () => {
    const store = new ObservableStore({
      leaves,
      state: { counter: { count: 3 } },
      at: 'app',
      host(app) {
        const combined = combineReducers({ app })
        return createStore((state: any, action) => combined(action.type === 'left' ? undefined : state, action))
      },
    })
    const heard = heardAt(store, 'counter.count')
    store.redux.dispatch({ type: 'left' })
    expect(heard).to.deep.equal([0])
  })

  it('joins a running host through replaceReducer, and outlives later replacements', () => {
    const host = createStore<any, any>(combineReducers({ clicks }))
    host.dispatch({ type: 'clicked' })
    let app
    const store = new ObservableStore({
      leaves,
      at: 'app',
      host(reducer) {
        host.replaceReducer(combineReducers({ clicks, app: (app = reducer) }))
        return host
      },
    })
    store.actions.counter.add(1)
    const heard = heardAt(store, 'counter.count')
    host.replaceReducer(combineReducers({ clicks, app, more: clicks }))
    store.actions.counter.add(1)
    expect(heard).to.deep.equal([2])
    expect(host.getState()).to.include({ clicks: 1, more: 0 })
  })

  it('follows a host whose reducer puts other state at its key', () => {
    const store = new ObservableStore({
      leaves,
      at: 'app',
      host(app) {
        const combined = combineReducers({ app })
        return createStore((state: any, action: any) => combined(action.saved ?? state, action))
      },
    })
    const heard = heardAt(store, 'profile.name')
    store.redux.dispatch({ type: 'rehydrate', saved: { app: { profile: { name: 'Ada' } } } })
    expect(heard).to.deep.equal(['Ada'])
    expect(store.actions.profile.state.initial).to.equal('A')
  })

  it("freezes its own state and not the host's", () => {
    const store = hosted({ freeze: true })
    expect(store.get('counter')).to.be.frozen
    expect(store.redux.getState()).not.to.be.frozen
  })

  describe('beside another in the same host', () => {
    function pair() {
      const reducers = {}
      const redux = createStore<any, any>((state = {}) => state)
      const join = (at: string, leaves): any =>
        new ObservableStore({
          leaves,
          at,
          host(reducer) {
            redux.replaceReducer(combineReducers(Object.assign(reducers, { [at]: reducer })))
            return redux
          },
        })
      return [join('left', { shared: Counter, mine: Counter }), join('right', { shared: Counter, theirs: Counter })]
    }

    it('shares action types with it', () => {
      const [left, right] = pair()
      left.actions.shared.add(1)
      left.actions.mine.add(1)
      expect(right.getState()).to.deep.equal({ shared: { count: 1 }, theirs: { count: 0 } })
    })

    for (const [name, change] of Object.entries({
      reset: (store) => store.reset(),
      load: (store) => store.load({ mine: { count: 5 } }),
      unmount: (store) => store.unmount('shared'),
    })) {
      it(`leaves that one's state alone on ${name}`, () => {
        const [left, right] = pair()
        right.actions.shared.add(1)
        right.actions.theirs.add(1)
        const before = right.getState()
        change(left)
        expect(right.getState()).to.equal(before)
      })
    }
  })

  it("hides another store's load from added middleware, but not one that is for every store", () => {
    const types = []
    const store = hosted()
    store.addMiddleware(logTo(types))
    store.redux.dispatch({ ...storeActions.load({ counter: { count: 5 } }), meta: { at: 'other' } })
    store.redux.dispatch(storeActions.reset('echo'))
    expect(types).to.deep.equal([storeActions.reset.type])
    expect(store.get('counter.count')).to.equal(0)
  })

  it("obeys the store's own actions when the host dispatches them", () => {
    const store = hosted()
    store.redux.dispatch(storeActions.load({ counter: { count: 5 } }))
    expect(store.get('counter.count')).to.equal(5)
    store.redux.dispatch(storeActions.reset())
    expect(store.get('counter.count')).to.equal(0)
  })

  describe('refuses', () => {
    for (const options of [{ middleware: [] }, { enhancer: applyMiddleware() }, { devtools: true }, { devtools: {} }]) {
      it(`${Object.keys(options)[0]} as ${typeof Object.values(options)[0]}, before it calls the host`, () => {
        expectMistake(() => hosted({ ...options, host: () => expect.fail('called') }), 'bad-host')
      })
    }

    it('`at` with no host', () => {
      expectMistake(() => new ObservableStore({ leaves, at: 'app' }), 'bad-host')
    })

    it('a host that returns no store', () => {
      expectMistake(() => hosted({ host: () => undefined }), 'bad-host')
    })

    it('a host that does not install the reducer', () => {
      expectMistake(() => hosted({ host: () => createStore(combineReducers({ app: clicks })) }), 'bad-host')
    })

    for (const at of ['clicks', 'missing', undefined]) {
      it(`a reducer that is not at ${at ?? 'the root'}`, () => {
        expectMistake(() => hosted({ at }), 'bad-host')
      })
    }

    it('replaceReducer, which is for the host to do', () => {
      expectMistake(() => hosted().replaceReducer(clicks), 'no-replace-reducer')
    })
  })
})
