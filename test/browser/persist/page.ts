// A page, or a worker, with two saved leaves. The test drives it through the global `app`. The query has its settings:
// `storage`, `throttle`, `early` for a note to add as soon as `persist` has returned, and `report` for a frame that has
// to tell its parent how the start went.

import { del, get, set } from 'idb-keyval'
import { ActionCommand, ActionFactory, ObservableStore, optimistic, valueLeaf } from 'leafdux'
import { indexedDbStorage, persist } from 'leafdux/persist'

class Notes extends ActionFactory.of({ all: new Map<string, Date>(), draft: '' }) {
  @ActionCommand()
  add(text: string, time = 0) {
    this.draft.all.set(text, new Date(time))
  }

  @ActionCommand()
  postpone(text: string) {
    this.draft.all.set(text, new Date(1))
  }

  @ActionCommand()
  remove(text: string) {
    this.draft.all.delete(text)
  }

  @ActionCommand()
  type(text: string) {
    this.draft.draft = text
  }
}

const settings = new URLSearchParams(location.search)
const storages = {
  localStorage: () => localStorage,
  sessionStorage: () => sessionStorage,
  indexedDbStorage: indexedDbStorage(),
  indexedDB: { getItem: get, setItem: set, removeItem: del },
  server: {
    getItem: async (key) => (await fetch(`/items/${key}`, { cache: 'no-store' })).text(),
    setItem: (key, body) => fetch(`/items/${key}`, { method: 'PUT', body }),
    removeItem: (key) => fetch(`/items/${key}`, { method: 'PUT', body: '' }),
  },
}
const store = new ObservableStore({ leaves: { notes: Notes, count: valueLeaf(0) } })
const errors: string[] = []
const saved = persist(store, {
  storage: storages[settings.get('storage') as keyof typeof storages],
  key: 'app',
  leaves: { notes: { exclude: [['draft']] }, count: true },
  throttle: Number(settings.get('throttle')),
  onError: ({ code, cause }) => errors.push(`${code} ${(cause as Error | undefined)?.name}`),
})
const texts = () => [...store.getState().notes.all.keys()]

/** The requests of the optimistic changes, which the test settles. */
const requests: { resolve(value?: unknown): void; reject(error: unknown): void }[] = []
const attempt = (change: () => void) =>
  void optimistic(store, change, () => new Promise((resolve, reject) => requests.push({ resolve, reject }))).catch(
    () => {},
  )
const like = () => store.actions.count.update((count) => count + 1)

const app = {
  ...store.actions,
  requests,
  attempt,
  like,
  reset: store.reset,
  saved,
  errors,
  texts,
  textsAtStart: texts(),
}
Object.assign(globalThis, { app })
if (settings.has('early')) app.notes.add(settings.get('early')!)
if (settings.has('report')) parent.postMessage([texts(), errors], '*')

if (typeof window === 'undefined') {
  // A worker adds each note that it is sent, and sends back its notes whenever they change.
  addEventListener('message', ({ data }) => app.notes.add(data))
  store.observe('notes', () => postMessage(texts()))
  void saved.ready.then(() => postMessage(texts()))
}

export type App = typeof app
