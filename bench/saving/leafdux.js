import { ObservableStore, valueLeaf } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { persist } from 'leafdux/persist'
import { toggled } from '../updates/data.js'
import { pageScenariosFor } from './in-chromium.js'
import { scenariosFor, watched } from './scenarios.js'

export const { writes, encodings, length, save, load } = scenariosFor(async (storage, initial, onEncodeRows) => {
  const store = new ObservableStore({ leaves: { rows: valueLeaf(initial), count: valueLeaf(0) } })
  const { stringify, parse } = createCodec()
  const codec = onEncodeRows && { stringify: watched(stringify, onEncodeRows), parse }
  const { ready, flush, stop } = persist(store, { storage, key: 'app', leaves: { rows: true, count: true }, codec })
  await ready
  const { rows, count } = store.actions
  return {
    rows: () => rows.state,
    toggle: (index) => rows.update((state) => state.with(index, toggled(state[index]))),
    increment: () => count.update((state) => state + 1),
    flush,
    stop,
  }
})

export const { tick, written, start, fold } = pageScenariosFor('leafdux')
