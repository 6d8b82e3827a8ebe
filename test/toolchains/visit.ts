// What a visitor does with the page that every project has: a list, a count, and two buttons.

import { expect } from 'chai'
import type { Page } from 'playwright-core'
import { launchChromium } from '../browser/chromium.js'

/** Gives work a page in a browser of its own, with nothing saved. */
export async function withPage<T>(work: (page: Page) => Promise<T>) {
  const browser = await launchChromium()
  try {
    const page = await browser.newPage()
    page.setDefaultTimeout(60_000)
    return await work(page)
  } finally {
    await browser.close()
  }
}

/** Calls an action and a thunk, reloads, and goes on from the saved state. The page may complain of nothing. */
export function visit(url: string, initial: string[] = []) {
  return withPage(async (page) => {
    const complaints: string[] = []
    page.on('pageerror', (error) => complaints.push(error.message))
    page.on('console', (message) => /error|warning/.test(message.type()) && complaints.push(message.text()))

    const click = (name: string) => page.getByRole('button', { name, exact: true }).click()
    async function expectTodos(...added: string[]) {
      const todos = [...initial, ...added]
      await page.getByText(`${todos.length} left`, { exact: true }).waitFor()
      await page.waitForFunction((count) => document.querySelectorAll('li').length === count, todos.length)
      expect(await page.getByRole('listitem').allTextContents()).to.deep.equal(todos)
    }

    // The answer is held until the page has shown that it waits.
    let answer!: () => void
    const allowed = new Promise<void>((resolve) => (answer = resolve))
    await page.route('**/ideas.json', (route) => allowed.then(() => route.continue()))

    try {
      await page.goto(url)
      await expectTodos()
      await click('Add')
      await expectTodos('Water the plants')

      await click('Download')
      await page.getByRole('button', { name: 'Downloading' }).waitFor()
      answer()
      await page.getByRole('button', { name: 'Download', exact: true }).waitFor()
      await expectTodos('Water the plants', 'Feed the cat')

      await page.reload()
      await expectTodos('Water the plants', 'Feed the cat')
      await click('Add')
      await expectTodos('Water the plants', 'Feed the cat', 'Water the plants')
      await click('Clear')
      await page.getByText('0 left', { exact: true }).waitFor()
    } catch (error) {
      throw new Error(`${(error as Error).message}\nThe page logged: ${complaints.join('\n')}`, { cause: error })
    }
    expect(complaints).to.deep.equal([])
  })
}

/** The first uncaught error of a page that is expected to have one. */
export function errorAt(url: string) {
  return withPage(async (page) => {
    const [error] = await Promise.all([page.waitForEvent('pageerror'), page.goto(url)])
    return `${error.name}: ${error.message}`
  })
}
