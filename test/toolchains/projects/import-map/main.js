import { ActionCommand, ActionFactory, ActionReducer, ActionThunk, Computed, decorate, ObservableStore } from 'leafdux'
import { persist } from 'leafdux/persist'

class Todos extends ActionFactory.of({ items: [] }) {
  add(text) {
    this.draft.items.push({ text, done: false })
  }

  clear() {
    return () => ({ items: [] })
  }

  async download() {
    const { signal, wait } = this.task
    const response = await wait(fetch('public/ideas.json', { signal }))
    for (const text of await wait(response.json())) this.add(text)
  }

  get remaining() {
    return this.state.items.filter((todo) => !todo.done).length
  }
}
decorate(Todos, { add: ActionCommand(), clear: ActionReducer(), download: ActionThunk(), remaining: Computed() })

const store = new ObservableStore({ leaves: { todos: Todos } })
persist(store, { storage: localStorage, key: 'app', leaves: { todos: true } })

const { todos } = store.actions
const find = (selector) => document.querySelector(selector)
const show = (selector, target, childrenOf) =>
  store.select(target).subscribe((value) => find(selector).replaceChildren(...childrenOf(value)))

find('#add').onclick = () => todos.add('Water the plants')
find('#download').onclick = () => todos.download()
find('#clear').onclick = () => todos.clear()
show(
  '#download',
  () => store.status().pending,
  (pending) => [pending ? 'Downloading' : 'Download'],
)
show(
  'p',
  () => todos.remaining,
  (remaining) => [`${remaining} left`],
)
show('ul', 'todos.items', (items) =>
  items.map(({ text }) => Object.assign(document.createElement('li'), { textContent: text })),
)
