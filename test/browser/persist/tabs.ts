import { expect } from 'chai'
import type { Browser, Tab } from '../engines/tab.js'
import { withSite } from '../site.js'
import type { App } from './page.js'

/** The page's global, for the functions that run there. */
declare const app: App

export const textsIn = (page: Tab) => page.evaluate(() => app.texts())
export const errorsIn = (page: Tab) => page.evaluate(() => app.errors)

export async function reload(page: Tab) {
  await page.reload()
  await page.evaluate(() => app.saved.ready)
}

/** Has each tab run the function at the same moment, with its place among them. */
export async function atOnce(tabs: Tab[], work: (given: { place: number; round: number }) => unknown, round = 0) {
  const start = `new Promise((resolve) => setTimeout(resolve, ${Date.now() + 50} - Date.now()))`
  await Promise.all(
    tabs.map((page, place) =>
      page.evaluate(`(given) => ${start}.then(() => (${String(work)})(given))`, { place, round }),
    ),
  )
}

/** Serves the page of `page.ts` to each test of the suite. */
export function withApp(browser: () => Browser) {
  const site = withSite(browser, 'test/browser/persist/page.ts')

  /** Opens the page, and waits until it has loaded its saved state. */
  async function openTab(storage: string, settings = '') {
    const page = await site.open(`/?storage=${storage}${settings}`)
    await page.evaluate(() => app.saved.ready)
    return page
  }

  /** Waits until those tabs, and then a new one, hold one state for which the function is true. */
  async function expectInAll(storage: string, tabs: Tab[], holds: (size: number) => boolean, size: number) {
    for (const page of tabs) await page.waitFor(holds, size)
    const fresh = await openTab(storage)
    await fresh.waitFor(holds, size)
    const texts = String(await textsIn(fresh))
    for (const page of tabs) await page.waitFor((all) => String(app.texts()) === all, texts)
    for (const page of tabs) expect(await page.evaluate(() => app.errors)).to.deep.equal([])
  }

  return { ...site, openTab, expectInAll }
}
