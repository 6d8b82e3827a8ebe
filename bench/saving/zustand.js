import { createJSONStorage, persist } from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'
import { toggled } from '../updates/data.js'
import { pageScenariosFor } from './in-chromium.js'
import { scenariosFor, watched } from './scenarios.js'

export const { writes, encodings, length, save, load } = scenariosFor(async (storage, rows, onEncodeRows) => {
  // Zustand encodes once for each write, so what it writes is what it has just encoded.
  const setItem = (key, text) => storage.setItem(key, onEncodeRows ? watched(String, onEncodeRows)(text) : text)
  const options = { name: 'app', storage: createJSONStorage(() => ({ ...storage, setItem })) }
  const { getState, setState } = createStore(persist(() => ({ rows, count: 0 }), options))
  return {
    rows: () => getState().rows,
    toggle: (index) => setState((state) => ({ rows: state.rows.with(index, toggled(state.rows[index])) })),
    increment: () => setState((state) => ({ count: state.count + 1 })),
    // It saves during each update, and holds nothing that needs stopping.
    flush() {},
    stop() {},
  }
})

export const { tick, written, start } = pageScenariosFor('zustand')
