// Gives a documentation sample that is written for the browser a page to run in.
import 'fake-indexeddb/auto'
import { JSDOM } from 'jsdom'

const { window } = new JSDOM('<!doctype html><div id="root"></div>', { url: 'http://localhost/' })
const { document, navigator, localStorage, sessionStorage } = window
for (const [name, value] of Object.entries({ window, document, navigator, localStorage, sessionStorage })) {
  Object.defineProperty(globalThis, name, { value, configurable: true })
}
