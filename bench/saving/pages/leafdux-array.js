import { ObservableStore, valueLeaf } from 'leafdux'
import { indexedDbStorage, persist } from 'leafdux/persist'
import { rowsOf, toggled } from '../../updates/data.js'

const store = new ObservableStore({ leaves: { tasks: valueLeaf([]) } })
const { tasks } = store.actions
let saved

globalThis.app = {
  hasLog: true,
  open: () => (saved = persist(store, { storage: indexedDbStorage(), key: 'app', leaves: { tasks: true } })).ready,
  fill: (size) => (tasks.set(rowsOf(size)), saved.flush()),
  tick: (index) => (tasks.update((rows) => rows.with(index, toggled(rows[index]))), saved.flush()),
  done: () => [tasks.state.filter((task) => task.done).length, tasks.state.length],
  stop: () => saved.stop(),
}
