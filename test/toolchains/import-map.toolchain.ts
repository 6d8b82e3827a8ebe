import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { extname, join } from 'node:path'
import { expectDocumented } from './manual.js'
import { Project } from './project.js'
import { errorAt, visit } from './visit.js'

const types = { '.html': 'text/html', '.js': 'text/javascript', '.json': 'application/json' }

describe('a page with an import map and no bundler', () => {
  let project: Project
  let server: Server
  let url: string

  before(async () => {
    project = await Project.create('import-map', {})
    server = createServer((request, response) => {
      const { pathname } = new URL(request.url!, 'http://127.0.0.1')
      readFile(join(project.folder, pathname)).then(
        (content) => response.writeHead(200, { 'content-type': types[extname(pathname)] }).end(content),
        () => response.writeHead(404).end(),
      )
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/index.html`
  })
  after(() => {
    server?.close()
    project?.remove()
  })

  /** Runs work while both lines of the map name other files. */
  async function mappedTo<T>(main: string, persist: string, work: (url: string) => Promise<T>) {
    const undo = project.edit('index.html', 'browser/production/index.js', main)
    project.edit('index.html', 'browser/production/persist.js', persist)
    return work(url).finally(undo)
  }

  it('runs an action and a thunk, and reloads with saved state', () => visit(url))

  it('does the same with the modules for development', () =>
    mappedTo('browser/development/index.js', 'browser/development/persist.js', visit))

  it('fails as the manual says with the modules that are meant for bundlers', async () => {
    const error = await mappedTo('index.js', 'addons/persist/index.js', errorAt)
    expectDocumented(error, 'Failed to resolve module specifier')
  })
})
