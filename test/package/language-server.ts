import { spawn } from 'node:child_process'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'

/** Starts TypeScript 7's language server on a project. It is spoken to as an editor does, over standard streams. */
export async function startLanguageServer(folder: string) {
  const server = spawn(process.execPath, [resolve('node_modules/typescript/bin/tsc'), '--lsp', '--stdio'], {
    cwd: folder,
    stdio: ['pipe', 'pipe', 'ignore'],
  })
  const waiting = new Map<number, (answer: { result?: unknown; error?: Error }) => void>()
  let lastId = 0
  let unread = Buffer.alloc(0)

  function send(message: object) {
    const body = JSON.stringify({ jsonrpc: '2.0', ...message })
    server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`)
  }

  server.stdout.on('data', (chunk: Buffer) => {
    unread = Buffer.concat([unread, chunk])
    for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(unread.toString('latin1', 0, 40)));) {
      const end = header[0].length + Number(header[1])
      if (unread.length < end) return
      const message = JSON.parse(unread.toString('utf8', header[0].length, end))
      unread = unread.subarray(end)
      if (!message.method) waiting.get(message.id)?.(message)
      else if ('id' in message) send({ id: message.id, result: null })
    }
  })
  server.on('exit', () => waiting.forEach((answer) => answer({ error: new Error('The language server ended') })))

  const notify = (method: string, params: object) => send({ method, params })
  const request = <Result>(method: string, params: object) =>
    new Promise<Result>((fulfil, reject) => {
      waiting.set(++lastId, ({ result, error }) =>
        error ? reject(new Error(error.message)) : fulfil(result as Result),
      )
      send({ id: lastId, method, params })
    })

  await request('initialize', { processId: process.pid, rootUri: pathToFileURL(folder).href, capabilities: {} })
  notify('initialized', {})
  return { notify, request, stop: () => void server.stdin.end() }
}
