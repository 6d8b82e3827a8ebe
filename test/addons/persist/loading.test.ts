import { configureStore } from '@reduxjs/toolkit'
import { ActionCreators, instrument } from '@redux-devtools/instrument'
import { expect } from 'chai'
import { ActionCommand, ActionFactory, ActionReducer, ObservableStore } from 'leafdux'
import { rejectionOf, thrownBy } from '../../support/errors.js'
import { deferred, fakeTime, flush } from '../../support/time.js'
import {
  anyLeaf,
  attach,
  Counter,
  entryOf,
  MemoryStorage,
  open,
  openValue,
  recordOf,
  SlowStorage,
  Todos,
  todosWith,
} from './fixtures.js'

const SAVED = entryOf({ todos: recordOf(todosWith('milk', 'eggs')), count: recordOf(10) })

describe('persist: loading', () => {
  let clock: ReturnType<typeof fakeTime>
  beforeEach(() => void (clock = fakeTime()))
  afterEach(() => clock.uninstall())

  it('loads every leaf in one commit, and then resolves ready', async () => {
    const storage = new SlowStorage(SAVED)
    const { store, saved } = open(storage)
    const heard: unknown[] = []
    store.observe([], (root) => heard.push(root))
    void saved.ready.then(() => heard.push('ready'))
    await flush()
    expect(heard).to.deep.equal([])
    await storage.drain()
    expect(heard).to.deep.equal([{ todos: todosWith('milk', 'eggs'), count: 10 }, 'ready'])
  })

  it('writes nothing until it has loaded, and then the actions meanwhile over the saved state', async () => {
    const storage = new SlowStorage(SAVED)
    const { store, todos } = open(storage)
    todos.addAndCount('tea')
    // This changes nothing in the defaults.
    todos.remove('milk')
    await clock.runAllAsync()
    expect(storage.waiting.map(({ method }) => method)).to.deep.equal(['getItem'])
    await storage.drain()
    expect(store.getState()).to.deep.equal({ todos: todosWith('eggs', 'tea'), count: 11 })
    expect([storage.stateOf('todos'), storage.stateOf('count')]).to.deep.equal([todosWith('eggs', 'tea'), 11])
  })

  it('reports and skips, whole, an action that throws over the saved state', async () => {
    const storage = new SlowStorage(SAVED)
    const { store, todos, reports, errors } = open(storage)
    todos.addAndCount('milk')
    todos.add('tea')
    await storage.drain()
    expect(store.getState()).to.deep.equal({ todos: todosWith('milk', 'eggs', 'tea'), count: 10 })
    expect(reports).to.deep.equal(['replay-failed'])
    expect(errors[0].message).to.include('todos.addAndCount').and.include('milk is there already')
  })

  it('does not replay an action that threw at its caller, or that middleware swallowed', async () => {
    const storage = new SlowStorage(SAVED)
    const store = new ObservableStore({ leaves: { todos: Todos, count: Counter }, state: { todos: todosWith('tea') } })
    attach(store, storage, { todos: true, count: true })
    store.addMiddleware(() => (next) => (action: any) => action.type === 'count.increment' || next(action))
    thrownBy(() => store.actions.todos.add('tea'))
    store.actions.count.increment()
    await storage.drain()
    expect(store.getState()).to.deep.equal({ todos: todosWith('milk', 'eggs'), count: 10 })
  })

  it('replays an action that later middleware held back for a while', async () => {
    const storage = new SlowStorage(SAVED)
    const { store, count } = open(storage)
    const remove = store.addMiddleware(() => (next) => (action) => setTimeout(() => next(action), 10))
    count.increment()
    remove()
    clock.tick(10)
    await storage.drain()
    expect(count.state).to.equal(11)
  })

  for (const method of ['flush', 'stop'] as const) {
    it(`stores the replayed actions at a ${method}() from a subscriber that hears the load`, async () => {
      const storage = new SlowStorage(SAVED)
      const { store, count, saved } = open(storage)
      count.increment()
      let stored: Promise<unknown> | undefined
      store.subscribe(() => void (stored ??= saved[method]().then(() => storage.stateOf('count'))))
      await storage.drain()
      expect(await stored).to.equal(11)
    })
  }

  it('replays what later middleware made of an action', async () => {
    const storage = new SlowStorage(SAVED)
    const { store, todos } = open(storage)
    store.addMiddleware(
      () => (next) => (action: any) => next(action.type === 'todos.add' ? { ...action, payload: ['TEA'] } : action),
    )
    todos.add('tea')
    await storage.drain()
    expect(store.getState().todos.items).to.deep.equal(['milk', 'eggs', 'TEA'])
  })

  it("replays batches and observers' answers in the order of their commits, unseen by middleware", async () => {
    const storage = new SlowStorage(SAVED)
    const { store, todos } = open(storage)
    const stop = store.observe('todos.items', () => (stop(), todos.add('b')))
    todos.add('a')
    store.batch(() => ['c', 'd'].forEach((item) => todos.add(item)))
    const types: string[] = []
    store.addMiddleware(() => (next) => (action: any) => (types.push(action.type), next(action)))
    await storage.drain()
    expect(store.getState().todos.items).to.deep.equal(['milk', 'eggs', 'a', 'b', 'c', 'd'])
    expect(types).to.deep.equal(['@@leafdux/load'])
  })

  it('lets saved state win over a load, which stands where nothing was saved', async () => {
    const storage = new SlowStorage(entryOf({ count: recordOf(10) }))
    const { store, todos } = open(storage)
    store.load({ count: 99, todos: todosWith('loaded') })
    todos.addAndCount('tea')
    await storage.drain()
    expect(store.getState()).to.deep.equal({ todos: todosWith('loaded', 'tea'), count: 11 })
  })

  it('replays a reset', async () => {
    const storage = new SlowStorage(SAVED)
    const { store, saved } = open(storage)
    store.reset('count')
    void saved.flush()
    await storage.drain()
    expect([store.getState().count, storage.stateOf('count')]).to.deep.equal([0, 0])
  })

  it('leaves the other leaves as they are', async () => {
    const storage = new SlowStorage(SAVED)
    const { store, todos } = open(storage, { count: true })
    todos.addAndCount('tea')
    const before = store.getState().todos
    await storage.drain()
    expect(store.getState().todos).to.equal(before)
    expect(store.getState().count).to.equal(11)
  })

  it("saves an observer's answer to the load", async () => {
    const storage = new SlowStorage(SAVED)
    const { store, count } = open(storage)
    store.observe('todos', () => count.increment())
    await storage.drain()
    await clock.runAllAsync()
    await storage.drain()
    expect(storage.stateOf('count')).to.equal(11)
  })

  it('waits for an async migrate as for an async storage', async () => {
    const storage = new MemoryStorage(SAVED)
    const migration = deferred()
    const { store, todos, saved } = open(storage, {
      todos: true,
      count: { version: 1, migrate: () => migration.promise },
    })
    todos.addAndCount('tea')
    await clock.runAllAsync()
    expect(storage.writes).to.equal(0)
    migration.resolve(100)
    await saved.ready
    expect(store.getState()).to.deep.equal({ todos: todosWith('milk', 'eggs', 'tea'), count: 101 })
  })

  it('tries a failed read again at the next change, and writes nothing until it works', async () => {
    const storage = new MemoryStorage(SAVED)
    storage.failing.add('getItem')
    const { store, count, saved, reports } = open(storage)
    await saved.ready
    await clock.runAllAsync()
    expect(reports).to.deep.equal(['read-failed'])
    count.increment()
    expect((await rejectionOf(saved.flush())).code).to.equal('read-failed')
    expect(storage.text).to.equal(SAVED)
    storage.failing.clear()
    count.increment()
    await clock.runAllAsync()
    expect([store.getState().count, storage.stateOf('count')]).to.deep.equal([12, 12])
  })

  it('takes a load that middleware refuses for a failed read', async () => {
    const storage = new MemoryStorage(SAVED)
    const store = new ObservableStore({ leaves: { count: Counter } })
    const allow = store.addMiddleware(() => () => () => expect.fail('refused'))
    const { saved, reports } = attach(store, storage, { count: true })
    allow()
    store.actions.count.increment()
    await saved.flush()
    expect([reports, storage.stateOf('count')]).to.deep.equal([['read-failed'], 11])
  })

  it('saves and replays a plain reducer', async () => {
    const storage = new SlowStorage(entryOf({ clicks: recordOf(10) }))
    const store = new ObservableStore({ reducers: { clicks: (n = 0, { type }) => (type === 'click' ? n + 1 : n) } })
    const { saved } = attach(store, storage, { clicks: true })
    store.dispatch({ type: 'click' })
    void saved.flush()
    await storage.drain()
    expect(storage.stateOf('clicks')).to.equal(11)
  })

  describe('a leaf that is mounted later', () => {
    for (const Storage of [MemoryStorage, SlowStorage]) {
      async function started(leaves: object = { todos: true, count: true }) {
        const storage = new Storage(SAVED)
        const store = new ObservableStore({ leaves: { todos: Todos } })
        const rest = attach(store, storage, leaves)
        const settle = async () => {
          await clock.runAllAsync()
          if (storage instanceof SlowStorage) await storage.drain()
        }
        await settle()
        return { storage, store: store as any, settle, ...rest }
      }

      it(`has its saved state before an observer or a subscriber hears of it (${Storage.name})`, async () => {
        const { store, storage, settle } = await started()
        const heard = new Set()
        store.observe('count', (count) => heard.add(count))
        store.subscribe(() => heard.add(store.getState().count))
        store.mount('count', Counter)
        expect([...heard]).to.deep.equal([10])
        store.actions.count.increment()
        await settle()
        expect(storage.stateOf('count')).to.equal(11)
      })

      it(`keeps its last change through an unmount and a mount (${Storage.name})`, async () => {
        const { store, storage, settle, reports } = await started()
        store.mount('count', Counter).actions.count.increment()
        store.unmount('count')
        expect(store.mount('count', Counter).getState().count).to.equal(11)
        store.actions.count.increment()
        store.unmount('count')
        await settle()
        expect([storage.stateOf('count'), reports]).to.deep.equal([12, []])
        expect(store.mount('count', Counter).getState().count).to.equal(12)
      })
    }

    it('gets only the actions since its mount, when that is during loading', async () => {
      class Adds extends ActionFactory.of(0) {
        @ActionReducer({ on: 'todos.add' })
        heard() {
          return (count: number) => count + 1
        }
      }
      const storage = new SlowStorage(SAVED)
      const store = new ObservableStore({ leaves: { todos: Todos } })
      attach(store, storage, { todos: true, count: true })
      store.actions.todos.add('before')
      const wider = store.mount('count', Adds)
      store.actions.todos.add('after')
      await storage.drain()
      expect(wider.getState().count).to.equal(11)
    })

    it('keeps its present state, and is still saved, when hot reloading brings a new class', async () => {
      const factory = () =>
        anyLeaf(
          new (class Prefs {
            size = 1
          })(),
        )
      const storage = new MemoryStorage()
      const store = new ObservableStore({ leaves: { prefs: factory() } })
      const { saved } = attach(store, storage, { prefs: true })
      store.actions.prefs.set({ size: 2 })
      store.mount('prefs', factory())
      await saved.flush()
      expect([store.getState().prefs.size, storage.stateOf('prefs')]).to.deep.equal([2, { size: 2 }])
      store.reset()
      await saved.flush()
      expect(storage.stateOf('prefs')).to.deep.equal({ size: 1 })
    })

    class ClassicCounter extends Counter {
      override leaf() {
        return 'count'
      }
    }

    it('is loaded when a classic factory mounts itself', () => {
      attach(ObservableStore.createObservableStore(), new MemoryStorage(SAVED), { count: true })
      expect(new ClassicCounter().state).to.equal(10)
    })

    for (const Storage of [MemoryStorage, SlowStorage]) {
      it(`is loaded when a classic factory is first used inside another's action (${Storage.name})`, async () => {
        class Outer extends ActionFactory.of({ runs: 0 }) {
          override leaf() {
            return 'outer'
          }

          @ActionCommand()
          run() {
            this.draft.runs++
            new ClassicCounter().increment()
          }
        }
        const storage = new Storage(SAVED)
        const store = ObservableStore.createObservableStore()
        attach(store, storage, { count: true, outer: true })
        new Outer().run()
        if (storage instanceof SlowStorage) await storage.drain()
        expect(store.getState()).to.deep.equal({ outer: { runs: 1 }, count: 11 })
      })
    }
  })

  for (const installed of [true, false]) {
    it(`works under a host that ${installed ? 'installs' : 'does not install'} the middleware`, async () => {
      class Logins extends Counter {
        @ActionReducer({ on: 'host/login' })
        heard() {
          return (count: number) => count + 1
        }
      }
      const storage = new SlowStorage(SAVED)
      const store = new ObservableStore({
        leaves: { count: Logins },
        at: 'app',
        host: (reducer, middleware) =>
          configureStore({
            reducer: { app: reducer, other: (state = 'kept') => state },
            middleware: (defaults) => defaults().prepend(installed ? [middleware] : []),
          }),
      })
      const { saved, reports } = attach(store, storage, { count: true, todos: true })
      store.actions.count.increment()
      store.redux.dispatch((dispatch) => dispatch({ type: 'host/login' }))
      await storage.drain()
      store.mount('todos', Todos)
      expect(store.redux.getState()).to.deep.equal({
        app: { count: 12, todos: todosWith('milk', 'eggs') },
        other: 'kept',
      })
      store.redux.dispatch({ type: 'host/login' })
      await clock.runAllAsync()
      await storage.drain()
      await saved.stop()
      expect([storage.stateOf('count'), reports]).to.deep.equal([13, []])
    })
  }

  it("runs a valueLeaf's update again over the saved state", async () => {
    const storage = new SlowStorage(entryOf({ value: recordOf({ items: ['milk'], seen: false }) }))
    const { value } = openValue(storage, { items: [], seen: false })
    value.update((state) => ({ ...state, seen: true }))
    await storage.drain()
    expect(value.state).to.deep.equal({ items: ['milk'], seen: true })
  })

  it('does not let a leaf that was unmounted before it loaded replace what was saved', async () => {
    const storage = new SlowStorage(SAVED)
    const { store, todos, saved } = open(storage)
    todos.addAndCount('tea')
    store.unmount('todos')
    store.unmount('count')
    void saved.flush()
    await storage.drain()
    expect(storage.stateOf('todos').items).to.have.members(['milk', 'eggs', 'tea'])
    expect(storage.stateOf('count')).to.equal(10)
  })

  it("saves nothing of DevTools' time travel", async () => {
    const storage = new MemoryStorage(SAVED)
    const store = new ObservableStore({
      leaves: { todos: Todos, count: Counter },
      enhancer: instrument(),
      devtools: false,
    })
    const { saved } = attach(store, storage, { todos: true, count: true })
    const jump = (index: number) => (store.redux as any).liftedStore.dispatch(ActionCreators.jumpToState(index))
    store.actions.count.increment()
    jump(0)
    expect(store.getState().count).to.equal(0)
    await saved.flush()
    jump(1)
    await clock.runAllAsync()
    await saved.stop()
    expect([storage.writes, storage.stateOf('count'), storage.stateOf('todos')]).to.deep.equal([
      1,
      11,
      todosWith('milk', 'eggs'),
    ])
  })
})
