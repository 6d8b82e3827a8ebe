import { readFileSync } from 'node:fs'
import { expect } from 'chai'
import { deferred } from '../support/time.js'
import { type Board, openBoard, openTab } from './board-page.js'
import { withBoardServer } from './board-server.js'

describe('the task board and its server', () => {
  const server = withBoardServer()
  const open = (options = {}) => openBoard(server.browser, `${server.url}?tasks=12`, options)
  const allTitles = ({ titles }: Board) => Promise.all(['Now', 'Next', 'Later'].map(titles))
  let board: Board

  beforeEach(async () => (board = await open()))
  // Chromium itself logs every failed request.
  afterEach(() => expect(board.errors.filter((error) => !/Failed to load resource/.test(error))).to.deep.equal([]))

  it('keeps offline edits through a reload, counts them in each tab, and pushes them to another browser', async () => {
    const [other, tab] = [await open(), await openTab(board)]
    await board.page.getByLabel('Work offline').check()
    await board.add('Oil the gate')
    await board.press('Tab', 'Shift+ArrowRight')
    await board.page.reload()
    for (const { page } of [board, tab]) await page.getByText('2 edits waiting').waitFor()
    expect([(await board.titles('Next'))[0], await other.checkbox('Oil the gate').count()]).to.deep.equal([
      'Oil the gate',
      0,
    ])

    await tab.page.getByLabel('Work offline').uncheck()
    await other.lane('Next').getByText('Oil the gate').waitFor()
    await board.sent()
    expect(await allTitles(other)).to.deep.equal(await allTitles(board))
  })

  it('sends an undo and a redo, and never changes an id or gives two tasks the same', async () => {
    const [other, tab] = [await open(), await openTab(board)]
    const ids = () => other.lane('Now').locator('.number').allTextContents()
    await Promise.all([board.add('Mine'), tab.add('Theirs')])
    for (const title of ['Mine', 'Theirs']) await other.checkbox(title).waitFor()
    const before = await ids()
    await board.page.getByRole('button', { name: 'Undo' }).click()
    await other.checkbox('Mine').waitFor({ state: 'detached' })
    await board.page.getByRole('button', { name: 'Redo' }).click()
    await other.checkbox('Mine').waitFor()
    expect([await ids(), new Set(before).size]).to.deep.equal([before, before.length])
  })

  it('takes an edit once, though its reply was lost and the server has restarted', async () => {
    const other = await open()
    const lost = deferred()
    await board.page.getByLabel('Work offline').check()
    await board.add('Once')
    await board.page.route('**/api/edits*', async (route) => (await route.fetch(), lost.resolve()), { times: 1 })
    await board.page.getByLabel('Work offline').uncheck()
    await lost.promise
    await other.card('Once').hover()
    await other.card('Once').getByRole('button', { name: 'Delete' }).click()
    await other.sent()
    await server.restart()
    await board.page.reload()
    await board.sent()
    const fresh = await open()
    await fresh.add('Last')
    await board.checkbox('Last').waitFor()
    expect([await board.checkbox('Once').count(), await fresh.checkbox('Once').count()]).to.deep.equal([0, 0])
  })

  it('tells a server that has lost its data of the tasks again', async () => {
    await board.add('Remembered')
    await board.sent()
    await server.restart({ forgets: true })
    await (await open()).checkbox('Remembered').waitFor()
  })

  it('names the task of a rejected move until that is dismissed, and keeps the focus and the typing', async () => {
    const { page, add, press, titles, focused } = board
    await add('Oil the gate')
    await press('Tab', 'Space', 'Shift+ArrowRight')
    await page.getByRole('alert').waitFor()
    expect([(await titles('Now'))[0], await focused()]).to.deep.equal(['Oil the gate', 'Oil the gate'])
    expect(await page.getByRole('alert').innerText())
      .to.include('“Oil the gate”')
      .and.include('cannot be moved')

    const typed = deferred()
    await page.route('**/api/edits*', (route) => typed.promise.then(() => route.continue()))
    await press('Shift+ArrowRight', 'Enter', 'Home', 'x')
    typed.resolve()
    await page.getByRole('alert').nth(1).waitFor()
    await press('y', 'Enter')
    expect((await titles('Now'))[0]).to.equal('xyOil the gate')

    await page.reload()
    for (let left = 2; left > 0; left--) await page.getByRole('button', { name: 'Dismiss' }).first().click()
    expect(await page.getByRole('alert').count()).to.equal(0)
  })

  it('says so when it cannot save, until it can', async () => {
    const { page, add } = board
    await page.evaluate(`window.add = IDBObjectStore.prototype.add
      IDBObjectStore.prototype.add = () => { throw new DOMException('The disk is full', 'QuotaExceededError') }; 0`)
    await add('Too much')
    expect(await page.getByRole('alert').innerText()).to.include('could not save')
    await board.sent()
    await page.evaluate('IDBObjectStore.prototype.add = window.add; 0')
    await page.getByRole('button', { name: 'Try again' }).click()
    await (await openTab(board)).checkbox('Too much').waitFor()
    expect(await page.getByRole('alert').count()).to.equal(0)
  })

  it('opens what the board saved before it had a server, and tells the server of it', async () => {
    const context = await server.browser.newContext()
    const page = await context.newPage()
    await page.goto(`${server.url}api/ideas`)
    await page.evaluate(`new Promise((resolve) => {
      const request = indexedDB.open('board', 1)
      request.onupgradeneeded = () => {
        const entries = request.result.createObjectStore('entries')
        for (const [key, value] of ${readFileSync('test/browser/board-database.json', 'utf8')}) entries.put(value, key)
      }
      request.onsuccess = () => resolve(request.result.close())
    })`)
    await page.goto(`${server.url}?tasks=12`)
    await page.getByText('#13').waitFor()
    await board.checkbox('Water the plants').waitFor()
    await page.getByText('All edits sent').waitFor()
    const titles = await page.locator('.title').allTextContents()
    expect(titles)
      .to.have.length(12)
      .and.include('Renamed')
      .and.deep.equal((await allTitles(board)).flat())
  })

  it('has targets that are big enough to tap on a phone, and is no wider than one', async () => {
    const { page } = await open({ viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true })
    const targets = await page
      .locator('button, a, .card label, .choices label, .connection label, [type=text], [type=search]')
      .all()
    for (const target of targets) {
      const { width, height } = (await target.boundingBox())!
      expect(Math.min(width, height), await target.evaluate((element) => element.outerHTML)).to.be.at.least(44)
    }
    expect([targets.length > 50, await page.evaluate('document.documentElement.scrollWidth')]).to.deep.equal([
      true,
      375,
    ])
  })
})
