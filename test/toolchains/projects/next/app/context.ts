'use client'
import { persist } from 'leafdux/persist'
import { createStoreContext } from 'leafdux/react'
import { createStore } from './store'

export const { Provider, useActions, useStatus, useValue } = createStoreContext(createStore, {
  setup: (store) => persist(store, { storage: () => localStorage, key: 'app', leaves: { todos: true } }).stop,
})
