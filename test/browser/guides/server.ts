import { once } from 'node:events'
import { createServer, type RequestListener, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'

const PAGE = `<!doctype html><div id="root"></div><script>
  uncaught = []
  for (const type of ['error', 'unhandledrejection']) addEventListener(type, (event) => uncaught.push(String(event.reason ?? event.message)))
  console.error = console.warn = (...args) => /will be retried/.test(args[0]) || uncaught.push(args.join(' '))
</script><script type="module" src="/main.js"></script>`

/** Serves a guide's sample, and the API that the guides call. */
export async function serveGuide(script: string, handleNote: RequestListener) {
  const api = {
    issues: [1, 2, 3].map((id) => ({ id: String(id), title: `Issue ${id}` })),
    /** The paths under /api that were asked for. */
    requests: [] as string[],
    streams: new Set<ServerResponse>(),
    isDown: false,
    /** So many notes are taken, and get no proper reply. */
    repliesToLose: 0,
  }
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url!, 'http://localhost')
    const send = (type: string, body: string, status = 200) =>
      void response
        .writeHead(status, { 'content-type': `${type}; charset=utf-8`, 'cache-control': 'no-store' })
        .end(body)
    const json = (body: unknown) => send('application/json', JSON.stringify(body ?? null), body ? 200 : 404)
    const [, prefix, route, id] = pathname.split('/')
    if (prefix !== 'api') return pathname === '/main.js' ? send('text/javascript', script) : send('text/html', PAGE)
    api.requests.push(request.url!.slice(5))
    if (api.isDown) return send('text/plain', '', 503)
    const page = Number(searchParams.get('page'))
    if (route === 'issues' && id) return json(api.issues.find((issue) => issue.id === id))
    if (route === 'issues') return json({ rows: api.issues.slice(page * 2, page * 2 + 2), next: page === 0 ? 1 : null })
    if (route === 'session') return send('text/plain', await text(request))
    if (route === 'token') return send('text/plain', 'valid')
    if (route === 'notes') {
      const { writeHead } = response
      response.writeHead = (status) =>
        writeHead.call(response, status === 200 && api.repliesToLose-- > 0 ? 502 : status)
      return handleNote(request, response)
    }
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write(`data: ${JSON.stringify(api.issues)}\n\n`)
    api.streams.add(response.on('close', () => api.streams.delete(response)))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return Object.assign(api, {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => (server.close(), server.closeAllConnections()),
  })
}
