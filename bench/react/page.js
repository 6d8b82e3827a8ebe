import { JSDOM } from 'jsdom'
import { createElement, memo } from 'react'
import { range } from '../updates/data.js'

/**
 * Mounts a list of memoised rows in jsdom, and returns an update that waits for React to commit it.
 * A row's observer is its component, so `hear` is called for each render after the first.
 */
export async function mountRows({ size, hear, wrap = (list) => list, useRow, toggle }) {
  const { window } = new JSDOM()
  Object.assign(globalThis, { window, document: window.document })
  globalThis.navigator ??= window.navigator
  const { flushSync } = await import('react-dom')
  const { createRoot } = await import('react-dom/client')

  let mounted = false
  const Row = memo(({ index }) => {
    const { title, done } = useRow(index)
    if (mounted) hear(index)
    return createElement('li', null, done ? 'done' : title)
  })
  const list = createElement(
    'ul',
    null,
    range(size).map((index) => createElement(Row, { key: index, index })),
  )
  flushSync(() => createRoot(window.document.createElement('div')).render(wrap(list)))
  await new Promise(setImmediate)
  mounted = true
  return (index) => flushSync(() => toggle(index))
}
