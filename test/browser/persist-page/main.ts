// A page with two saved leaves. The query names its storage, and the test drives it through `window.app`.

import { del, get, set } from 'idb-keyval'
import { ActionCommand, ActionFactory, ObservableStore, valueLeaf } from 'leafdux'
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
  type(text: string) {
    this.draft.draft = text
  }
}

const storages = {
  localStorage: () => localStorage,
  sessionStorage: () => sessionStorage,
  indexedDbStorage: indexedDbStorage(),
  indexedDB: { getItem: get, setItem: set, removeItem: del },
}
const store = new ObservableStore({ leaves: { notes: Notes, count: valueLeaf(0) } })
const errors: string[] = []
const saved = persist(store, {
  storage: storages[location.search.slice(1) as keyof typeof storages],
  key: 'app',
  leaves: { notes: { exclude: [['draft']] }, count: true },
  onError: ({ code, cause }) => errors.push(`${code} ${(cause as Error | undefined)?.name}`),
})
const texts = () => [...store.getState().notes.all.keys()]

const app = { ...store.actions, reset: store.reset, saved, errors, texts, textsAtStart: texts() }
Object.assign(window, { app })

export type App = typeof app
