import { ActionCommand, decorate, ObservableStore } from 'leafdux'
import { entityLeaf } from 'leafdux/entities'
import { ActionMutation, Outbox } from 'leafdux/outbox'
import { persist } from 'leafdux/persist'

export const openWith =
  (containerOf) =>
  (rows, send, { saves }) => {
    class Rows extends entityLeaf({ initial: containerOf(rows.map((row) => [row.id, row])) }) {
      edit(id, fields) {
        return send({ id, ...fields })
      }
      push(row) {
        this.upsert(row)
      }
    }
    decorate(Rows, {
      edit: ActionMutation({ optimistic: 'update', result: 'upsert' }),
      push: ActionCommand({ external: true }),
    })
    const store = new ObservableStore({ leaves: { rows: Rows, outbox: Outbox } })
    const items = new Map()
    const storage = { getItem: (key) => items.get(key), setItem: (key, text) => items.set(key, text), removeItem() {} }
    if (saves) persist(store, { storage, key: 'app', leaves: { outbox: true } })
    const { edit, push, get } = store.actions.rows
    return { edit: (id, title) => edit(id, { title }), push, get }
  }
