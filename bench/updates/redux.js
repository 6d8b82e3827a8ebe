import { combineReducers, legacy_createStore as createStore } from 'redux'
import { entriesOf, idsOf, range, rowsOf, toggled } from './data.js'
import { subscribeTo } from './subscribe.js'

const counterOf =
  (type) =>
  (state = { value: 0 }, action) =>
    action.type === type ? { ...state, value: state.value + 1 } : state

export function counter(_, hear) {
  const store = createStore(combineReducers({ counter: counterOf('increment') }))
  subscribeTo(
    store,
    (state) => state.counter.value,
    () => hear(0),
  )
  return () => store.dispatch({ type: 'increment' })
}

export function leaves(size, hear) {
  const keys = idsOf(size)
  const store = createStore(combineReducers(Object.fromEntries(keys.map((key) => [key, counterOf(key)]))))
  keys.forEach((key, index) =>
    subscribeTo(
      store,
      (state) => state[key].value,
      () => hear(index),
    ),
  )
  return (index) => store.dispatch({ type: keys[index] })
}

function rowsStore(initial, toggle) {
  const rows = (state = initial, action) => (action.type === 'toggle' ? toggle(state, action.payload) : state)
  return createStore(combineReducers({ rows }))
}

function observedRows(store, keys, hear) {
  keys.forEach((key, index) =>
    subscribeTo(
      store,
      (state) => state.rows[key],
      () => hear(index),
    ),
  )
  return (index) => store.dispatch({ type: 'toggle', payload: keys[index] })
}

const arrayStore = (size) => rowsStore(rowsOf(size), (rows, index) => rows.with(index, toggled(rows[index])))

export const arrayRows = (size, hear) => observedRows(arrayStore(size), range(size), hear)

export function objectRows(size, hear) {
  const store = rowsStore(Object.fromEntries(entriesOf(size)), (rows, id) => ({ ...rows, [id]: toggled(rows[id]) }))
  return observedRows(store, idsOf(size), hear)
}

export function observing(size) {
  const store = arrayStore(size)
  return (index, listener) => subscribeTo(store, (state) => state.rows[index], listener)
}
