import { readFileSync } from 'node:fs'
import { expect } from 'chai'
import type { Locator } from 'playwright-core'
import { deferred } from '../support/time.js'
import { type Board, openBoard, openTab } from './board-page.js'
import { withBoardServer } from './board-server.js'

describe('the task board, built for production', () => {
  const server = withBoardServer()
  let board: Board

  beforeEach(async () => (board = await openBoard(server.browser, server.url)))
  afterEach(() => expect(board.errors).to.deep.equal([]))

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
    await checkbox('Water the plants').click()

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
    await press('Tab', 'Tab', 'Tab', 'Tab', 'Tab', 'Tab')
    expect(await focused()).to.equal('Add a task to Now')
    await page.keyboard.type('Oil the gate')
    await press('Enter', 'Tab', 'Space')
    expect(await checkbox('Oil the gate').isChecked()).to.equal(true)
    await press('Space')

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
    const { page, titles } = board
    const { promise: seen, resolve: release } = deferred()
    await page.route('**/api/ideas*', (route) => seen.then(() => route.continue()))
    await page.getByLabel('Work offline').check()
    await page.getByLabel('Search ideas').fill('release notes')
    expect(await page.getByRole('alert').innerText()).to.include('You are offline.')

    await page.getByLabel('Work offline').uncheck()
    await page.getByRole('button', { name: 'Retry' }).click()
    await page.getByText('Searching…').waitFor()
    release()
    await page.getByRole('button', { name: 'Write the release notes' }).click()
    expect((await titles('Next'))[0]).to.equal('Write the release notes')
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
    const { page, add, checkbox, press } = board
    const [undo, redo] = ['Undo', 'Redo'].map((name) => page.getByRole('button', { name })) as [Locator, Locator]
    const enabled = async () => [await undo.isEnabled(), await redo.isEnabled()]
    const counts = () => page.locator('.progress').innerText()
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

  it('takes each finished rename as one step, and no cancelled or blank one', async () => {
    const { page, add, press, titles } = board
    await add('Oil')
    await press('Tab', 'Enter', 'End')
    await page.keyboard.type(' the gate')
    await press('Enter', 'Enter', 'x', 'Escape', 'Enter', 'Backspace', 'Enter', 'Enter', 'End', 's', 'Enter')
    for (const title of ['Oil the gates', 'Oil the gate', 'Oil']) {
      expect((await titles('Now'))[0]).to.equal(title)
      await press('Control+z')
    }
  })

  it('lets a task be renamed so that it no longer matches the filter', async () => {
    const { page, add, press, checkbox } = board
    await add('Zebra')
    await page.getByLabel('Filter tasks').fill('zebra')
    await checkbox('Zebra').press('Enter')
    await page.keyboard.type('Okapi')
    await press('Enter')
    await page.getByLabel('Filter tasks').fill('okapi')
    expect(await board.titles('Now')).to.deep.equal(['Okapi'])
  })

  it('has counts that agree with the lanes, and a filter for each tab', async () => {
    const other = await openTab(board)
    await board.page.getByLabel('Filter tasks').fill('billing')
    for (const [place, name] of ['All', 'Open', 'Done'].entries()) {
      await board.page.locator('.choices label', { hasText: name }).click()
      expect((await board.counts())[place]).to.equal((await board.laneCounts()).reduce((sum, count) => sum + count))
    }
    await board.page.locator('.card input').first().click()
    await other.sent()
    expect([(await board.counts())[0]! < 1000, (await other.counts())[0]]).to.deep.equal([true, 10_000])
  })

  it('hits one task with a double click, though that takes its card away', async () => {
    const { page, lane, laneCounts } = board
    await page.locator('.choices label', { hasText: 'Open' }).click()
    for (const target of ['[aria-label=Delete]', '[aria-label="Move to Next"]', '[type=checkbox]']) {
      const [before] = await laneCounts()
      await lane('Now').getByRole('listitem').first().hover()
      await lane('Now').locator(target).first().dblclick({ delay: 60 })
      expect((await laneCounts())[0], target).to.equal(before! - 1)
    }
  })

  it('goes past the 50th card with the arrow key', async () => {
    const { lane, press, focused, titles } = board
    await lane('Now').getByRole('checkbox').nth(49).press('ArrowDown')
    await press('ArrowDown')
    expect(await focused()).to.equal((await titles('Now'))[51])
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
    expect(await page.getByRole('link', { name: '100,000 tasks' }).getAttribute('href')).to.equal('?tasks=100000')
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
    const context = await server.browser.newContext({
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
