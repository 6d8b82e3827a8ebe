import { ActionCommand, ActionFactory, ActionThunk, Computed, ObservableStore, valueLeaf } from 'leafdux'

export class Rows extends ActionFactory.of([{ text: 'a' }, { text: 'b' }, { text: 'c' }]) {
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

/** A store that counts its live observers, and lists what its observers threw. */
export function createStore() {
  const failures: unknown[] = []
  const store = new ObservableStore({
    leaves: { rows: Rows, count: valueLeaf(0) },
    onError: (error, { source }) => {
      if (source !== 'thunk') failures.push(error)
    },
  })
  const observers = { live: 0 }
  const { observe } = store
  store.observe = (...args: any[]) => {
    const stop = (observe as any)(...args)
    observers.live++
    return () => (observers.live--, stop())
  }
  return Object.assign(store, { observers, failures })
}

export type AppStore = ReturnType<typeof createStore>
