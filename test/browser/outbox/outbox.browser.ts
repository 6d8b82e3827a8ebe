import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { json } from 'node:stream/consumers'
import { expect } from 'chai'
import { deferred } from '../../support/time.js'
import { inEachEngine } from '../engines/engines.js'
import { atOnce } from '../persist/tabs.js'
import { withSite } from '../site.js'
import type { App } from './page.js'

/** The page's global, for the functions that run there. */
declare const app: App

type Request = { key: string; text: string; tab: string }

inEachEngine('an outbox', (browser) => {
  const site = withSite(browser, 'test/browser/outbox/page.ts')
  let server: Server
  let requests: Request[]
  let isDown: boolean
  /** The server takes the request of this number, and never answers it. */
  let hangsAt: number
  let hanging: ReturnType<typeof deferred<Request>>

  beforeEach(async () => {
    ;[requests, isDown, hangsAt, hanging] = [[], true, -1, deferred()]
    server = createServer(async (request, response) => {
      const body = (await json(request).catch(() => undefined)) as Request | undefined
      if (!body || isDown) return void request.socket.destroy()
      if (requests.push(body) === hangsAt) return hanging.resolve(body)
      response.writeHead(200, { 'access-control-allow-origin': '*', connection: 'close' }).end(`took ${body.text}`)
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
  })

  afterEach(() => {
    server.close()
    server.closeAllConnections()
  })

  async function openTab(storage: string, tab: number) {
    const page = await site.open(
      `/?storage=${storage}&tab=${tab}&api=http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    )
    await page.evaluate(() => app.saved.ready)
    return page
  }

  for (const storage of ['localStorage', 'indexedDbStorage']) {
    it(`on ${storage} loses and doubles nothing where three tabs edit offline, and the sender closes during a request`, async () => {
      const tabs = [await openTab(storage, 0), await openTab(storage, 1), await openTab(storage, 2)]
      await atOnce(tabs, ({ place }) => {
        for (const edit of [0, 1, 2, 3])
          void app.notes.add(`${place}.${edit}`).then((result) => app.results.push(result))
      })
      for (const page of tabs)
        await page.waitFor(() => app.notes.state.length === 12 && app.outbox.pending.length === 12)

      ;[isDown, hangsAt] = [false, 5]
      const interrupted = await hanging.promise
      const closed = Number(interrupted.tab)
      await tabs[closed]!.close()
      tabs[closed] = await openTab(storage, 3)
      for (const page of tabs) await page.waitFor(() => app.outbox.pending.length === 0)

      const taken = [...new Map(requests.map(({ key, text }) => [key, text])).values()]
      expect(taken).to.have.length(12)
      expect(
        requests.filter(({ key }) => key !== interrupted.key),
        'the others were sent once',
      ).to.have.length(11)
      for (const [place, page] of tabs.entries()) {
        const own = [0, 1, 2, 3].map((edit) => `${place}.${edit}`)
        expect(taken.filter((text) => own.includes(text))).to.deep.equal(own)
        expect(await page.evaluate(() => [app.notes.state, app.results, app.errors])).to.deep.equal([
          taken,
          place === closed ? [] : own.map((text) => `took ${text}`),
          [],
        ])
      }
    })

    it(`on ${storage} is sent by another tab once the sender has gone to another page`, async () => {
      const first = await openTab(storage, 0)
      await first.evaluate(() => void app.notes.add('note'))
      await first.waitFor(() => app.outbox.pending[0]!.attempts > 0)
      const second = await openTab(storage, 1)
      await first.goto(`${site.origin('localhost')}/elsewhere`)
      isDown = false
      await second.waitFor(() => app.notes.state.length === 1 && app.outbox.pending.length === 0)
      expect(requests.map(({ tab }) => tab)).to.deep.equal(['1'])
    })
  }
})
