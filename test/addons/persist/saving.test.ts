import { expect } from 'chai'
import { ObservableStore } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { persist } from 'leafdux/persist'
import { expectMistake, rejectionOf } from '../../support/errors.js'
import { fakeTime, flush } from '../../support/time.js'
import {
  attach,
  Counter,
  entryOf,
  MemoryStorage,
  open,
  openValue,
  recordOf,
  SlowStorage,
  todosWith,
} from './fixtures.js'

describe('persist: saving', () => {
  let clock: ReturnType<typeof fakeTime>
  beforeEach(() => void (clock = fakeTime()))
  afterEach(() => clock.uninstall())

  function countingCodec() {
    const { stringify, parse } = createCodec()
    const encoded: unknown[] = []
    return { encoded, codec: { parse, stringify: (value) => (encoded.push(value), stringify(value)) } }
  }

  it('saves a change without being asked, and has it back before persist returns', async () => {
    const storage = new MemoryStorage()
    open(storage).todos.addAndCount('milk')
    await clock.runAllAsync()
    expect(open(storage).store.getState()).to.deep.equal({ todos: todosWith('milk'), count: 1 })
    expect(storage.writes).to.equal(1)
  })

  it('writes once, and encodes once, for 1,000 actions in a tick', async () => {
    const storage = new MemoryStorage()
    const { codec, encoded } = countingCodec()
    const { count } = open(storage, undefined, { codec })
    for (let times = 0; times < 1000; times++) {
      count.increment()
      if (times % 100 === 0) await Promise.resolve()
    }
    await clock.runAllAsync()
    expect([storage.writes, encoded]).to.deep.equal([1, [1000]])
  })

  it('does not encode an unchanged leaf again, whether it was saved or loaded', async () => {
    const storage = new MemoryStorage(entryOf({ todos: recordOf(todosWith('milk')) }))
    const { codec, encoded } = countingCodec()
    const { todos, count, saved } = open(storage, undefined, { codec })
    for (const act of [count.increment, () => todos.add('eggs'), count.increment]) {
      act()
      await saved.flush()
    }
    expect(encoded).to.deep.equal([1, todosWith('milk', 'eggs'), 2])
  })

  it('writes nothing at the start, nor for a leaf that is not listed', async () => {
    const storage = new MemoryStorage(entryOf({ todos: recordOf(todosWith('milk')) }))
    const { count, saved } = open(storage, { todos: true, count: false })
    count.increment()
    await clock.runAllAsync()
    await saved.flush()
    expect([storage.reads, storage.writes]).to.deep.equal([1, 0])
  })

  it('saves state from before the call, unless there is saved state', async () => {
    const storage = new MemoryStorage()
    const start = (count) => new ObservableStore({ leaves: { count: Counter }, state: { count } })
    attach(start(5), storage, { count: true })
    await clock.runAllAsync()
    const store = start(9)
    attach(store, storage, { count: true })
    expect(store.getState().count).to.equal(5)
  })

  it('saves a load and a reset like any change', async () => {
    const storage = new MemoryStorage()
    const { store } = open(storage)
    store.load({ count: 7 })
    await clock.runAllAsync()
    expect(storage.stateOf('count')).to.equal(7)
    store.reset()
    await clock.runAllAsync()
    expect(storage.stateOf('count')).to.equal(0)
  })

  it('replaces only the leaves that this store changed', async () => {
    const storage = new MemoryStorage(entryOf({ todos: recordOf(todosWith('old')), count: recordOf(1) }))
    const [first, stale] = [open(storage), open(storage)]
    first.todos.add('new')
    await first.saved.flush()
    stale.count.increment()
    await stale.saved.flush()
    expect(open(storage).store.getState()).to.deep.equal({ todos: todosWith('old', 'new'), count: 2 })
    expect(storage.entry).not.to.have.property('kept')
  })

  describe('beside another persist of the same storage and key', () => {
    it('loses neither part when one action changes the leaves of both', async () => {
      const storage = new SlowStorage()
      const { store, todos } = open(storage, { todos: true })
      attach(store, storage, { count: true })
      await storage.drain()
      todos.addAndCount('milk')
      clock.runAll()
      await storage.drain()
      expect(Object.keys(storage.entry.leaves)).to.have.members(['todos', 'count'])
    })

    it('starts from what the other is just then writing', async () => {
      const storage = new SlowStorage()
      const first = open(storage)
      await storage.drain()
      first.count.increment()
      void first.saved.stop()
      const second = open(storage)
      await storage.drain()
      expect(second.count.state).to.equal(1)
    })

    it('does not write back what the other has cleared', async () => {
      const storage = new SlowStorage(entryOf({ todos: recordOf(todosWith('secret')) }))
      const [first, second] = [open(storage), open(storage)]
      await storage.drain()
      first.count.increment()
      void first.saved.flush()
      void second.saved.clear()
      await storage.drain()
      expect(storage.text).to.equal(null)
    })
  })

  it('never overlaps writes, and merges the changes that were made during one', async () => {
    const storage = new SlowStorage()
    const { count, saved } = open(storage)
    await storage.drain()
    count.increment()
    void saved.flush()
    await storage.step()
    for (let times = 0; times < 5; times++) {
      count.increment()
      await clock.runAllAsync()
    }
    expect(storage.waiting.map(({ method }) => method)).to.deep.equal(['setItem'])
    await storage.drain()
    expect([storage.writes, storage.stateOf('count')]).to.deep.equal([2, 6])
  })

  for (const outcome of ['lands', 'lands and fails']) {
    it(`saves a change back to the earlier state, made during a write that ${outcome}`, async () => {
      const storage = new SlowStorage()
      const { value, saved } = openValue(storage, 'before')
      const { setItem } = storage
      if (outcome !== 'lands')
        storage.setItem = (key, text) => setItem.call(storage, key, text).then(() => expect.fail('lost'))
      await storage.drain()
      value.set('after')
      void saved.flush()
      await storage.step()
      value.set('before')
      await storage.drain()
      await clock.runAllAsync()
      await storage.drain()
      expect([value.state, storage.stateOf('value')]).to.deep.equal(['before', 'before'])
    })
  }

  it('resolves flush() only once the state at the call is stored', async () => {
    const storage = new SlowStorage()
    const { count, saved } = open(storage)
    count.increment()
    void saved.flush()
    await storage.step()
    await storage.step()
    count.increment()
    const stored = saved.flush().then(() => storage.stateOf('count'))
    await storage.drain()
    expect(await stored).to.equal(2)
  })

  it('flushes what a batch has not yet announced', () => {
    const storage = new MemoryStorage()
    const { store, count, saved } = open(storage)
    store.batch(() => {
      count.increment()
      void saved.flush()
      expect(storage.stateOf('count')).to.equal(1)
    })
  })

  describe('stop()', () => {
    it('flushes, and saves nothing from after the call', async () => {
      const storage = new SlowStorage()
      const { count, saved } = open(storage)
      await storage.drain()
      const { stop } = saved
      count.increment()
      const stopped = stop()
      count.increment()
      await storage.drain()
      await stopped
      await clock.runAllAsync()
      expect([storage.stateOf('count'), storage.waiting.length]).to.deep.equal([1, 0])
      expect((await rejectionOf(saved.flush())).code).to.equal('stopped')
      await stop()
    })

    it('during loading, saves the actions so far over the saved state and leaves the store alone', async () => {
      const storage = new SlowStorage(entryOf({ count: recordOf(10) }))
      const { store, count, saved } = open(storage)
      count.increment()
      void saved.stop()
      count.increment()
      await storage.drain()
      expect([storage.stateOf('count'), store.getState().count]).to.deep.equal([11, 2])
    })

    for (const loaded of [false, true]) {
      it(`hands over to a persist that starts at once, ${loaded ? 'after' : 'during'} loading`, async () => {
        const storage = new SlowStorage(entryOf({ count: recordOf(10) }))
        const { store, count, saved } = open(storage)
        if (loaded) await storage.drain()
        count.increment()
        void saved.stop()
        const second = attach(store, storage, { count: true })
        count.increment()
        void second.saved.flush()
        await storage.drain()
        expect([storage.stateOf('count'), store.getState().count]).to.deep.equal([12, 12])
      })
    }
  })

  describe('clear()', () => {
    it('removes the entry with its kept text, keeps the state, and saves a leaf again when it changes', async () => {
      const storage = new MemoryStorage('damaged')
      const { store, todos, count, saved } = open(storage)
      todos.add('milk')
      await saved.flush()
      count.increment()
      await saved.clear()
      await clock.runAllAsync()
      await saved.flush()
      expect([storage.text, saved.kept, store.getState().count]).to.deep.equal([null, [], 1])
      count.increment()
      await saved.flush()
      expect(Object.keys(storage.entry.leaves)).to.deep.equal(['count'])
    })

    it('is not undone by a write or a load that is under way', async () => {
      for (const steps of [0, 1, 2]) {
        const storage = new SlowStorage(entryOf({ count: recordOf(10) }))
        const { count, saved } = open(storage)
        count.increment()
        if (steps > 0) void saved.flush()
        for (let step = 0; step < steps; step++) await storage.step()
        void saved.clear()
        await storage.drain()
        void saved.flush()
        await storage.drain()
        expect(storage.text).to.equal(null)
      }
    })

    for (const ending of ['flush', 'stop'] as const) {
      it(`keeps only a change that was made after the call, followed by ${ending}()`, async () => {
        const storage = new SlowStorage()
        const { todos, count, saved } = open(storage)
        await storage.drain()
        todos.add('before')
        void saved.clear()
        count.increment()
        void saved[ending]()
        await storage.drain()
        expect(Object.keys(storage.entry.leaves)).to.deep.equal(['count'])
      })
    }

    it('removes an entry that cannot be read or is of a newer format', async () => {
      const storage = new MemoryStorage('{"leafdux":3}')
      storage.failing.add('getItem')
      const { count, saved } = open(storage)
      await saved.clear()
      expect(storage.text).to.equal(null)
      storage.failing.clear()
      count.increment()
      await saved.flush()
      expect(storage.stateOf('count')).to.equal(1)
    })

    it('keeps the state that a load under way has found from arriving', async () => {
      const storage = new SlowStorage(entryOf({ todos: recordOf(todosWith('secret')), count: recordOf(10) }))
      const { store, count, saved } = open(storage)
      const heard: unknown[] = []
      store.observe('todos', (todos) => heard.push(todos))
      count.increment()
      void saved.clear()
      await storage.drain()
      await saved.ready
      expect([heard, count.state, storage.text]).to.deep.equal([[], 1, null])
    })

    it('lets that load arrive after all if the removal fails', async () => {
      const storage = new SlowStorage(entryOf({ count: recordOf(10) }))
      storage.failing.add('removeItem')
      const { count, saved } = open(storage)
      void saved.clear()
      await storage.drain()
      expect(count.state).to.equal(10)
    })

    it('rejects when the storage refuses, and goes on saving', async () => {
      const storage = new MemoryStorage()
      storage.failing.add('removeItem')
      const { count, saved, reports } = open(storage)
      count.increment()
      expect((await rejectionOf(saved.clear())).code).to.equal('clear-failed')
      await clock.runAllAsync()
      await flush()
      expect([reports, storage.stateOf('count')]).to.deep.equal([['clear-failed'], 1])
    })
  })

  it('leaves the time of its throttle between writes, except for a flush()', async () => {
    const storage = new MemoryStorage()
    const { count, saved } = open(storage, undefined, { throttle: 100 })
    const stored: number[] = []
    for (let time = 0; time < 250; time += 10) {
      count.increment()
      await clock.tickAsync(10)
      stored.push(storage.stateOf('count'))
    }
    expect([...new Set(stored)]).to.deep.equal([1, 10, 20])
    await saved.flush()
    expect(storage.stateOf('count')).to.equal(25)
  })

  it('refuses wrong options at the call, before it touches the storage', () => {
    const storage = new MemoryStorage()
    const store = new ObservableStore({ leaves: { count: Counter } })
    const right = { storage, key: 'app', leaves: { count: true } }
    const wrong: [object, string][] = [
      [{ storage: undefined }, 'storage'],
      [{ storage: { getItem() {}, setItem() {} } }, 'storage'],
      [{ key: '' }, 'key'],
      [{ leaves: ['count'] }, 'leaves'],
      [{ leaves: { count: 'yes' } }, 'leaves.count'],
      [{ leaves: { count: { version: 1.5 } } }, 'version'],
      [{ leaves: { count: { version: '2' } } }, 'version'],
      [{ leaves: { count: { migrations: {} } } }, 'migrations'],
      [{ leaves: { count: { exclude: ['draft'] } } }, 'exclude'],
      [{ leaves: { count: { exclude: [[]] } } }, 'exclude'],
      [{ codec: createCodec }, 'codec'],
      [{ throttle: -1 }, 'throttle'],
      [{ maxLength: '2MB' }, 'maxLength'],
      [{ from: 'persist:root' }, 'from'],
      [{ from: {} }, 'from.key'],
      [{ from: { key: 'old', storage: {} } }, 'from: storage'],
      [{ leaves: { count: { validate: {} } } }, 'validate'],
      [{ whitelist: [] }, 'whitelist'],
    ]
    for (const [options, name] of wrong)
      expectMistake(() => persist(store, { ...right, ...options }), 'bad-option', name)
    expectMistake(() => persist(store.redux as any, right), 'bad-argument', 'persist')
    expect(storage.reads).to.equal(0)
  })
})
