import { expect } from 'chai'
import {
  ActionFactory,
  ActionReducer,
  ActionThunk,
  ANY,
  isAbort,
  ObservableStore,
  optimistic,
  valueLeaf,
} from 'leafdux'
import { createHistory } from 'leafdux/history'
import { rejectionOf } from '../../support/errors.js'
import { deferred, fakeTime, flush } from '../../support/time.js'
import { SharedStorage, StorageView, withGlobals } from './browser.js'
import { attach, Counter, MemoryStorage, open, SlowStorage, Todos } from './fixtures.js'

class Session extends ActionFactory.of({ token: '', seen: 0, secret: '' }) {
  @ActionReducer()
  patch(fields: object) {
    return (state) => ({ ...state, ...fields })
  }

  @ActionThunk()
  async refresh(token: Promise<string>) {
    const { wait } = this.task
    this.patch({ token: await wait(token) })
  }
}

describe('persist: several tabs', () => {
  let clock: ReturnType<typeof fakeTime>
  let shared: SharedStorage
  beforeEach(() => {
    clock = fakeTime()
    shared = new SharedStorage()
  })
  afterEach(() => clock.uninstall())

  const leaves = { todos: Todos, count: Counter, session: Session, rows: valueLeaf<any[]>([]) }
  const listed = { todos: true, count: true, session: { exclude: [['secret']] }, rows: { exclude: [[ANY, 'open']] } }

  function openTab() {
    const view = new StorageView(shared)
    const store = new ObservableStore({ leaves })
    return { view, store, ...store.actions, ...view.page.run(() => attach(store, view, listed)) }
  }

  async function settle() {
    for (let round = 0; round < 10; round++) {
      await clock.runAllAsync()
      shared.deliverAll()
    }
  }

  it('count two increments as two, though one write overwrote the other', async () => {
    const tabs = [openTab(), openTab()]
    for (const { count, saved } of tabs) {
      count.increment()
      await saved.flush()
    }
    expect(JSON.parse(shared.text!).leaves.count.json).to.equal(1)
    await settle()
    expect([...tabs, openTab()].map(({ count }) => count.state)).to.deep.equal([2, 2, 2])
  })

  it('store no action names or arguments', async () => {
    const { todos, saved } = openTab()
    todos.add('milk')
    todos.remove('an argument')
    await saved.flush()
    expect(shared.text).not.to.match(/add|remove|argument/)
  })

  it('do not replay, over what comes later, an action that changed nothing', async () => {
    const [a, b] = [openTab(), openTab()]
    a.todos.remove('milk')
    b.todos.add('milk')
    await settle()
    expect(a.todos.state.items).to.deep.equal(['milk'])
  })

  it('skip and report an action that throws over what the other wrote', async () => {
    const [a, b] = [openTab(), openTab()]
    for (const { todos } of [a, b]) todos.addAndCount('milk')
    await settle()
    expect([a.count.state, b.count.state, [...a.reports, ...b.reports]]).to.deep.equal([1, 1, ['replay-failed']])
  })

  it('keep the identity of what the other did not change', async () => {
    const [a, b] = [openTab(), openTab()]
    a.rows.set([{ id: 1 }, { id: 2 }])
    await settle()
    const [first, second] = a.rows.state
    b.rows.update((rows) => [{ id: 0 }, ...rows])
    await settle()
    expect(a.rows.state).to.have.length(3).and.include.ordered.members([a.rows.state[0], first, second])
  })

  it("keep each row's excluded value with its row, wherever the other has moved that", async () => {
    const [a, b] = [openTab(), openTab()]
    a.rows.set([{ title: 'one' }, { title: 'two', open: true }])
    await settle()
    b.rows.update((rows) => [{ title: 'zero', open: true }, ...rows])
    await settle()
    expect(a.rows.state).to.deep.equal([{ title: 'zero' }, { title: 'one' }, { title: 'two', open: true }])
  })

  it("keep their steps of undo, which leaves the other's edit in place", async () => {
    const [a, b] = [openTab(), openTab()]
    const history = createHistory(a.store, { leaves: ['todos'] })
    a.todos.add('mine')
    b.todos.add('theirs')
    await settle()
    history.undo()
    await settle()
    expect([a.todos.state.items, b.todos.state.items]).to.deep.equal([['theirs'], ['theirs']])
  })

  it('both lose an optimistic change that is rolled back, and nothing else', async () => {
    const [a, b] = [openTab(), openTab()]
    const request = deferred()
    const liked = optimistic(
      a.store,
      () => a.todos.add('hoped for'),
      () => request.promise,
    )
    await settle()
    b.todos.add('real')
    await settle()
    request.reject(new Error('refused'))
    await rejectionOf(liked)
    await settle()
    expect([a.todos.state.items, b.todos.state.items]).to.deep.equal([['real'], ['real']])
  })

  it('merge what a tab did past the bound on kept commits', async () => {
    const [a, b] = [openTab(), openTab()]
    a.rows.set([{ id: -1 }])
    await a.saved.flush()
    for (let id = 0; id < 2500; id++) a.rows.update((rows) => [...rows, { id }])
    b.rows.update((rows) => [...rows, { id: 'other' }])
    await b.saved.flush()
    await settle()
    expect(new Set(a.rows.state.map(({ id }) => id)).size).to.equal(2502)
    expect(b.rows.state).to.have.length(2502).and.deep.equal(a.rows.state)
  })

  it('merge the last change of a leaf that was unmounted before it was saved', async () => {
    const [a, b] = [openTab(), openTab()]
    b.todos.add('there')
    await b.saved.flush()
    a.todos.add('here')
    a.store.unmount('todos')
    await settle()
    expect(b.todos.state.items).to.have.members(['there', 'here'])
    expect(a.store.getState()).not.to.have.property('todos')
  })

  it('list only the tabs that wrote lately, and one that slept through its removal adds nothing twice', async () => {
    const sleeper = openTab()
    sleeper.count.increment()
    await sleeper.saved.flush()
    for (let hour = 0; hour < 10; hour++) {
      clock.tick(3_600_000)
      const { count, saved } = openTab()
      count.increment()
      await saved.stop()
    }
    expect(Object.keys(JSON.parse(shared.text!).tabs)).to.have.length(1)
    sleeper.view.inbox.splice(0, sleeper.view.inbox.length - 1)
    await settle()
    expect([sleeper.count.state, openTab().count.state]).to.deep.equal([11, 11])
  })

  describe('signing out with reset() and clear()', () => {
    async function signedIn() {
      const [a, b] = [openTab(), openTab()]
      a.session.patch({ token: 'the token' })
      b.session.patch({ secret: 'not saved' })
      await settle()
      return [a, b] as const
    }

    for (const when of ['has heard', 'has not heard', 'missed the event']) {
      it(`signs out a tab that ${when} of it, and then changes the session`, async () => {
        const [a, b] = await signedIn()
        a.store.reset()
        await a.saved.clear()
        if (when === 'has heard') await settle()
        if (when === 'missed the event') {
          b.view.getItem = () => shared.text
          b.view.inbox.length = 0
        }
        b.session.patch({ seen: 1 })
        await settle()
        expect([a.session.state.token, b.session.state.token, b.session.state.secret]).to.deep.equal(['', '', ''])
        expect(shared.text).not.to.include('the token')
      })
    }

    it('leaves no state in the storage', async () => {
      const [a] = await signedIn()
      a.store.reset()
      await a.saved.clear()
      await settle()
      expect(JSON.parse(shared.text!).leaves).to.deep.equal({})
    })

    it('reaches a tab that hears only of a second clear()', async () => {
      const [a, b] = await signedIn()
      a.store.reset()
      await a.saved.flush()
      await a.saved.clear()
      await a.saved.clear()
      b.view.inbox.splice(0, b.view.inbox.length - 1)
      await settle()
      expect(b.session.state.token).to.equal('')
    })

    it("cancels the other tab's thunks, and is its baseline for undo", async () => {
      const [a, b] = await signedIn()
      const history = createHistory(b.store, { leaves: ['session'] })
      b.session.patch({ seen: 1 })
      const refreshed = rejectionOf(b.session.refresh(deferred().promise))
      await settle()
      a.store.reset()
      await a.saved.clear()
      await settle()
      expect([isAbort(await refreshed), history.canUndo]).to.deep.equal([true, false])
    })

    it('still removes the state where the storage takes no writes, and says that it failed', async () => {
      const [a] = await signedIn()
      a.view.failsNext = 'cleanly'
      a.store.reset()
      expect((await rejectionOf(a.saved.clear())).code).to.equal('clear-failed')
      expect(shared.text).to.equal(null)
    })
  })

  describe('with an async storage', () => {
    /** Another object over the same entry, as each call of `persist` is given when the storage is written inline. */
    const wrapped = (storage: SlowStorage) => ({
      key: storage.key,
      getItem: (key) => storage.getItem(key),
      setItem: (key, text) => storage.setItem(key, text),
      removeItem: (key) => storage.removeItem(key),
    })

    it('take turns by key alone', async () => {
      const storage = new SlowStorage()
      const tabs = [open(wrapped(storage)), open(wrapped(storage)), open(wrapped(storage))]
      await storage.drain()
      for (const { count, saved } of tabs) {
        count.increment()
        void saved.flush()
      }
      await storage.drain()
      expect(storage.stateOf('count')).to.equal(3)
    })

    it('hold a Web Lock from the read to the write, and save without one that is refused', async () => {
      for (const isRefused of [false, true]) {
        const storage = new SlowStorage()
        const { count, saved } = open(storage)
        await storage.drain()
        const log: unknown[] = []
        const request = async (name, _options, hold) => {
          if (isRefused) throw new DOMException('No locks here', 'SecurityError')
          log.push(name, storage.reads)
          await hold()
          log.push(storage.writes)
        }
        count.increment()
        withGlobals({ navigator: { locks: { request } } }, () => void saved.flush())
        await storage.drain()
        expect([log, storage.stateOf('count')]).to.deep.equal([isRefused ? [] : [`leafdux:${storage.key}`, 1, 1], 1])
      }
    })

    it('are not held up by a migration that is slow in one of them', async () => {
      const memory = new MemoryStorage()
      const storage = {
        key: 'slow migration',
        getItem: async () => memory.text,
        setItem: async (key, text) => memory.setItem(key, text),
        removeItem() {},
      }
      const old = open(storage)
      old.count.increment()
      await old.saved.flush()
      open(storage, { count: { version: 1, migrate: () => deferred().promise } })
      await flush()
      old.count.increment()
      await old.saved.flush()
      expect(memory.stateOf('count')).to.equal(2)
    })
  })
})
