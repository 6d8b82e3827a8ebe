/// <reference types="vite/client" />
import { ObservableStore } from 'leafdux'
import { createHistory } from 'leafdux/history'
import { persist } from 'leafdux/persist'
import { createStoreContext } from 'leafdux/react'
import { leaves } from './leaves.js'

const store = new ObservableStore({
  leaves,
  // A failed search is on screen already, through its status.
  onError: (error, { source }) => source === 'thunk' || reportError(error),
})

// No server renders this page, so the saved state is loaded now, and the first paint shows it.
// The state is plain data, which JSON writes quicker than the default codec does.
persist(store, { storage: localStorage, key: 'board', codec: JSON, leaves: { tasks: true, filter: true } })

export const history = createHistory(store, { leaves: ['tasks'] })

export const { Provider, useActions, useValue, useStatus } = createStoreContext(() => store)

// Mounting over a leaf swaps its factory and keeps its state.
import.meta.hot?.accept('./leaves.js', (module) => {
  const edited: Partial<typeof leaves> = module?.leaves ?? {}
  store.batch(() => Object.entries(edited).forEach(([key, factory]) => store.mount(key, factory)))
})
