import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import type { Browser } from 'playwright-core'
import { type Board, openBoard } from './board-page.js'
import { launchChromium } from './chromium.js'
import { needs } from './engines/engines.js'

describe('the task board, on the dev server', () => {
  let root: string
  let server: ChildProcess
  let browser: Browser
  let board: Board

  needs('Chromium')
  before(async () => {
    browser = await launchChromium()
    // The tests edit a copy, which is as deep in the repository as the original, so that its tsconfig still holds.
    mkdirSync('.build', { recursive: true })
    root = mkdtempSync('.build/board-')
    cpSync('examples/board', root, { recursive: true })
    // Makes Vite keep its cache in the copy, and so start cold, as after a fresh install.
    writeFileSync(join(root, 'package.json'), '{ "type": "module" }')
    server = spawn(process.execPath, ['node_modules/vite/bin/vite.js', root, '--host', '127.0.0.1', '--port', '0'], {
      env: { ...process.env, NODE_ENV: 'development', NO_COLOR: '1', BOARD_DATA: join(root, 'data') },
      stdio: ['pipe', 'pipe', 'inherit'],
    })
    board = await openBoard(browser, await addressOf(server))
    await board.add('Feed the cat')
    // The tasks would come back from storage after a full reload, but this would not.
    await board.page.getByLabel('Add a task to Later').fill('half typed')
  })

  after(async () => {
    await browser?.close()
    if (server?.kill()) await once(server, 'exit')
    if (root) rmSync(root, { recursive: true })
  })

  afterEach(async () => {
    expect(await board.page.getByLabel('Add a task to Later').inputValue()).to.equal('half typed')
    expect(await board.titles('Now')).to.include('Feed the cat')
    expect(board.errors).to.deep.equal([])
  })

  function edit(file: string, ...replacements: [from: string, to: string][]) {
    const path = join(root, 'src', file)
    const text = replacements.reduce(
      (text, [from, to]) => (expect(text).to.include(from), text.replace(from, to)),
      readFileSync(path, 'utf8'),
    )
    writeFileSync(path, text)
  }

  it('runs the edited methods of a factory on the state that it had, and can still undo', async () => {
    const { page, add, titles, press } = board
    edit(
      'state/tasks.ts',
      ['{ id, title, lane,', '{ id, title: title.toUpperCase(), lane,'],
      ['all: this.state.size', 'all: this.state.size * 2'],
    )
    await page.getByText('of 20,002 done').waitFor()
    await add('Feed the dog')
    expect((await titles('Now')).slice(0, 2)).to.deep.equal(['FEED THE DOG', 'Feed the cat'])
    await press('Control+z', 'Control+z')
    expect(await titles('Now')).to.not.include('Feed the cat')
    await press('Control+Shift+Z')
  })

  it('follows the status of an edited thunk', async () => {
    const { page } = board
    const updated = page.waitForEvent('console', (message) => message.text().includes('hot updated'))
    edit('state/ideas.ts', ['if (!response.ok)', 'if (response.ok)'])
    await updated
    await page.getByLabel('Search ideas').fill('test')
    expect(await page.getByRole('alert').innerText()).to.include('The server answered 200.')
  })

  it('keeps the state when a component is edited', async () => {
    edit('components/header.tsx', ['Task board', 'Chores'])
    await board.page.getByRole('heading', { name: 'Chores' }).waitFor()
  })
})

function addressOf(server: ChildProcess): Promise<string> {
  return new Promise((resolve, reject) => {
    let output = ''
    server.once('exit', () => reject(new Error(`The dev server stopped:\n${output}`)))
    server.stdout!.on('data', (chunk) => {
      const [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec((output += chunk)) ?? []
      if (address) resolve(address)
    })
  })
}
