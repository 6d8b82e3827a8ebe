import { persist } from 'leafdux/persist'
import { createStoreContext } from 'leafdux/react'
import { createStore } from './store.ts'

const { Provider, useActions, useStatus, useValue } = createStoreContext(createStore, {
  setup: (store) => persist(store, { storage: localStorage, key: 'app', leaves: { todos: true } }).stop,
})

function Todos() {
  const { todos } = useActions()
  const items = useValue('todos.items')
  const remaining = useValue(() => todos.remaining)
  const { pending } = useStatus(todos.download)
  return (
    <main>
      <button onClick={() => todos.add('Water the plants')}>Add</button>
      <button onClick={() => todos.download()}>{pending ? 'Downloading' : 'Download'}</button>
      <button onClick={() => todos.clear()}>Clear</button>
      <p>{remaining} left</p>
      <ul>
        {items.map(({ text }, index) => (
          <li key={index}>{text}</li>
        ))}
      </ul>
    </main>
  )
}

export default function App() {
  return (
    <Provider>
      <Todos />
    </Provider>
  )
}
