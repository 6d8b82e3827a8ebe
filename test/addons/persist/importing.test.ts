import { expect } from 'chai'
import * as Immutable from 'immutable'
import { ObservableStore } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { combineReducers, legacy_createStore as createStore } from 'redux'
import { persistReducer, persistStore } from 'redux-persist'
import { createJSONStorage, persist as persistZustand } from 'zustand/middleware'
import { createStore as createZustand } from 'zustand/vanilla'
import { rejectionOf } from '../../support/errors.js'
import { anyLeaf, attach, entryOf, KeyedStorage, open, openValue, recordOf, todosWith } from './fixtures.js'

/** Has the real redux-persist save those states, under `persist:root` unless the prefix is taken off. */
async function saveWithReduxPersist(storage: KeyedStorage, states: object, config = {}) {
  const reducers = Object.entries(states).map(([key, saved]) => [
    key,
    (state = null, { type }) => (type === 'fill' ? saved : state),
  ])
  const promised = {
    getItem: async (key) => storage.getItem(key),
    setItem: async (key, text) => storage.setItem(key, text),
    removeItem: async (key) => storage.removeItem(key),
  }
  const reducer = combineReducers(Object.fromEntries(reducers))
  const store = createStore(persistReducer({ key: 'root', storage: promised, timeout: 0, ...config }, reducer))
  const persistor = await new Promise<any>((resolve) => {
    const started = persistStore(store, null, () => resolve(started))
  })
  store.dispatch({ type: 'fill' })
  await persistor.flush()
  persistor.pause()
}

function saveWithZustand(storage: KeyedStorage, name: string, state: object, version = 0) {
  createZustand(persistZustand(() => ({}), { name, version, storage: createJSONStorage(() => storage) })).setState(
    state,
  )
}

describe('persist: importing', () => {
  let storage: KeyedStorage
  beforeEach(() => void (storage = new KeyedStorage()))

  const STATE = { todos: todosWith('milk'), count: 7 }
  const writers = {
    'redux-persist': (key: string, state: object = STATE) =>
      saveWithReduxPersist(storage, state, { key, keyPrefix: '', version: 4 }),
    zustand: async (key: string, state: object = STATE) => saveWithZustand(storage, key, state, 4),
    leafdux: async (key: string, state: object = STATE) => {
      const store = new ObservableStore({
        leaves: Object.fromEntries(Object.keys(state).map((name) => [name, anyLeaf(null)])),
      })
      store.load(state)
      const leaves = Object.fromEntries(Object.keys(state).map((name) => [name, { version: name === 'old' ? 4 : 0 }]))
      await attach(store, storage, leaves, { key }).saved.stop()
    },
  }

  for (const [library, write] of Object.entries(writers)) {
    describe(`from ${library}`, () => {
      it('makes leaves of the top-level fields, saves them, and leaves the source', async () => {
        await write('old')
        const source = storage.getItem('old')
        const { store, saved, reports } = open(storage, undefined, { from: { key: 'old' } })
        expect(store.getState()).to.deep.equal(STATE)
        await saved.stop()
        expect([open(storage).store.getState(), storage.getItem('old'), reports]).to.deep.equal([STATE, source, []])
      })

      it('gives toLeaves the state and its version, and takes its leaves at their present versions', async () => {
        await write('old', { old: { total: 7 } })
        const given: unknown[] = []
        const toLeaves = (state, version) => (given.push(state, version), { count: state.old.total })
        const { count, saved } = open(
          storage,
          { count: { version: 9, migrate: expect.fail } },
          { from: { key: 'old', toLeaves } },
        )
        await saved.stop()
        expect([count.state, given]).to.deep.equal([7, [{ old: { total: 7 } }, 4]])
      })

      it('removes the source at clear(), so that nothing comes back', async () => {
        await write('old')
        await open(storage, undefined, { from: { key: 'old' } }).saved.clear()
        expect([...storage.items]).to.deep.equal([])
      })
    })
  }

  it("reads redux-persist's usual key from another storage, with the actions meanwhile on top", async () => {
    const other = new KeyedStorage()
    await saveWithReduxPersist(other, STATE)
    const slow = { getItem: async (key) => other.getItem(key), setItem: expect.fail, removeItem: expect.fail }
    const { count, saved } = open(storage, undefined, { from: { storage: () => slow, key: 'persist:root' } })
    count.increment()
    await saved.stop()
    expect(open(storage).store.getState()).to.deep.equal({ ...STATE, count: 8 })
  })

  for (const key of ['app', 'persist:root']) {
    it(`reads what redux-persist wrote with serialize: false, and saves it under ${key}`, async () => {
      const objects = Object.assign(new KeyedStorage(), {
        getItem: (name) => structuredClone(objects.items.get(name) ?? null),
      })
      await saveWithReduxPersist(objects, { value: { due: new Date(5) } }, { serialize: false, deserialize: false })
      const { value, saved, reports } = openValue(objects, {}, true, { key, from: { key: 'persist:root' } })
      value.update((state) => ({ ...state, added: 1 }))
      await saved.stop()
      expect([openValue(objects, {}, true, { key }).value.state, reports]).to.deep.equal([
        { due: new Date(5), added: 1 },
        [],
      ])
    })
  }

  it('reports once a source that is some other object, and saves all the same', async () => {
    const objects = { getItem: () => ({ some: 'object' }), setItem: expect.fail, removeItem: expect.fail }
    const { count, saved, reports } = open(storage, undefined, { from: { storage: objects, key: 'old' } })
    count.increment()
    await saved.stop()
    expect([open(storage).count.state, reports]).to.deep.equal([1, ['not-imported']])
  })

  it('takes out the _persist of each nested persistReducer', async () => {
    const none = { getItem: async () => null, async setItem() {}, async removeItem() {} }
    const nested = (key, reducer) => persistReducer({ key, storage: none, timeout: 0 }, reducer)
    const store = createStore(nested('value', combineReducers({ auth: nested('auth', () => ({ token: 'x' })) })))
    await new Promise<void>((resolve) => persistStore(store, null, resolve))
    await saveWithReduxPersist(storage, { value: store.getState() })
    expect(storage.getItem('persist:root')!.split('_persist')).to.have.length(4)
    const { value } = openValue(storage, {}, true, { from: { key: 'persist:root' } })
    expect(value.state).to.deep.equal({ auth: { token: 'x' } })
  })

  it('imports only while nothing is saved', async () => {
    await writers.zustand('old')
    const first = open(storage, undefined, { from: { key: 'old' } })
    first.store.reset('count')
    await first.saved.stop()
    expect(open(storage, undefined, { from: { key: 'old' } }).count.state).to.equal(0)
  })

  it('gives imported JSON the classes and the new fields of the initial state', async () => {
    await writers.zustand('old', { value: { due: new Date(5), tags: ['x'] } })
    const initial = Immutable.Record({ due: new Date(0), tags: Immutable.Set(), added: 1 })()
    const codec = createCodec({ immutable: Immutable })
    const { value } = openValue(storage, initial, true, { from: { key: 'old' }, codec })
    expect(Immutable.is(value.state, initial.merge({ due: new Date(5), tags: Immutable.Set(['x']) }))).to.equal(true)
  })

  it("migrates an entry of format 1 that `codec: JSON` wrote, under today's codec", async () => {
    storage.setItem('old', entryOf({ value: { version: 0, revision: 3, state: '{"rows":{"a":{"done":true}}}' } }))
    const leaf = { version: 1, migrate: ({ rows }) => ({ byId: Immutable.Map(rows) }) }
    const options = { from: { key: 'old' }, codec: createCodec({ immutable: Immutable }) }
    await openValue(storage, { byId: Immutable.Map() }, leaf, options).saved.stop()
    const { value, reports } = openValue(storage, { byId: Immutable.Map() }, { version: 1 }, options)
    expect([value.state.byId.get('a'), reports]).to.deep.equal([{ done: true }, []])
  })

  it('validates what it imports, and keeps what fails', async () => {
    await writers.zustand('old', { count: 'seven' })
    const { count, saved, reports } = open(storage, { count: { validate: Number.isInteger } }, { from: { key: 'old' } })
    expect([count.state, reports, saved.kept.map(({ text }) => text)]).to.deep.equal([
      0,
      ['unreadable count'],
      ['["seven"]'],
    ])
  })

  const failures: Record<string, [text: string, toLeaves: unknown, cause: string]> = {
    'damaged text': ['{"state":', undefined, 'SyntaxError'],
    'some other JSON': ['{"count":1}', undefined, 'not an entry of'],
    'a newer format': ['{"leafdux":3}', undefined, 'newer release'],
    'fields that are no leaves': ['{"state":{"bears":1},"version":0}', undefined, 'bears'],
    'a toLeaves that throws': ['{"state":{},"version":0}', () => expect.fail('on purpose'), 'on purpose'],
    'a toLeaves that returns nothing': ['{"state":{},"version":0}', () => {}, 'toLeaves()'],
  }
  for (const [name, [text, toLeaves, cause]] of Object.entries(failures)) {
    it(`reports ${name} once, leaves the source, and goes on`, async () => {
      storage.setItem('old', text)
      const { count, saved, reports, errors } = open(storage, undefined, { from: { key: 'old', toLeaves } })
      count.increment()
      await saved.flush()
      expect([reports, storage.getItem('old'), open(storage).count.state]).to.deep.equal([['not-imported'], text, 1])
      expect(errors[0].message).to.include(cause)
    })
  }

  it('writes nothing while the source cannot be read', async () => {
    storage.setItem('old', entryOf({ count: recordOf(7) }))
    let isRefused = true
    const from = { key: 'old', storage: () => (isRefused ? expect.fail('refused') : storage) }
    const { count, saved } = open(storage, undefined, { from })
    count.increment()
    expect((await rejectionOf(saved.flush())).code).to.equal('read-failed')
    isRefused = false
    await saved.flush()
    expect(open(storage).count.state).to.equal(8)
  })

  describe('2 million characters of redux-persist under the same key, in a quota of 3', () => {
    const large = { todos: todosWith('x'.repeat(2_000_000)), count: 7, unlisted: { a: 1 } }
    beforeEach(async () => {
      storage.quota = 3_000_000
      await writers['redux-persist']('app', large)
    })

    it('are replaced by what is imported from them, with the fields that are not listed', async () => {
      const { count, saved, reports } = open(storage, undefined, { from: { key: 'app' } })
      count.increment()
      await saved.flush()
      expect([reports, saved.kept]).to.deep.equal([[], []])
      const store = new ObservableStore({ leaves: { todos: anyLeaf({}), count: anyLeaf(0), unlisted: anyLeaf({}) } })
      attach(store, storage, { todos: true, count: true, unlisted: true })
      expect(store.getState()).to.deep.equal({ ...large, count: 8 })
    })

    it('are otherwise in kept at once, and discarding them makes room', async () => {
      const text = storage.getItem('app')
      const { todos, saved } = open(storage)
      expect(saved.kept).to.deep.equal([{ leaf: null, version: null, reason: 'unreadable', text }])
      todos.add('y'.repeat(1_500_000))
      expect((await rejectionOf(saved.flush())).code).to.equal('write-failed')
      await saved.discardKept()
      const next = open(storage)
      expect([saved.kept, next.saved.kept, next.todos.state]).to.deep.equal([[], [], todos.state])
    })
  })
})
