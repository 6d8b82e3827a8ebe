import { runInNewContext } from 'node:vm'
import { expect } from 'chai'
import { JSDOM } from 'jsdom'
import { deferred, fakeTime, flush } from '../../support/time.js'
import { withGlobals } from './browser.js'
import { entryOf, MemoryStorage, open, recordOf, SlowStorage, todosWith } from './fixtures.js'

describe('persist: in a page', () => {
  let clock: ReturnType<typeof fakeTime>
  let window: JSDOM['window']
  let storage: MemoryStorage

  beforeEach(() => {
    window = new JSDOM('', { pretendToBeVisual: true }).window
    storage = new MemoryStorage()
    clock = fakeTime()
  })

  afterEach(() => {
    clock.uninstall()
    window.close()
  })

  const openTab = (leaves?: object, options?: object) =>
    withGlobals({ window, document: window.document }, () => open(storage, leaves, options))
  const announce = (key: string | null = 'app', newValue = storage.text) =>
    window.dispatchEvent(new window.StorageEvent('storage', { key, newValue }))

  function hide() {
    Object.defineProperty(window.document, 'visibilityState', { value: 'hidden' })
    window.document.dispatchEvent(new window.Event('visibilitychange'))
  }

  /** Does something in a tab that hears no events, and saves it. */
  function elsewhere(work: (tab: ReturnType<typeof open>) => void, leaves?: object) {
    const tab = open(storage, leaves)
    work(tab)
    void tab.saved.stop()
  }

  for (const [name, leave] of Object.entries({
    hidden: hide,
    left: () => window.dispatchEvent(new window.Event('pagehide')),
  })) {
    it(`writes at once when the page is ${name}, and from then on without a timer`, async () => {
      const { count } = openTab()
      count.increment()
      leave()
      expect(storage.stateOf('count')).to.equal(1)
      count.increment()
      count.increment()
      await flush()
      expect([storage.stateOf('count'), storage.writes]).to.deep.equal([3, 2])
    })
  }

  it('loads what another tab changed in one commit, and does not write it back', async () => {
    const { store } = openTab()
    const heard: unknown[] = []
    store.observe([], (root) => heard.push(root))
    elsewhere(({ todos }) => todos.addAndCount('milk'))
    announce('another key')
    expect(heard).to.deep.equal([])
    announce()
    await clock.runAllAsync()
    expect([heard, storage.writes]).to.deep.equal([[{ todos: todosWith('milk'), count: 1 }], 1])
  })

  it('leaves alone the excluded paths, and the leaves that the other tab did not change', () => {
    const leaves = { todos: { exclude: [['draft', 'text']] }, count: true }
    const { todos } = openTab(leaves)
    todos.type('half a thought')
    elsewhere((tab) => tab.todos.add('milk'), leaves)
    announce()
    const loaded = todos.state
    expect(loaded).to.deep.equal({ items: ['milk'], draft: { text: 'half a thought', tags: [] } })
    elsewhere((tab) => tab.count.increment(), leaves)
    announce()
    expect(todos.state).to.equal(loaded)
  })

  it('replays an unsaved change here over what another tab wrote', async () => {
    const { store, todos } = openTab()
    todos.add('here')
    elsewhere((tab) => tab.todos.addAndCount('there'))
    announce()
    await clock.runAllAsync()
    expect(store.getState()).to.deep.equal({ todos: todosWith('there', 'here'), count: 1 })
    expect(storage.stateOf('todos')).to.deep.equal(todosWith('there', 'here'))
  })

  it('still loads a change that its own write saw before the event came', async () => {
    const { todos, count, saved } = openTab()
    elsewhere((tab) => tab.count.increment())
    todos.add('milk')
    await saved.flush()
    announce()
    expect(count.state).to.equal(1)
  })

  it('keeps a change that is made while it migrates what an older tab wrote', async () => {
    const migration = deferred()
    const { count } = openTab({ count: { version: 1, migrate: () => migration.promise } })
    elsewhere((tab) => tab.store.load({ count: 50 }))
    announce()
    count.increment()
    migration.resolve(50)
    await clock.runAllAsync()
    expect([count.state, storage.stateOf('count')]).to.deep.equal([51, 51])
  })

  it('keeps its state, and reports it, when a tab with a newer version writes', () => {
    storage.text = entryOf({ count: recordOf(3) })
    const { count, reports } = openTab()
    storage.text = entryOf({ count: recordOf('three', 1) })
    announce()
    announce()
    expect([count.state, reports]).to.deep.equal([3, ['newer-version count']])
  })

  describe('when an older copy of a leaf overwrites its own write', () => {
    async function overwritten(delay: number, { isSeenToLast = false } = {}) {
      storage.text = entryOf({ count: recordOf(1) })
      const tab = openTab()
      tab.count.increment()
      await tab.saved.flush()
      clock.tick(delay)
      if (isSeenToLast) announce()
      storage.text = entryOf({ count: recordOf(1), todos: recordOf(todosWith('there')) })
      announce()
      await clock.runAllAsync()
      return [tab.count.state, storage.stateOf('count'), tab.todos.state.items]
    }

    it('writes it again if two tabs wrote at the same moment', async () => {
      expect(await overwritten(10)).to.deep.equal([2, 2, ['there']])
    })

    it('writes it again however long it slept before it heard of that', async () => {
      expect(await overwritten(86_400_000)).to.deep.equal([2, 2, ['there']])
    })

    it('loads it, as a restored backup, once the write has been seen to last', async () => {
      expect(await overwritten(60_000, { isSeenToLast: true })).to.deep.equal([1, 1, ['there']])
    })
  })

  it('keeps its state, and does not write it back, when another tab clears the entry', async () => {
    const { todos, saved } = openTab()
    todos.add('milk')
    await saved.flush()
    storage.text = null
    elsewhere((tab) => tab.count.increment())
    announce(null, null)
    announce()
    await clock.runAllAsync()
    expect([todos.state.items, Object.keys(storage.entry.leaves)]).to.deep.equal([['milk'], ['count']])
  })

  it('catches up on coming back from the back-forward cache', () => {
    const { count } = openTab()
    elsewhere((tab) => tab.count.increment())
    window.dispatchEvent(new window.PageTransitionEvent('pageshow', { persisted: true }))
    expect(count.state).to.equal(1)
  })

  it('saves at the next event where the browser has stopped the script of a save', () => {
    const { count, saved } = openTab()
    count.increment()
    const { setItem } = storage
    storage.setItem = () => {
      for (;;);
    }
    // As in Firefox, this ends the script where it is, and runs no `finally`.
    expect(() => runInNewContext('flush()', saved, { timeout: 200 })).to.throw('timed out')
    storage.setItem = setItem
    window.dispatchEvent(new window.Event('pagehide'))
    expect(storage.stateOf('count')).to.equal(1)
  })

  it('reads again before it writes, where the page was in the back/forward cache in between', async () => {
    const slow = (storage = new SlowStorage())
    const { count, saved } = openTab()
    await slow.drain()
    count.increment()
    void saved.flush()
    await flush()
    // The read has its answer, which the frozen page gets only after another tab has written.
    slow.waiting.shift()!.finish()
    queueMicrotask(() => (slow.text = entryOf({ count: recordOf(5) })))
    window.dispatchEvent(new window.PageTransitionEvent('pageshow', { persisted: true }))
    await slow.drain()
    expect(slow.stateOf('count')).to.equal(6)
    void saved.stop()
  })

  it('hears nothing from the page after stop()', async () => {
    await openTab().saved.stop()
    const { reads } = storage
    announce()
    hide()
    expect(storage.reads).to.equal(reads)
  })

  it('does not keep a hidden page waiting for its throttle', async () => {
    const { count, saved } = openTab(undefined, { throttle: 1000 })
    count.increment()
    await saved.flush()
    count.increment()
    hide()
    count.increment()
    await flush()
    expect(storage.stateOf('count')).to.equal(3)
  })
})
