import { act, render } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import { ObservableStore } from 'leafdux'
import { createHistory } from 'leafdux/history'
import { createStoreContext } from 'leafdux/react'
import { Activity, StrictMode } from 'react'
import { legacy_createStore as createStore } from 'redux'
import { withPage } from '../../support/page.js'
import { attach, Counter, entryOf, MemoryStorage, open, recordOf, SlowStorage, Todos, todosWith } from './fixtures.js'

const leaves = { todos: { exclude: [['draft', 'text']] }, count: true }
const SAVED = entryOf({ todos: recordOf(todosWith('milk')), count: recordOf(10) })

describe('persist: started again on the same store and key', () => {
  for (const Storage of [MemoryStorage, SlowStorage]) {
    describe(`with a ${Storage.name}`, () => {
      async function stopped() {
        const storage = new Storage(SAVED)
        const settle = async (work?: Promise<void>) => {
          if (storage instanceof SlowStorage) await storage.drain()
          await work
        }
        const app = open(storage, leaves)
        await settle()
        app.todos.type('half a thought')
        await settle(app.saved.stop())
        const restart = () => settle(attach(app.store, storage, leaves).saved.flush())
        return { ...app, storage, settle, restart }
      }

      it('keeps and saves what changed meanwhile, with the excluded values, and dispatches nothing', async () => {
        const { store, todos, storage, restart } = await stopped()
        const history = createHistory(store, { leaves: ['todos'] })
        todos.addAndCount('tea')
        const before = store.getState()
        await restart()
        expect(store.getState()).to.equal(before)
        expect([storage.stateOf('todos').items, storage.stateOf('count'), history.canUndo]).to.deep.equal([
          ['milk', 'tea'],
          11,
          true,
        ])
      })

      it('merges that with what another tab wrote meanwhile', async () => {
        const { todos, storage, settle, restart } = await stopped()
        const other = open(storage, leaves)
        other.todos.add('theirs')
        await settle(other.saved.stop())
        todos.add('mine')
        await restart()
        expect(todos.state.items).to.have.members(['milk', 'theirs', 'mine'])
        expect(todos.state.draft.text).to.equal('half a thought')
      })

      const restarts = {
        'a reset': (store) => store.reset(),
        'an unmount and a mount': (store) => {
          for (const [key, Leaf] of Object.entries({ todos: Todos, count: Counter })) {
            store.unmount(key)
            store.mount(key, Leaf)
          }
        },
        "another user's saved state": (store) =>
          attach(store, new MemoryStorage(entryOf({ todos: recordOf(todosWith('tea')), count: recordOf(1) })), leaves, {
            key: 'other user',
          }).saved.stop(),
      }
      for (const [name, restartLeaves] of Object.entries(restarts)) {
        it(`loads the saved state again after ${name}`, async () => {
          const { store, storage, restart } = await stopped()
          await restartLeaves(store)
          await restart()
          const state = { todos: todosWith('milk'), count: 10 }
          expect([store.getState(), storage.stateOf('count')]).to.deep.equal([state, 10])
        })
      }

      it('still saves a change to a leaf that was not reset', async () => {
        const { store, count, storage, restart } = await stopped()
        count.increment()
        store.reset('todos')
        await restart()
        expect([store.getState().todos.items, storage.stateOf('count')]).to.deep.equal([['milk'], 11])
      })

      it('is signed out if another tab signed out meanwhile', async () => {
        const { store, storage, settle, restart } = await stopped()
        const other = open(storage, leaves)
        await settle()
        other.store.reset()
        await settle(other.saved.clear())
        await restart()
        expect(store.getState()).to.deep.equal({ todos: todosWith(), count: 0 })
      })
    })
  }

  it('loads the saved state again after its host has dropped the state', async () => {
    const storage = new MemoryStorage(SAVED)
    const store = new ObservableStore({
      leaves: { todos: Todos, count: Counter },
      host: (reducer) =>
        createStore((state: any, action) => reducer(action.type === 'signOut' ? undefined : state, action)),
    })
    await attach(store, storage, leaves).saved.stop()
    store.dispatch({ type: 'signOut' })
    await attach(store, storage, leaves).saved.flush()
    expect([store.getState().count, storage.stateOf('count')]).to.deep.equal([10, 10])
  })

  it('saves the actions that the first could not, though the store was reset in between', async () => {
    const storage = new MemoryStorage(SAVED)
    const { store, count, saved } = open(storage)
    storage.failing.add('setItem')
    count.increment()
    void saved.stop()
    storage.failing.clear()
    store.reset()
    await attach(store, storage, leaves).saved.flush()
    expect([count.state, storage.stateOf('count')]).to.deep.equal([11, 11])
  })

  for (const failing of ['getItem', 'setItem'] as const) {
    it(`saves the actions that the first could not, because ${failing} failed`, async () => {
      const storage = new MemoryStorage(SAVED)
      storage.failing.add(failing)
      const { store, count, saved } = open(storage)
      count.increment()
      void saved.stop()
      storage.failing.clear()
      await attach(store, storage, leaves).saved.flush()
      expect([count.state, storage.stateOf('count')]).to.deep.equal([11, 11])
    })
  }

  describe('by React', () => {
    withPage()

    it('keeps a change and the excluded values under an Activity that is hidden and shown', async () => {
      const storage = new MemoryStorage(SAVED)
      const store = new ObservableStore({ leaves: { todos: Todos, count: Counter } })
      const { Provider } = createStoreContext(() => store, { setup: () => attach(store, storage, leaves).saved.stop })
      const tree = (mode: 'visible' | 'hidden') => (
        <StrictMode>
          <Activity mode={mode}>
            <Provider>{null}</Provider>
          </Activity>
        </StrictMode>
      )
      const page = render(tree('visible'))
      store.actions.todos.type('half a thought')
      await act(async () => page.rerender(tree('hidden')))
      store.actions.todos.add('tea')
      await act(async () => page.rerender(tree('visible')))
      expect(store.getState().todos).to.deep.equal({
        items: ['milk', 'tea'],
        draft: { text: 'half a thought', tags: [] },
      })
      page.unmount()
      expect(storage.stateOf('todos').items).to.deep.equal(['milk', 'tea'])
    })
  })
})
