import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Browser } from 'playwright-core'
import { preview, type PreviewServer } from 'vite'
import { api } from '../../examples/board/server/api.js'
import { launchChromium } from './chromium.js'
import { needs } from './engines/engines.js'

/** Builds the board for production, and gives each test a server with no data. */
export function withBoardServer() {
  const root = 'examples/board'
  let folder: string
  let data: string
  let server: PreviewServer
  const start = async (port = 0) => {
    const build = { outDir: join(folder, 'site') }
    server = await preview({
      root,
      configFile: false,
      plugins: [api(data)],
      logLevel: 'warn',
      build,
      preview: { host: '127.0.0.1', port },
    })
    world.url = server.resolvedUrls!.local[0]!
  }
  const world = {
    browser: undefined as unknown as Browser,
    url: '',
    async restart({ forgets = false } = {}) {
      await server.close()
      if (forgets) rmSync(data, { recursive: true })
      await start(Number(new URL(world.url).port))
    },
  }

  needs('Chromium')
  before(async () => {
    world.browser = await launchChromium()
    folder = mkdtempSync(join(tmpdir(), 'leafdux-board-'))
    // In a process of its own, because Vite takes its mode from NODE_ENV, and also sets it for good.
    const command = ['node_modules/vite/bin/vite.js', 'build', root, '--outDir', join(folder, 'site'), '--emptyOutDir']
    execFileSync(process.execPath, command, { env: { ...process.env, NODE_ENV: 'production' } })
  })
  beforeEach(() => ((data = mkdtempSync(join(folder, 'data-'))), start()))
  afterEach(async () => {
    for (const context of world.browser.contexts()) await context.close()
    await server.close()
  })
  after(async () => {
    await world.browser?.close()
    if (folder) rmSync(folder, { recursive: true })
  })
  return world
}
