// A page with one mutation, which the test drives through the global `app`. The query names its `storage` and its `api`.

import { ActionCommand, ActionFactory, ObservableStore } from 'leafdux'
import { ActionMutation, Outbox } from 'leafdux/outbox'
import { indexedDbStorage, persist } from 'leafdux/persist'

const settings = new URLSearchParams(location.search)

class Notes extends ActionFactory.of<string[]>([]) {
  @ActionCommand() added(text: string) {
    this.draft.push(text)
  }
  @ActionMutation({ optimistic: 'added', retryDelay: 100 }) async add(text: string) {
    const { signal, idempotencyKey: key } = this.task
    const body = JSON.stringify({ key, text, tab: settings.get('tab') })
    const response = await fetch(settings.get('api')!, { method: 'POST', body, signal })
    return response.text()
  }
}

const errors: string[] = []
const onError = (error: unknown) => void errors.push(String(error))
const store = new ObservableStore({ leaves: { notes: Notes, outbox: Outbox }, onError })
const storage = settings.get('storage') === 'localStorage' ? localStorage : indexedDbStorage()
const saved = persist(store, { storage, key: 'app', leaves: { notes: true, outbox: true }, onError })

const app = { ...store.actions, saved, errors, results: [] as string[] }
Object.assign(globalThis, { app })

export type App = typeof app
