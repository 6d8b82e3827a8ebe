import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'
import { expect } from 'chai'
import { build } from 'esbuild'
import { type Browser, Tab } from './engines/tab.js'

/** Sends what a page leaves uncaught to the server, where it outlasts the page. */
const REPORT_UNCAUGHT = `for (const type of ['error', 'unhandledrejection'])
  addEventListener(type, (event) => navigator.sendBeacon('/uncaught?' + encodeURIComponent(event.reason ?? event.message)))`

/** Bundles a page's script. For production it is minified for ES2020, as users ship it. */
export async function bundle(file: string, environment = 'production') {
  const { outputFiles } = await build({
    entryPoints: [file],
    tsconfig: 'test/tsconfig.json',
    bundle: true,
    format: 'iife',
    banner: { js: '"use strict";' },
    write: false,
    define: { 'process.env.NODE_ENV': JSON.stringify(environment) },
    ...(environment === 'production' ? { minify: true, target: 'es2020' } : { target: 'es2022' }),
  })
  return outputFiles[0]!.text
}

/**
 * Serves a page that runs the script. Each test gets a port, and so an origin, of its own, with nothing stored. A test
 * fails if a page leaves an error uncaught, and its tabs are closed after it. Paths under `/items/` keep what is PUT there.
 */
export function withSite(browser: () => Browser, file: string, environment?: string) {
  let script: string
  let server: Server
  let tabs: Tab[]
  let uncaught: string[]

  before(async () => (script = await bundle(file, environment)))

  beforeEach(async () => {
    tabs = []
    uncaught = []
    const items = new Map<string, string>()
    server = createServer(async (request, response) => {
      const { pathname, search } = new URL(request.url!, 'http://localhost')
      if (request.method === 'PUT') items.set(pathname, await text(request))
      if (pathname.startsWith('/items/')) return void response.end(items.get(pathname))
      if (pathname === '/uncaught') uncaught.push(decodeURIComponent(search.slice(1)))
      const page = `<!doctype html><script>${REPORT_UNCAUGHT}</script><body><script src="/main.js"></script>`
      response.setHeader('content-type', `text/${pathname === '/main.js' ? 'javascript' : 'html'}; charset=utf-8`)
      response.end({ '/main.js': script, '/': page }[pathname] ?? '<!doctype html>')
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
  })

  afterEach(async () => {
    for (const tab of tabs) await tab.close()
    server.close()
    server.closeAllConnections()
    expect(uncaught).to.deep.equal([])
  })

  const origin = (host = '127.0.0.1') => `http://${host}:${(server.address() as AddressInfo).port}`
  return {
    origin,
    /** Opens a new tab at a path. Any path but `/` is an empty page. */
    async open(path = '/') {
      const tab = new Tab(await browser().newTab())
      tabs.push(tab)
      await tab.goto(origin() + path)
      return tab
    },
  }
}

export type Site = ReturnType<typeof withSite>
