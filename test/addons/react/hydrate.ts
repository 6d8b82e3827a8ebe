import { PassThrough } from 'node:stream'
import { text } from 'node:stream/consumers'
import { act, render } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import type { ReactElement } from 'react'
import { renderToPipeableStream } from 'react-dom/server'

/** Starts to render as a streaming server does, and resolves to the HTML once nothing is suspended. */
export function renderOnServer(element: ReactElement): Promise<string> {
  return new Promise((resolve, onError) => {
    const stream = renderToPipeableStream(element, {
      onError,
      onAllReady: () => resolve(text(stream.pipe(new PassThrough()))),
    })
  })
}

/** Hydrates the container. A mismatch fails the test, as a warning or as a node that React had to replace. */
export async function hydrate(container: HTMLElement, element: ReactElement, meanwhile = async () => {}) {
  const nodes = [...container.querySelectorAll('*')]
  await act(async () => render(element, { container, hydrate: true }))
  await meanwhile()
  expect(nodes.filter((node) => !container.contains(node)).map((node) => node.outerHTML)).to.deep.equal([])
}

export function containerWith(html: string) {
  return document.body.appendChild(Object.assign(document.createElement('div'), { innerHTML: html }))
}
