/// <reference types="vite/client" />
import * as immutable from 'immutable'
import { ObservableStore } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { createHistory } from 'leafdux/history'
import { indexedDbStorage, persist } from 'leafdux/persist'
import { createStoreContext } from 'leafdux/react'
import { leaves } from './leaves.js'
import { migrateTasks } from './migrate.js'
import { listenForPushes } from './pushes.js'
import { size, USUAL_SIZE } from './size.js'

const store = new ObservableStore({
  leaves,
  // A failed search and a rejected edit are on the screen already.
  onError: (error, { source }) => (source === 'thunk' ? console.info(error) : reportError(error)),
})

export const saved = persist(store, {
  storage: indexedDbStorage('board'),
  key: `board of ${size}`,
  codec: createCodec({ immutable }),
  leaves: { tasks: { version: 2, migrate: migrateTasks }, outbox: true, revision: true, offline: true },
  from: size === USUAL_SIZE ? { storage: () => localStorage, key: 'board' } : undefined,
  onError: ({ code }) => store.actions.storageProblem.set(code),
})

// Each tab has a filter of its own, which outlasts a reload.
persist(store, { storage: () => sessionStorage, key: 'filter', leaves: { filter: true } })

export const history = createHistory(store, {
  leaves: ['tasks'],
  // An undo is sent to the server as any other edit is.
  apply: ({ previous, next }) => store.actions.tasks.sendDifferences(previous.tasks, next.tasks),
})

void saved.ready.then(() => listenForPushes(store, history.clear))

export const { Provider, useActions, useValue, useStatus } = createStoreContext(() => store)

// Mounting over a leaf swaps its factory and keeps its state.
import.meta.hot?.accept('./leaves.js', (module) => {
  const edited: Partial<typeof leaves> = module?.leaves ?? {}
  store.batch(() => Object.entries(edited).forEach(([key, factory]) => store.mount(key, factory)))
})
