import { expect } from 'chai'
import { ObservableStore } from 'leafdux'
import { createHistory } from 'leafdux/history'
import { persist } from 'leafdux/persist'
import { deferred } from '../../support/time.js'
import { leaves, walk } from './setup.js'

describe('a history of persisted state', () => {
  let entries: Map<string, string>

  function open(opened: Promise<unknown> = Promise.resolve()) {
    const store = new ObservableStore({ leaves })
    const history = createHistory(store, { leaves: ['a', 'b'] })
    const storage = {
      getItem: (key: string) => opened.then(() => entries.get(key) ?? null),
      setItem: async (key: string, text: string) => void entries.set(key, text),
      removeItem: async (key: string) => void entries.delete(key),
    }
    return { store, history, saved: persist(store, { storage, key: 'app', leaves: { a: true, b: true } }) }
  }

  beforeEach(async () => {
    entries = new Map()
    const { store, saved } = open()
    store.actions.a.set(5)
    await saved.stop()
  })

  it('cannot undo past a load that comes late, to the defaults', async () => {
    const slow = deferred()
    const { store, history, saved } = open(slow.promise)
    store.actions.b.set(1)
    slow.resolve()
    await saved.ready
    expect(history.canUndo).to.equal(false)
    store.actions.a.set(6)
    expect(walk(history.undo, store.getState)).to.deep.equal([{ a: 5, b: 1, other: 0 }])
    await saved.stop()
  })

  it('cannot undo to the defaults where the replay ends at the state that the store already had', async () => {
    const slow = deferred()
    const { store, history, saved } = open(slow.promise)
    store.actions.a.set(6)
    slow.resolve()
    await saved.ready
    expect([store.get('a'), history.canUndo]).to.deep.equal([6, false])
    await saved.stop()
  })

  it('has its undo saved', async () => {
    const first = open()
    await first.saved.ready
    first.store.actions.a.set(6)
    await first.saved.flush()
    first.history.undo()
    await first.saved.stop()
    const second = open()
    await second.saved.ready
    expect(second.store.getState().a).to.equal(5)
    await second.saved.stop()
  })
})
