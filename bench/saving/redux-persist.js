import { combineReducers, legacy_createStore as createStore } from 'redux'
import { persistReducer, persistStore } from 'redux-persist'
import { toggled } from '../updates/data.js'
import { scenariosFor, watched } from './scenarios.js'

export const { writes, encodings, length, save, load } = scenariosFor(async (storage, initial, onEncodeRows) => {
  const reducer = combineReducers({
    rows: (rows = initial, { type, index }) => (type === 'toggle' ? rows.with(index, toggled(rows[index])) : rows),
    count: (count = 0, { type }) => (type === 'increment' ? count + 1 : count),
  })
  const promised =
    (name) =>
    async (...args) =>
      storage[name](...args)
  // A transform sees each key that is encoded, and not the joining of their texts into the entry.
  const spy = { in: (state) => (watched(JSON.stringify, onEncodeRows)(state), state), out: (state) => state }
  const config = {
    key: 'app',
    storage: { getItem: promised('getItem'), setItem: promised('setItem'), removeItem: promised('removeItem') },
    transforms: onEncodeRows ? [spy] : [],
    // Its timer for a slow load would keep every store of the run in memory.
    timeout: 0,
  }
  const store = createStore(persistReducer(config, reducer))
  const persistor = await new Promise((resolve) => {
    const started = persistStore(store, null, () => resolve(started))
  })
  return {
    rows: () => store.getState().rows,
    toggle: (index) => store.dispatch({ type: 'toggle', index }),
    increment: () => store.dispatch({ type: 'increment' }),
    flush: persistor.flush,
    stop: persistor.pause,
  }
})
