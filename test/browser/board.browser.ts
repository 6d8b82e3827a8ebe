import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect } from 'chai'
import type { Browser, Locator } from 'playwright-core'
import { preview, type PreviewServer } from 'vite'
import { deferred } from '../support/time.js'
import { type Board, openBoard } from './board-page.js'
import { launchChromium } from './chromium.js'
import { needs } from './engines/engines.js'

describe('the task board, built for production', () => {
  const root = 'examples/board'
  let outDir: string
  let server: PreviewServer
  let browser: Browser
  let board: Board

  needs('Chromium')
  before(async () => {
    browser = await launchChromium()
    outDir = mkdtempSync(join(tmpdir(), 'leafdux-board-'))
    // In a process of its own, because Vite takes its mode from NODE_ENV, and also sets it for good.
    const command = ['node_modules/vite/bin/vite.js', 'build', root, '--outDir', outDir, '--emptyOutDir']
    execFileSync(process.execPath, command, { env: { ...process.env, NODE_ENV: 'production' } })
    server = await preview({ root, logLevel: 'warn', build: { outDir }, preview: { host: '127.0.0.1', port: 0 } })
  })

  after(async () => {
    await browser?.close()
    await server?.close()
    if (outDir) rmSync(outDir, { recursive: true })
  })

  beforeEach(async () => {
    board = await openBoard(browser, server.resolvedUrls!.local[0]!)
  })

  afterEach(async () => {
    await board.page.context().close()
    expect(board.errors).to.deep.equal([])
  })

  it('starts with ten thousand tasks, and shows more of a lane on request', async () => {
    const { page, lane, counts, laneCounts, titles, focused } = board
    const [all, open, done] = await counts()
    expect([all, open! + done!, await laneCounts()]).to.deep.equal([10_000, 10_000, [3333, 3334, 3333]])
    expect(await titles('Now')).to.have.length(50)
    await lane('Now').getByRole('button', { name: 'Show more' }).press('Enter')
    expect(await titles('Now')).to.have.length(100)
    expect(await focused()).to.equal((await titles('Now'))[50])
    expect(await page.locator('.progress').innerText()).to.equal(`${done!.toLocaleString('en-US')} of 10,000 done`)
  })

  it('adds, completes, edits, moves and deletes a task with the mouse, and keeps count', async () => {
    const { page, lane, add, checkbox, counts, titles } = board
    const [, open, done] = (await counts()) as [number, number, number]
    await add('   ')
    await add('Water the plants')
    expect(await counts()).to.deep.equal([10_001, open + 1, done])
    await checkbox('Water the plants').click()
    expect(await counts()).to.deep.equal([10_001, open, done + 1])

    await page.getByText('Water the plants').dblclick()
    await page.getByLabel('Title', { exact: true }).fill('Water the ferns')
    await page.getByRole('heading', { name: 'Task board' }).click()
    const card = page.getByRole('listitem').filter({ hasText: 'Water the ferns' })
    await card.hover()
    await card.getByRole('button', { name: 'Move to Next' }).click()
    expect((await titles('Next'))[0]).to.equal('Water the ferns')

    await lane('Next').getByRole('button', { name: 'Delete' }).first().click()
    expect([await counts(), await card.count()]).to.deep.equal([[10_000, open, done], 0])
  })

  it('does all that by keyboard alone, and keeps the focus on the board', async () => {
    const { page, press, focused, titles, checkbox } = board
    await press('Tab', 'Tab', 'Tab', 'Tab', 'Tab')
    expect(await focused()).to.equal('Add a task to Now')
    await page.keyboard.type('Oil the gate')
    await press('Enter', 'Tab', 'Space')
    expect(await checkbox('Oil the gate').isChecked()).to.equal(true)

    await press('Enter', 'x', 'Escape')
    expect(await focused()).to.equal('Oil the gate')
    await press('Enter', 'End', 's', 'Enter', 'Shift+ArrowRight')
    const next = await titles('Next')
    expect([await focused(), next[0]]).to.deep.equal(['Oil the gates', 'Oil the gates'])

    await press('ArrowDown', 'ArrowRight')
    expect(await focused()).to.equal((await titles('Later'))[1])
    await press('ArrowLeft', 'ArrowUp', 'Delete')
    expect([await focused(), (await titles('Next'))[0]]).to.deep.equal([next[1], next[1]])
    await press('Tab')
    expect(await focused()).to.equal('Move to Now')
  })

  it('keeps the focus on the board when an undo takes its card away', async () => {
    const { add, press, focused, titles } = board
    await add('Oil the gate')
    await press('Tab', 'Control+z')
    expect(await focused()).to.equal((await titles('Now'))[0])
  })

  it('filters by status and by text, and brings a new task into sight', async () => {
    const { page, add, counts, laneCounts, titles, press } = board
    const [, , done] = await counts()
    await page.getByRole('radio', { name: 'All' }).focus()
    await press('ArrowRight', 'ArrowRight')
    expect((await laneCounts()).reduce((sum, count) => sum + count)).to.equal(done)
    expect(await page.locator('.card :checked').count()).to.equal(150)

    await page.getByLabel('Filter tasks').fill('BILLING form')
    const found = await titles('Now')
    expect(found).to.not.be.empty
    expect(found.filter((title) => !title.endsWith('billing form'))).to.deep.equal([])
    await page.getByLabel('Filter tasks').fill('no such task')
    expect(await page.getByText('No tasks to show.').count()).to.equal(3)
    await add('Sweep the yard')
    expect((await titles('Now'))[0]).to.equal('Sweep the yard')
  })

  it('shows a search loading, failing, and succeeding on a retry', async () => {
    const { page, titles, errors } = board
    const { promise: seen, resolve: release } = deferred()
    await page.route('**/api/ideas*', (route) => seen.then(() => route.continue()))
    await page.getByLabel('Simulate a server outage').check()
    await page.getByLabel('Search ideas').fill('release notes')
    await page.getByText('Searching…').waitFor()
    release()
    expect(await page.getByRole('alert').innerText()).to.include('The server answered 503.')

    await page.getByLabel('Simulate a server outage').uncheck()
    await page.getByRole('button', { name: 'Retry' }).click()
    await page.getByRole('button', { name: 'Write the release notes' }).click()
    expect((await titles('Next'))[0]).to.equal('Write the release notes')
    // Chromium itself logs every failed response.
    expect(errors.splice(0).map((error) => /status of 503/.test(error))).to.deep.equal([true])
  })

  it('drops a search that a later one overtakes', async () => {
    const { page } = board
    await page.route('**/api/ideas?q=test*', () => {})
    await Promise.all([page.waitForRequest(/q=test/), page.getByLabel('Search ideas').fill('test')])
    await Promise.all([page.waitForEvent('requestfailed'), page.getByLabel('Search ideas').fill('runbook')])
    await page.getByRole('button', { name: 'runbook' }).waitFor()
    expect(await page.locator('.results li').allInnerTexts()).to.deep.equal(['Write a runbook for outages'])
  })

  it('undoes and redoes changes to the tasks, by button and by key, and leaves the filter alone', async () => {
    const { page, add, checkbox, counts, press } = board
    const [undo, redo] = ['Undo', 'Redo'].map((name) => page.getByRole('button', { name })) as [Locator, Locator]
    const enabled = async () => [await undo.isEnabled(), await redo.isEnabled()]
    const start = await counts()
    expect(await enabled()).to.deep.equal([false, false])
    await add('Paint the shed')
    const added = await counts()
    await checkbox('Paint the shed').click()
    const completed = await counts()
    await page.getByLabel('Filter tasks').fill('shed')

    await undo.click()
    expect([await counts(), await enabled()]).to.deep.equal([added, [true, true]])
    await press('Control+z')
    expect([await counts(), await enabled()]).to.deep.equal([start, [false, true]])
    await press('Control+Shift+Z')
    await redo.click()
    expect([await counts(), await enabled()]).to.deep.equal([completed, [true, false]])
    expect(await page.getByLabel('Filter tasks').inputValue()).to.equal('shed')
  })

  it('takes the typing of a title as one step', async () => {
    const { page, add, press, titles } = board
    await add('Oil')
    await press('Tab', 'Enter', 'End')
    await page.keyboard.type(' the gate')
    await press('Enter')
    expect((await titles('Now'))[0]).to.equal('Oil the gate')
    await press('Control+z')
    expect((await titles('Now'))[0]).to.equal('Oil')
  })

  it('shows a move at once, and takes it back in an outage, keeping what was done meanwhile', async () => {
    const { page, add, press, titles, checkbox, errors } = board
    const { promise: seen, resolve: release } = deferred()
    await page.route('**/api/moves*', (route) => seen.then(() => route.continue()))
    await page.getByLabel('Simulate a server outage').check()
    await add('Oil the gate')
    await press('Tab', 'Shift+ArrowRight', 'Space')
    expect((await titles('Next'))[0]).to.equal('Oil the gate')
    release()
    expect(await page.getByRole('alert').innerText()).to.include('The move was taken back')
    expect([(await titles('Now'))[0], await checkbox('Oil the gate').isChecked()]).to.deep.equal(['Oil the gate', true])
    expect(errors.splice(0).filter((error) => !/status of 503/.test(error))).to.deep.equal([])
  })

  it('keeps the ticks that two tabs make at the same moment', async () => {
    const { page, counts } = board
    const [, , done] = await counts()
    const other = await page.context().newPage()
    await other.goto(page.url())
    const tabs = [page, other]
    await Promise.all(
      tabs.map((tab, index) =>
        tab.locator('.lane').nth(index).locator('[type=checkbox]:not(:checked)').first().click(),
      ),
    )
    await Promise.all(
      tabs.map((tab) => tab.getByText(`${(done! + 2).toLocaleString('en-US')} of 10,000 done`).waitFor()),
    )
  })

  it('has as many tasks as its address says, up to 100,000', async () => {
    const { page, counts } = board
    for (const [asked, count] of [
      ['12', 12],
      ['999999', 100_000],
      ['many', 10_000],
    ]) {
      await page.goto(new URL(`?tasks=${asked}`, page.url()).href)
      await page.getByRole('heading', { name: 'Task board' }).waitFor()
      expect((await counts())[0]).to.equal(count)
    }
  })

  it('imports what its first release left in localStorage', async () => {
    const context = await browser.newContext({
      storageState: {
        cookies: [],
        origins: [
          {
            origin: new URL(board.page.url()).origin,
            localStorage: [{ name: 'board', value: readFileSync('test/browser/board-format-1.txt', 'utf8') }],
          },
        ],
      },
    })
    const page = await context.newPage()
    await page.goto(board.page.url())
    await page.getByText('of 4 done').waitFor()
    expect(await page.getByLabel('Filter tasks').inputValue()).to.equal('the')
    expect(await page.locator('[data-lane=Now] .title').allTextContents()).to.deep.equal([
      'Translate the sign-up emails',
      'Water the plants',
      'Document the settings API',
    ])
    await context.close()
  })

  it('has its tasks and its filter after a reload, with nothing to undo', async () => {
    const { page, add, checkbox, counts, titles } = board
    await add('Mend the fence', 'Later')
    await checkbox('Mend the fence').click()
    await add('Mend the roof', 'Later')
    await page.getByRole('button', { name: 'Undo' }).click()
    await page.getByLabel('Filter tasks').fill('mend')
    const before = await counts()

    await page.reload()
    expect(await checkbox('Mend the fence').isChecked()).to.equal(true)
    expect([await titles('Later'), await counts()]).to.deep.equal([['Mend the fence'], before])
    expect(await page.getByRole('button', { name: 'Undo' }).isEnabled()).to.equal(false)
  })
})
