'use client'
import { useEffect, useState } from 'react'
import { useActions, useStatus, useValue } from './context'

export function Buttons() {
  const { todos } = useActions()
  const { pending } = useStatus(todos.download)
  // So that the test's clicks wait for hydration.
  const [isReady, setReady] = useState(false)
  useEffect(() => setReady(true), [])
  return (
    <fieldset disabled={!isReady}>
      <button onClick={() => todos.add('Water the plants')}>Add</button>
      <button onClick={() => todos.download()}>{pending ? 'Downloading' : 'Download'}</button>
      <button onClick={() => todos.clear()}>Clear</button>
    </fieldset>
  )
}

export function Remaining() {
  const { todos } = useActions()
  return <p>{`${useValue(() => todos.remaining)} left`}</p>
}

export function List() {
  const items = useValue('todos.items')
  return (
    <ul>
      {items.map(({ text }, index) => (
        <li key={index}>{text}</li>
      ))}
    </ul>
  )
}
