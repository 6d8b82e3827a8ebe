/// <reference types="vite/client" />
import * as immutable from 'immutable'
import { creatorOf, ObservableStore } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { createHistory } from 'leafdux/history'
import { indexedDbStorage, persist } from 'leafdux/persist'
import { createStoreContext } from 'leafdux/react'
import { leaves } from './leaves.js'
import { migrateTasks } from './migrate.js'
import { size, USUAL_SIZE } from './size.js'

const store = new ObservableStore({
  leaves,
  // A failed request is on screen already, through its status.
  onError: (error, { source }) => source === 'thunk' || reportError(error),
})

export const saved = persist(store, {
  storage: indexedDbStorage('board'),
  key: `board of ${size}`,
  codec: createCodec({ immutable }),
  leaves: { tasks: { version: 1, migrate: migrateTasks }, filter: true },
  from: size === USUAL_SIZE ? { storage: () => localStorage, key: 'board' } : undefined,
})

const renamed = creatorOf(store.actions.tasks.rename)

export const history = createHistory(store, {
  leaves: ['tasks'],
  // Typing in one title is one step.
  group: (action) => (renamed.match(action) ? action.payload[0] : undefined),
})

export const { Provider, useActions, useValue, useStatus } = createStoreContext(() => store)

// Mounting over a leaf swaps its factory and keeps its state.
import.meta.hot?.accept('./leaves.js', (module) => {
  const edited: Partial<typeof leaves> = module?.leaves ?? {}
  store.batch(() => Object.entries(edited).forEach(([key, factory]) => store.mount(key, factory)))
})
