import { configureStore } from '@reduxjs/toolkit'
import { ActionCreators, instrument } from '@redux-devtools/instrument'
import { expect } from 'chai'
import { List } from 'immutable'
import jsan from 'jsan'
import { ObservableStore, valueLeaf } from 'leafdux'
import { applyMiddleware, combineReducers, compose, legacy_createStore as createStore } from 'redux'
import { development, thrownBy } from '../support/errors.js'
import { Counter, heardAt, logTo, Profile, ProfileState } from './leaves.js'

const leaves = { counter: Counter, profile: Profile }

/** Stands where the browser extension does, and composes the engine that it runs. Returns the options that it gets. */
function installExtension() {
  const connections: any[] = []
  globalThis['__REDUX_DEVTOOLS_EXTENSION_COMPOSE__'] = (options) => {
    connections.push(options)
    return (...enhancers) => compose(...enhancers, instrument(undefined, { maxAge: options.maxAge }))
  }
  return connections
}

const monitorOf = (store) => store.redux.liftedStore

const loggedTypes = (store) => {
  const { stagedActionIds, actionsById } = monitorOf(store).getState()
  return stagedActionIds.map((id) => actionsById[id].action.type)
}

describe('Redux DevTools', () => {
  let connections: any[]
  beforeEach(() => (connections = installExtension()))
  afterEach(() => delete globalThis['__REDUX_DEVTOOLS_EXTENSION_COMPOSE__'])

  it('import a Set from the text that their serialize option writes, and the error for plain JSON names that option', () => {
    const create = () => new ObservableStore({ leaves: { tags: valueLeaf(new Set<string>()) }, devtools: true })
    const store = create()
    store.actions.tags.set(new Set(['a']))
    monitorOf(store).dispatch(ActionCreators.commit())
    const exported = monitorOf(store).getState()

    const other = create()
    monitorOf(other).dispatch(ActionCreators.importState(jsan.parse(jsan.stringify(exported, null, null, true))))
    expect(other.getState().tags).to.deep.equal(new Set(['a']))
    const { message } = thrownBy(() => other.load(JSON.parse(JSON.stringify(exported.committedState))))
    expect(message).to.include(development ? 'devtools: { serialize: true }' : 'cannot-revive')
  })

  describe('the devtools option', () => {
    it('connects by default in development only', () => {
      const store = new ObservableStore({ leaves })
      expect(connections).to.deep.equal(development ? [{}] : [])
      expect('liftedStore' in store.redux).to.equal(development)
    })

    it('stays away when false', () => {
      expect(new ObservableStore({ leaves, devtools: false }).redux).not.to.have.property('liftedStore')
      expect(connections).to.deep.equal([])
    })

    it('hands its options to the extension, in production too', () => {
      new ObservableStore({ leaves, devtools: { name: 'Shop' } })
      expect(connections).to.deep.equal([{ name: 'Shop' }])
    })

    it('makes a working store where there is no extension', () => {
      delete globalThis['__REDUX_DEVTOOLS_EXTENSION_COMPOSE__']
      const store = new ObservableStore({ leaves, devtools: { name: 'Shop' } })
      store.actions.counter.add(1)
      expect(store.get('counter.count')).to.equal(1)
    })

    it('leaves connecting to a host', () => {
      new ObservableStore({ leaves, host: (reducer) => createStore(reducer) })
      expect(connections).to.deep.equal([])
    })

    it('puts DevTools inside the middleware and the enhancer, so that a replay reaches neither', () => {
      const types = []
      const store = new ObservableStore({
        leaves,
        middleware: [logTo(types, 'middleware ')],
        enhancer: applyMiddleware(logTo(types, 'enhancer ')),
        devtools: true,
      })
      store.addMiddleware(logTo(types, 'added '))
      store.actions.counter.add(1)
      monitorOf(store).dispatch(ActionCreators.toggleAction(1))
      monitorOf(store).dispatch(ActionCreators.toggleAction(1))
      expect(types).to.deep.equal(['middleware counter.add', 'added counter.add', 'enhancer counter.add'])
    })

    it('keeps the state when the log outgrows maxAge', () => {
      const store = new ObservableStore({ leaves, devtools: { maxAge: 3 } })
      for (const tag of 'abcde') store.actions.profile.tag(tag)
      monitorOf(store).dispatch(ActionCreators.toggleAction(4))
      expect(store.get('profile.tags').join('')).to.equal('abce')
    })
  })

  const setups: Record<string, () => ObservableStore<typeof leaves, {}, [], any>> = {
    'through the extension': () => new ObservableStore({ leaves, devtools: true }),
    'as an enhancer': () => new ObservableStore({ leaves, enhancer: instrument(), devtools: false }),
    'on a host': () =>
      new ObservableStore({
        leaves,
        at: 'app',
        host: (app, middleware) =>
          configureStore({
            reducer: { app },
            middleware: () => [middleware] as any,
            enhancers: (defaults) => defaults().concat(instrument()),
          }),
      }),
  }

  for (const [name, create] of Object.entries(setups)) {
    describe(name, () => {
      /** A store with a history, in which action 3 mounts a leaf and 5 to 7 are a thunk's. */
      async function recorded() {
        const early = create()
        early.actions.counter.add(1)
        early.actions.profile.rename('Ada')
        const store = early.mount('late', Profile)
        store.actions.late.tag('new')
        await store.actions.counter.fetch(2)
        store.actions.counter.double()
        return { store, monitor: monitorOf(store) }
      }

      it('logs each action under its leaf and method', async () => {
        const { store } = await recorded()
        expect(loggedTypes(store)).to.deep.equal([
          '@@INIT',
          'counter.add',
          'profile.rename',
          '@@leafdux/mount',
          'late.tag',
          'counter.fetch/pending',
          'counter.add',
          'counter.fetch/fulfilled',
          'counter.double',
        ])
      })

      it('jumps back and forth, and observers follow', async () => {
        const { store, monitor } = await recorded()
        const counts = heardAt(store, 'counter.count')
        const names = heardAt(store, (state) => state.profile.name)
        for (const id of [2, 0, 8]) monitor.dispatch(ActionCreators.jumpToAction(id))
        expect(counts).to.deep.equal([1, 0, 6])
        expect(names).to.deep.equal(['nobody', 'Ada'])
      })

      it('jumps to before a leaf was mounted, where its factory reads its initial state', async () => {
        const { store, monitor } = await recorded()
        const tags = heardAt(store, ['late', 'tags', 0])
        monitor.dispatch(ActionCreators.jumpToAction(2))
        expect(store.getState()).not.to.have.property('late')
        expect(store.actions.late.state).to.equal(store.initial('late'))
        monitor.dispatch(ActionCreators.jumpToAction(4))
        expect(tags).to.deep.equal([undefined, 'new'])
      })

      it('adds an action that is called in the past to the end of the log', async () => {
        const { store, monitor } = await recorded()
        monitor.dispatch(ActionCreators.jumpToAction(1))
        const counts = heardAt(store, 'counter.count')
        store.actions.counter.add(100)
        expect(counts).to.deep.equal([])
        monitor.dispatch(ActionCreators.jumpToAction(9))
        expect(counts).to.deep.equal([106])
      })

      it('skips an action and takes it back, telling observers only of the outcome', async () => {
        const { store, monitor } = await recorded()
        const counts = heardAt(store, 'counter.count')
        monitor.dispatch(ActionCreators.toggleAction(1))
        monitor.dispatch(ActionCreators.toggleAction(1))
        expect(counts).to.deep.equal([4, 6])
        expect(store.get('profile')).to.be.instanceOf(ProfileState)
        expect(store.get('late.tags').toArray()).to.deep.equal(['new'])
      })

      it("keeps a mounted leaf's actions when its mounting is skipped", async () => {
        const { store, monitor } = await recorded()
        monitor.dispatch(ActionCreators.toggleAction(3))
        expect(store.get('late.tags').toArray()).to.deep.equal(['new'])
      })

      it('reorders actions', async () => {
        const { store, monitor } = await recorded()
        const counts = heardAt(store, 'counter.count')
        monitor.dispatch(ActionCreators.reorderAction(8, 2))
        monitor.dispatch(ActionCreators.reorderAction(4, 1))
        expect(counts).to.deep.equal([4])
        expect(store.get('late.tags').toArray()).to.deep.equal(['new'])
      })

      it('commits without a change, and rolls back to the commit', async () => {
        const { store, monitor } = await recorded()
        const root = store.getState()
        const tags = heardAt(store, (state) => state.late.tags.join())
        monitor.dispatch(ActionCreators.commit())
        expect(store.getState()).to.equal(root)
        store.actions.late.tag('newer')
        monitor.dispatch(ActionCreators.rollback())
        expect(tags).to.deep.equal(['new,newer', 'new'])
      })

      it('resets to the initial state of every leaf that is mounted', async () => {
        const { store, monitor } = await recorded()
        monitor.dispatch(ActionCreators.reset())
        expect(store.get('counter.count')).to.equal(0)
        expect(store.get('late')).to.equal(store.initial('late'))
      })

      it('replays load, reset and unmount', () => {
        const store = create().mount('late', Counter)
        store.load({ profile: { name: 'Ada' } })
        store.actions.counter.add(1)
        store.reset('counter')
        store.actions.counter.add(2)
        store.unmount('late')
        monitorOf(store).dispatch(ActionCreators.toggleAction(4))
        expect(store.getState()).to.have.keys('counter', 'profile')
        expect(store.get('counter.count')).to.equal(3)
        expect(store.get('profile').initial).to.equal('A')
      })

      it('imports an exported log into another store, reviving the committed Records', async () => {
        const { store, monitor } = await recorded()
        monitor.dispatch(ActionCreators.commit())
        store.actions.late.tag('newer')
        const other = create().mount('late', Profile)
        const names = heardAt(other, 'profile.name')
        monitorOf(other).dispatch(ActionCreators.importState(JSON.parse(JSON.stringify(monitor.getState()))))
        expect(names).to.deep.equal(['Ada'])
        expect(other.get('profile')).to.be.instanceOf(ProfileState)
        expect(other.get('late.tags').equals(List(['new', 'newer']))).to.equal(true)
        expect(other.get('counter.count')).to.equal(6)
      })

      it('imports a bare list of actions, and runs no thunk', async () => {
        const { monitor } = await recorded()
        const actions = Object.values<any>(monitor.getState().actionsById).map(({ action }) => action)
        const other = create().mount('late', Profile)
        monitorOf(other).dispatch(ActionCreators.importState(JSON.parse(JSON.stringify(actions.slice(1)))))
        expect(other.get('counter.count')).to.equal(6)
        expect(other.get('late.tags').toArray()).to.deep.equal(['new'])
        expect(other.actions.counter.fetches).to.equal(0)
      })

      it('keeps imported state for a leaf that is mounted afterwards', async () => {
        const { monitor } = await recorded()
        monitor.dispatch(ActionCreators.commit())
        const other = create()
        monitorOf(other).dispatch(ActionCreators.importState(JSON.parse(JSON.stringify(monitor.getState()))))
        expect(other.mount('late', Profile).get('late.tags').toArray()).to.deep.equal(['new'])
      })

      const travels = {
        jump: ActionCreators.jumpToAction(5),
        skip: ActionCreators.toggleAction(1),
        reorder: ActionCreators.reorderAction(8, 1),
        reset: ActionCreators.reset(),
      }
      for (const [travel, action] of Object.entries(travels)) {
        it(`runs no thunk again on a ${travel}, and leaves the status alone`, async () => {
          const { store, monitor } = await recorded()
          const status = store.status()
          monitor.dispatch(action)
          expect(store.actions.counter.fetches).to.equal(1)
          expect(store.status()).to.equal(status)
        })

        it(`names no action as the cause of a ${travel}`, async () => {
          const { store, monitor } = await recorded()
          const causes: unknown[] = []
          store.observe('counter.count', (_next, _previous, change) => causes.push(change.action?.type))
          monitor.dispatch(action)
          store.redux.dispatch({ type: 'unknown' })
          monitor.dispatch(ActionCreators.commit())
          store.actions.counter.add(1)
          expect(causes).to.deep.equal([undefined, 'counter.add'])
        })
      }

      it('gives the caller the error of an action, and goes on', () => {
        const store = create()
        const error = new Error('no')
        expect(thrownBy(() => store.actions.counter.fail(error))).to.equal(error)
        store.actions.counter.add(1)
        expect(loggedTypes(store)).to.deep.equal(['@@INIT', 'counter.add'])
        expect(store.get('counter.count')).to.equal(1)
      })
    })
  }

  it("starts a replay on a host from the store's preloaded state", () => {
    const store = new ObservableStore({
      leaves,
      state: { counter: { count: 3 } },
      at: 'app',
      host: (app) => createStore(combineReducers({ app }), instrument()),
    })
    store.actions.counter.add(1)
    monitorOf(store).dispatch(ActionCreators.reset())
    expect(store.get('counter.count')).to.equal(3)
  })

  it('lets a store join a host that is looking at its past', () => {
    const clicks = (state = 0) => state + 1
    const redux = createStore<any, any, any>(combineReducers({ clicks }), instrument())
    redux.dispatch({ type: 'clicked' })
    redux.liftedStore.dispatch(ActionCreators.jumpToAction(0))
    const store = new ObservableStore({
      leaves,
      at: 'app',
      host(app) {
        redux.replaceReducer(combineReducers({ clicks, app }))
        return redux
      },
    })
    expect(store.get('counter.count')).to.equal(0)
  })
})
