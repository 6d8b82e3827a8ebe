import { ActionCommand, ActionFactory, ActionReducer, ActionThunk, Computed, ObservableStore } from 'leafdux'

export interface State {
  todos: { items: { text: string; done: boolean }[] }
}

// In two classes, since each dialect of decorators has its own way with inheritance.
class List extends ActionFactory.of<State['todos']>({ items: [] }) {
  @ActionCommand()
  add(text: string) {
    this.draft.items.push({ text, done: false })
  }

  @Computed()
  get remaining() {
    return this.state.items.filter((todo) => !todo.done).length
  }
}

export class Todos extends List {
  @ActionReducer()
  clear() {
    return () => ({ items: [] })
  }

  @ActionThunk({ concurrency: 'latest' })
  async download() {
    const { signal, wait } = this.task
    const response = await wait(fetch('/ideas.json', { signal }))
    for (const text of await wait<string[]>(response.json())) this.add(text)
  }
}

export const createStore = (state?: State) => new ObservableStore({ leaves: { todos: Todos }, state })
