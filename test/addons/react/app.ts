import { ActionCommand, ActionFactory, ActionThunk, Computed, ObservableStore, valueLeaf } from 'leafdux'
import { createStoreContext, type StoreContextOptions } from 'leafdux/react'

export interface Row {
  text: string
}

export const rowsOf = (...texts: string[]): Row[] => texts.map((text) => ({ text }))

export class Rows extends ActionFactory.of<Row[]>(rowsOf('a', 'b', 'c')) {
  @ActionCommand()
  rename(index: number, text: string) {
    this.draft[index]!.text = text
  }

  @ActionCommand()
  removeLast() {
    this.draft.pop()
  }

  @ActionThunk({ key: (index: number) => index })
  async fetch(index: number, answer: Promise<string>) {
    this.rename(index, await this.task.wait(answer))
  }

  @Computed()
  get summary() {
    return this.state.map((row) => row.text).join('')
  }
}

export interface AppState {
  rows: Row[]
  count: number
}

export const createStore = (state?: Partial<AppState>) =>
  new ObservableStore({ leaves: { rows: Rows, count: valueLeaf(0) }, state, onError: rethrowUnlessThunk })

export type AppStore = ReturnType<typeof createStore>

export const createApp = (options?: StoreContextOptions<AppStore>) => createStoreContext(createStore, options)

/** No hook may make an observer fail. Thunks fail on purpose. */
function rethrowUnlessThunk(error: unknown, { source }) {
  if (source !== 'thunk') throw error
}

/** Counts the observers that are added to a store from now on, and those of them that have not been stopped. */
export function countObservers(store) {
  const counts = { added: 0, live: 0 }
  const { observe } = store
  store.observe = (...args) => {
    const stop = observe(...args)
    counts.added++
    counts.live++
    return () => {
      counts.live--
      stop()
    }
  }
  return counts
}

/** What a component can suspend on, in React 18 too. */
export function createGate() {
  let isOpen = false
  let resolve!: () => void
  const opened = new Promise<void>((settle) => (resolve = settle))
  return {
    pass() {
      if (!isOpen) throw opened
    },
    async open() {
      isOpen = true
      resolve()
      await opened
    },
  }
}
