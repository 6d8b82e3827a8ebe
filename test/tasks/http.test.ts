import { on, once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { expect } from 'chai'
import { outcomeOf, thunkStore } from '../support/thunks.js'
import { fakeTime } from '../support/time.js'

describe('a thunk that fetches from a real server', () => {
  let server, requests, origin

  beforeEach(async () => {
    server = createServer().listen(0, '127.0.0.1')
    await once(server, 'listening')
    requests = on(server, 'request')
    origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  })

  afterEach(() => {
    server.closeAllConnections()
    server.close()
  })

  const nextResponse = async () => (await requests.next()).value[1]

  const setUp = (options) =>
    thunkStore(options, async (self, path) => {
      const { signal, wait } = self.task
      const response = await wait(fetch(origin + path, { signal }))
      if (!response.ok) throw new Error(`HTTP ${response.status}`)
      self.add(Number(await wait(response.text())))
    })

  it('drops the connection of a superseded request', async () => {
    const { run, leaf } = setUp({ concurrency: 'latest' })
    const slow = outcomeOf(run('/slow'))
    const unanswered = await nextResponse()
    const closed = once(unanswered, 'close')
    const fast = run('/fast')
    ;(await nextResponse()).end('2')
    await Promise.all([closed, fast])
    expect([await slow, unanswered.writableEnded, leaf.state.count]).to.deep.equal(['AbortError', false, 2])
  })

  it('drops the connection of a request that times out', async () => {
    const clock = fakeTime()
    try {
      const outcome = outcomeOf(setUp({ timeout: 5000 }).run('/slow'))
      const unanswered = await nextResponse()
      const closed = once(unanswered, 'close')
      clock.tick(5000)
      await closed
      expect([await outcome, unanswered.writableEnded]).to.deep.equal(['TimeoutError', false])
    } finally {
      clock.uninstall()
    }
  })

  it('recovers from a 503 by a retry', async () => {
    const { run, leaf, errors } = setUp({ retries: 1 })
    const promise = run('/busy')
    ;(await nextResponse()).writeHead(503).end()
    ;(await nextResponse()).end('7')
    await promise
    expect([leaf.state.count, errors]).to.deep.equal([7, []])
  })
})
