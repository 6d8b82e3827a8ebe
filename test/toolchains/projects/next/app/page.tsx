import { connection } from 'next/server'
import { Suspense } from 'react'
import { Provider } from './context'
import { createStore } from './store'
import { Buttons, List, Remaining } from './todos'

async function Todos() {
  await connection()
  const store = createStore()
  store.actions.todos.add('From the server')
  return (
    <Provider state={store.getState()}>
      <Buttons />
      {/* This hydrates after the Provider's setup has loaded the saved state. */}
      <Suspense>
        <Remaining />
        <List />
      </Suspense>
    </Provider>
  )
}

export default function Page() {
  return (
    <Suspense>
      <Todos />
    </Suspense>
  )
}
