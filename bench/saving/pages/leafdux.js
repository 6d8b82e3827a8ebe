import * as immutable from 'immutable'
import { ObservableStore, valueLeaf } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { indexedDbStorage, persist } from 'leafdux/persist'
import { entriesOf, toggled } from '../../updates/data.js'

const store = new ObservableStore({ leaves: { tasks: valueLeaf({ byId: immutable.Map() }) } })
const { tasks } = store.actions
let saved

function change(update) {
  tasks.update(({ byId }) => ({ byId: update(byId) }))
  return saved.flush()
}

globalThis.app = {
  hasLog: true,
  open() {
    saved = persist(store, {
      storage: indexedDbStorage(),
      key: 'app',
      codec: createCodec({ immutable }),
      leaves: { tasks: true },
    })
    return saved.ready
  },
  fill: (size) => change(() => immutable.Map(entriesOf(size))),
  tick: (index) => change((byId) => byId.update(`row${index}`, toggled)),
  done: () => [tasks.state.byId.count((task) => task.done), tasks.state.byId.size],
  stop: () => saved.stop(),
}
