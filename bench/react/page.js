import { JSDOM } from 'jsdom'
import { createElement, memo } from 'react'
import { range } from '../updates/data.js'

/**
 * Mounts a list of memoised rows in jsdom, and returns an update that waits for React to commit it.
 * A row's observer is its component, so `hear` is called for each render after the first.
 */
export async function mountRows({ wrap = (list) => list, component = memo, useRow, toggle }, size, hear, section) {
  const { window } = new JSDOM()
  Object.assign(globalThis, { window, document: window.document })
  globalThis.navigator ??= window.navigator
  const { flushSync } = await import('react-dom')
  const { createRoot } = await import('react-dom/client')

  let mounted = false
  const Row = component(({ index }) => {
    const { title, done } = useRow(index)
    if (mounted) hear(index)
    return createElement('li', null, done ? 'done' : title)
  })
  const rowsFrom = (first, count) => range(count).map((at) => createElement(Row, { key: at, index: first + at }))
  const Section = memo(({ first }) => createElement('ul', null, rowsFrom(first, section)))
  const sections = () => range(size / section).map((at) => createElement(Section, { key: at, first: at * section }))
  const list = createElement('ul', null, section ? sections() : rowsFrom(0, size))
  flushSync(() => createRoot(window.document.createElement('div')).render(wrap(list)))
  await new Promise(setImmediate)
  mounted = true
  return (index) => flushSync(() => toggle(index))
}

/** The scenarios for one contender. `setUp(size)` gives `{ wrap(list), useRow(index), toggle(index) }`. */
export const scenariosFor = (setUp) => ({
  siblings: (size, hear) => mountRows(setUp(size), size, hear),
  sections: (size, hear) => mountRows(setUp(size), size, hear, 100),
})
