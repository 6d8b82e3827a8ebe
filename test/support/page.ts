import { format } from 'node:util'
import { cleanup } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import { JSDOM } from 'jsdom'

/**
 * Gives each test of a suite a page, and fails it if React logs a warning. The globals are taken away afterwards,
 * because other suites in the process rely on there being no browser.
 */
export function withPage() {
  const { error } = console
  let logged: string[]
  let originals: [string, PropertyDescriptor | undefined][]

  beforeEach(() => {
    const { window } = new JSDOM('<!doctype html>', { url: 'http://localhost/' })
    const globals = { window, document: window.document, navigator: window.navigator, IS_REACT_ACT_ENVIRONMENT: true }
    originals = Object.keys(globals).map((name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)])
    for (const [name, value] of Object.entries(globals)) {
      Object.defineProperty(globalThis, name, { value, configurable: true, writable: true })
    }
    logged = []
    console.error = (...args) => logged.push(format(...args))
  })

  afterEach(() => {
    cleanup()
    console.error = error
    for (const [name, original] of originals) {
      if (original) Object.defineProperty(globalThis, name, original)
      else Reflect.deleteProperty(globalThis, name)
    }
    expect(logged).to.deep.equal([])
  })
}

/** Runs work in which a render throws, without the reports that React and jsdom print for that. */
export function quietly<T>(work: () => T): T {
  const { error } = console
  console.error = () => {}
  try {
    return work()
  } finally {
    console.error = error
  }
}
