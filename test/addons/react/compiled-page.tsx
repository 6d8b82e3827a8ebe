// The components that compiler.test.tsx puts through the React Compiler.
import { useEffect, useState } from 'react'
import type { createApp } from './app.js'

declare const { useActions, useStatus, useStore, useValue }: ReturnType<typeof createApp>

export function ByPath({ index }: { index: number }) {
  return <p>{useValue(['rows', index, 'text'])}</p>
}

export function BySelector({ index }: { index: number }) {
  return <p>{useValue((state) => state.rows[index]?.text)}</p>
}

export function ByGetter() {
  const { rows } = useActions()
  return <p>{useValue(() => rows.summary)}</p>
}

export function Status({ index }: { index: number }) {
  const { rows } = useActions()
  return <p>{useStatus(rows.fetch, index).pending ? 'busy' : 'idle'}</p>
}

export function Copied() {
  const built = useValue(({ count }) => ({ count }))
  const [copy, setCopy] = useState({ count: -1 })
  useEffect(() => setCopy({ ...built }), [built])
  return <p>{copy.count}</p>
}

export function Direct({ index }: { index: number }) {
  const store = useStore()
  return <p title={String(index)}>{store.get('count')}</p>
}
