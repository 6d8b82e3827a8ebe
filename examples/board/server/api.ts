import type { IncomingMessage, ServerResponse } from 'node:http'
import { json } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import type { Connect, Plugin } from 'vite'
import { type Change, type Edit, MOST_TASKS } from '../src/state/task.js'
import { Board } from './board.js'
import { ideasFor } from './ideas.js'

// Long enough to see an edit wait, and a card in the lane that it is about to leave again.
const LATENCY = 300

/**
 * Adds these to the dev server and to `vite preview`:
 * - `GET /api/ideas?q=text`
 * - `POST /api/edits?tasks=size`, with an `Idempotency-Key` header
 * - `GET /api/changes?tasks=size&since=revision`, a stream of server-sent events
 */
export function api(folder = process.env.BOARD_DATA ?? '.build/board-data'): Plugin {
  const boards = new Map<number, Board>()

  async function route(request: IncomingMessage, response: ServerResponse) {
    const { pathname, searchParams } = new URL(request.url ?? '', 'http://localhost')
    if (pathname === '/ideas')
      return send(response, 200, await setTimeout(LATENCY, ideasFor(searchParams.get('q') ?? '')))
    const size = Number(searchParams.get('tasks') ?? NaN)
    if (!Number.isInteger(size) || size < 0 || size > MOST_TASKS) return send(response, 404, 'There is no such board.')
    const board = boards.get(size) ?? boards.set(size, new Board(folder, size)).get(size)!
    if (pathname === '/changes') return stream(board, Number(searchParams.get('since')), response)
    if (pathname !== '/edits' || request.method !== 'POST') return send(response, 404, 'There is no such route.')

    const key = request.headers['idempotency-key']
    const edit = (await json(request).catch(() => undefined)) as Edit | undefined
    const isEdit = typeof edit?.id === 'string' && ['task', 'fields', 'deletes'].some((name) => name in edit)
    if (typeof key !== 'string' || !isEdit) return send(response, 422, 'The request is malformed.')
    await setTimeout(LATENCY)
    const answer = board.answer(key, edit)
    return 'change' in answer ? send(response, 200, answer.change) : send(response, 422, answer.refusal)
  }

  const handle: Connect.NextHandleFunction = (request, response, next) => void route(request, response).catch(next)
  return {
    name: 'api',
    configureServer: (server) => void server.middlewares.use('/api', handle),
    configurePreviewServer: (server) => void server.middlewares.use('/api', handle),
  }
}

function send(response: ServerResponse, status: number, body: unknown) {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
}

function stream(board: Board, since: number, response: ServerResponse) {
  response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store, no-transform' })
  // The browser has heard of changes that this server lacks, so its data has been deleted.
  if (since > board.changes.length) return void response.end('event: forgotten\ndata:\n\n')
  const push = (...changes: Change[]) => response.write(`data: ${JSON.stringify(changes)}\n\n`)
  response.write(`data: ${JSON.stringify(board.changes.slice(since))}\n\n`)
  board.listeners.add(push)
  response.on('close', () => board.listeners.delete(push))
}
