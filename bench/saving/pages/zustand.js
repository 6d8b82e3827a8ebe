import { persist } from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'
import { rowsOf, toggled } from '../../updates/data.js'

let store

// An array, which is what Zustand copies and encodes fastest. It saves to localStorage during each update.
globalThis.app = {
  open: () => void (store = createStore(persist(() => ({ rows: [] }), { name: 'app' }))),
  fill: (size) => store.setState({ rows: rowsOf(size) }),
  tick: (index) => store.setState(({ rows }) => ({ rows: rows.with(index, toggled(rows[index])) })),
  done: () => [store.getState().rows.filter((row) => row.done).length, store.getState().rows.length],
  stop() {},
}
