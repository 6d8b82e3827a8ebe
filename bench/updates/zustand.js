import { subscribeWithSelector } from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'
import { entriesOf, idsOf, range, rowsOf, toggled } from './data.js'

const storeOf = (initialise) => createStore(subscribeWithSelector(initialise))

export function counter(_, hear) {
  const store = storeOf((set) => ({ value: 0, increment: () => set((state) => ({ value: state.value + 1 })) }))
  store.subscribe(
    (state) => state.value,
    () => hear(0),
  )
  return () => store.getState().increment()
}

export function leaves(size, hear) {
  const keys = idsOf(size)
  const store = storeOf((set) => ({
    ...Object.fromEntries(keys.map((key) => [key, { value: 0 }])),
    increment: (key) => set((state) => ({ [key]: { ...state[key], value: state[key].value + 1 } })),
  }))
  keys.forEach((key, index) =>
    store.subscribe(
      (state) => state[key].value,
      () => hear(index),
    ),
  )
  return (index) => store.getState().increment(keys[index])
}

const rowsStore = (rows, toggle) =>
  storeOf((set) => ({ rows, toggle: (key) => set((state) => ({ rows: toggle(state.rows, key) })) }))

function observedRows(store, keys, hear) {
  keys.forEach((key, index) =>
    store.subscribe(
      (state) => state.rows[key],
      () => hear(index),
    ),
  )
  return (index) => store.getState().toggle(keys[index])
}

const arrayStore = (size) => rowsStore(rowsOf(size), (rows, index) => rows.with(index, toggled(rows[index])))

export const arrayRows = (size, hear) => observedRows(arrayStore(size), range(size), hear)

export function objectRows(size, hear) {
  const store = rowsStore(Object.fromEntries(entriesOf(size)), (rows, id) => ({ ...rows, [id]: toggled(rows[id]) }))
  return observedRows(store, idsOf(size), hear)
}

export function observing(size) {
  const store = arrayStore(size)
  return (index, listener) => store.subscribe((state) => state.rows[index], listener)
}
