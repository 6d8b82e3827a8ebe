import type { Browser, BrowserContext, Page } from 'playwright-core'

/** Opens the board in a fresh profile. `errors` gathers what the page logs as an error or warning, or throws. */
export async function openBoard(browser: Browser, url: string, options = {}) {
  return openIn(await browser.newContext({ viewport: { width: 1360, height: 800 }, locale: 'en-US', ...options }), url)
}

/** Opens the same board in another tab of its profile. */
export const openTab = ({ page }: { page: Page }) => openIn(page.context(), page.url())

async function openIn(context: BrowserContext, url: string) {
  const page = await context.newPage()
  const errors: string[] = []
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && errors.push(message.text()))
  page.on('pageerror', (error) => errors.push(String(error)))
  await page.goto(url)
  await page.getByRole('heading', { name: 'Task board' }).waitFor()
  return { page, errors, ...partsOf(page) }
}

export type Board = Awaited<ReturnType<typeof openBoard>>

function partsOf(page: Page) {
  const lane = (name: string) => page.getByRole('region', { name, exact: true })
  const numbersIn = async (selector: string) =>
    (await page.locator(selector).allTextContents()).map((text) => Number(text.replace(/\D/g, '')))

  return {
    lane,
    checkbox: (title: string) => page.getByRole('checkbox', { name: title, exact: true }).first(),
    card: (title: string) => page.getByRole('listitem').filter({ hasText: title }),
    sent: () => page.getByText('All edits sent').waitFor(),
    titles: (name: string) => lane(name).locator('.title').allTextContents(),
    /** All, open and done. */
    counts: () => numbersIn('.choices .count'),
    laneCounts: () => numbersIn('.lane .count'),
    /** The label of the element that has the focus. */
    focused: () => page.evaluate('document.activeElement.ariaLabel ?? document.activeElement.textContent'),
    async press(...keys: string[]) {
      for (const key of keys) await page.keyboard.press(key)
    },
    async add(title: string, name = 'Now') {
      await page.getByLabel(`Add a task to ${name}`).fill(title)
      await page.keyboard.press('Enter')
    },
  }
}
