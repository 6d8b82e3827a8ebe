import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { expect } from 'chai'
import { build } from 'esbuild'
import type { Browser, BrowserContext, Page } from 'playwright-core'
import { launchChromium } from './chromium.js'
import type { App } from './persist-page/main.js'

/** The page's global, for the functions that run there. */
declare const app: App

describe('persist in Chromium', () => {
  let server: Server
  let browser: Browser
  let context: BrowserContext
  let uncaught: Error[]

  before(async () => {
    const { outputFiles } = await build({
      entryPoints: ['test/browser/persist-page/main.ts'],
      tsconfig: 'test/tsconfig.json',
      bundle: true,
      target: 'es2022',
      write: false,
    })
    server = createServer(({ url }, response) => {
      const isScript = url === '/main.js'
      response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`)
      response.end(isScript ? outputFiles[0]!.text : '<!doctype html><script src="/main.js"></script>')
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    browser = await launchChromium()
  })

  after(async () => {
    await browser?.close()
    server?.close()
  })

  beforeEach(async () => {
    context = await browser.newContext()
    uncaught = []
    context.on('weberror', (error) => uncaught.push(error.error()))
  })

  afterEach(async () => {
    await context.close()
    expect(uncaught).to.deep.equal([])
  })

  async function openTab(storage: string) {
    const page = await context.newPage()
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/?${storage}`)
    await page.evaluate(() => app.saved.ready)
    return page
  }

  async function reload(page: Page) {
    await page.reload()
    await page.evaluate(() => app.saved.ready)
  }

  const textsIn = (page: Page) => page.evaluate(() => app.texts())

  async function close(page: Page) {
    await Promise.all([page.waitForEvent('close'), page.close({ runBeforeUnload: true })])
  }

  for (const storage of ['localStorage', 'sessionStorage', 'indexedDB', 'indexedDbStorage']) {
    it(`keeps a Map of Dates across a reload, with ${storage}`, async () => {
      const page = await openTab(storage)
      await page.evaluate(() => {
        app.notes.add('milk', 5)
        app.notes.type('excluded')
        return app.saved.flush()
      })
      await reload(page)
      const found = await page.evaluate(() => {
        const { all, draft } = app.notes.state
        return { time: all.get('milk')!.getTime(), draft, atStart: app.textsAtStart, errors: app.errors }
      })
      expect(found).to.deep.equal({
        time: 5,
        draft: '',
        atStart: storage.startsWith('indexed') ? [] : ['milk'],
        errors: [],
      })
    })
  }

  it('replays an edit that is made while IndexedDB is being read', async () => {
    const page = await openTab('indexedDB')
    await page.evaluate(() => (app.notes.add('saved'), app.saved.flush()))
    await page.addInitScript(`Object.defineProperty(window, 'app', {
      configurable: true,
      set(value) { Object.defineProperty(window, 'app', { value }).app.notes.add('early') },
    })`)
    await reload(page)
    expect(await textsIn(page)).to.deep.equal(['saved', 'early'])
  })

  describe('an edit just before the page closes', () => {
    it('is saved to localStorage though no timer fires again', async () => {
      const page = await openTab('localStorage')
      const unsaved = await page.evaluate(() => {
        window.setTimeout = (() => 1) as never
        app.notes.add('last words')
        return localStorage.length === 0
      })
      expect(unsaved).to.equal(true)
      await close(page)
      const next = await openTab('localStorage')
      await next.waitForFunction(() => app.texts().includes('last words'))
    })

    it("is saved to localStorage from the page's own pagehide listener", async () => {
      const page = await openTab('localStorage')
      await page.evaluate(() => addEventListener('pagehide', () => app.notes.add('last words')))
      await reload(page)
      expect(await textsIn(page)).to.deep.equal(['last words'])
    })

    /** Makes an edit and, in the same handler, reloads. Returns the texts that the new page has. */
    async function editAndReload(page: Page, { flush = false } = {}) {
      const edit = async (waits: boolean) => {
        app.notes.add('last words')
        if (waits) await app.saved.flush()
        location.reload()
      }
      await Promise.all([page.waitForEvent('load'), page.evaluate(edit, flush)])
      await page.evaluate(() => app.saved.ready)
      return textsIn(page)
    }

    it('is saved to localStorage when the same handler reloads the page', async () => {
      expect(await editAndReload(await openTab('localStorage'))).to.deep.equal(['last words'])
    })

    it('is saved to IndexedDB when the handler awaits flush() before it reloads', async () => {
      expect(await editAndReload(await openTab('indexedDB'), { flush: true })).to.deep.equal(['last words'])
    })

    // The browser does not wait for IndexedDB, so the edit itself may or may not be there.
    it('leaves what IndexedDB had intact when it cuts a write short', async () => {
      const page = await openTab('indexedDB')
      await page.evaluate(() => (app.notes.add('saved'), app.saved.flush()))
      expect(await editAndReload(page)).to.be.deep.oneOf([['saved'], ['saved', 'last words']])
      expect(await page.evaluate(() => app.errors)).to.deep.equal([])
    })
  })

  describe('two tabs', () => {
    it("follow each other's edits through localStorage, and keep their own excluded paths", async () => {
      const [first, second] = [await openTab('localStorage'), await openTab('localStorage')]
      await second.evaluate(() => app.notes.type('half a thought'))
      await first.evaluate(() => app.notes.add('first'))
      await second.waitForFunction(() => app.texts().includes('first'))
      await second.evaluate(() => app.notes.add('second'))
      await first.waitForFunction(() => app.texts().length === 2)
      const drafts = await Promise.all([first, second].map((page) => page.evaluate(() => app.notes.state.draft)))
      expect(drafts).to.deep.equal(['', 'half a thought'])
    })

    it('lose nothing when they write different leaves to localStorage at the same time', async () => {
      const tabs = [await openTab('localStorage'), await openTab('localStorage')]
      const edit = async ({ place, round, time }) => {
        await new Promise((resolve) => setTimeout(resolve, time - Date.now()))
        if (place === 0) app.notes.add(`note ${round}`)
        else app.count.set(round)
        await app.saved.flush()
      }
      const hasAll = (rounds: number) => app.texts().length === rounds && app.count.state === rounds
      const rounds = 20
      for (let round = 1; round <= rounds; round++) {
        const time = Date.now() + 50
        await Promise.all(tabs.map((page, place) => page.evaluate(edit, { place, round, time })))
        for (const page of tabs) await page.waitForFunction(hasAll, round, { timeout: 10_000 })
      }
      await (await openTab('localStorage')).waitForFunction(hasAll, rounds, { timeout: 10_000 })
    })

    it("do not undo each other's leaves in IndexedDB", async () => {
      const [first, stale] = [await openTab('indexedDB'), await openTab('indexedDB')]
      await first.evaluate(() => (app.notes.add('first'), app.saved.flush()))
      await stale.evaluate(() => (app.count.set(1), app.saved.flush()))
      await reload(stale)
      expect(await stale.evaluate(() => [app.texts(), app.count.state])).to.deep.equal([['first'], 1])
    })
  })

  /** Has each tab run the function at the same moment, with its place among them. */
  async function atOnce(tabs: Page[], work: (given: { place: number; round: number }) => unknown, round = 0) {
    const start = `new Promise((resolve) => setTimeout(resolve, ${Date.now() + 50} - Date.now()))`
    await Promise.all(
      tabs.map((page, place) =>
        page.evaluate(`${start}.then(() => (${String(work)})(${JSON.stringify({ place, round })}))`),
      ),
    )
  }

  /** Waits until those tabs, and then a new one, hold one state for which the function is true. */
  async function expectInAll(storage: string, tabs: Page[], holds: (size: number) => boolean, size: number) {
    for (const page of tabs) await page.waitForFunction(holds, size, { timeout: 20_000 })
    const fresh = await openTab(storage)
    await fresh.waitForFunction(holds, size, { timeout: 20_000 })
    const texts = String(await textsIn(fresh))
    for (const page of tabs)
      await page.waitForFunction((all) => String(app.texts()) === all, texts, { timeout: 20_000 })
    for (const page of tabs) expect(await page.evaluate(() => app.errors)).to.deep.equal([])
  }

  for (const storage of ['localStorage', 'indexedDB', 'indexedDbStorage']) {
    describe(`tabs that write to ${storage} at the same moment`, () => {
      const openTabs = (count: number) => Promise.all(Array.from({ length: count }, () => openTab(storage)))

      it('both keep their edit of a different row of one leaf, 10 times of 10', async () => {
        const tabs = await openTabs(2)
        await tabs[0]!.evaluate(() => Array.from({ length: 20 }, (_, row) => app.notes.add(`row ${row}`)))
        await tabs[1]!.waitForFunction(() => app.texts().length === 20)
        for (let times = 0; times < 10; times++) {
          await atOnce(tabs, ({ place, round }) => app.notes.postpone(`row ${2 * round + place}`), times)
        }
        await expectInAll(storage, tabs, (size) => [...app.notes.state.all.values()].filter(Number).length === size, 20)
      })

      it('end with all 60 items, and a count of 60, where three add 20 each and flush', async () => {
        const tabs = await openTabs(3)
        await atOnce(tabs, async ({ place }) => {
          for (let item = 0; item < 20; item++) {
            app.notes.add(`${place} ${item}`)
            app.count.update((count) => count + 1)
            await app.saved.flush()
          }
        })
        await expectInAll(storage, tabs, (size) => app.texts().length === size && app.count.state === size, 60)
      })

      it('keep the different leaves that they flush, 20 times of 20', async () => {
        const tabs = await openTabs(2)
        const edit = ({ place, round }) => {
          if (place === 0) app.notes.add(`note ${round}`)
          else app.count.update((count) => count + 1)
          return app.saved.flush()
        }
        for (let round = 0; round < 20; round++) await atOnce(tabs, edit, round)
        await expectInAll(storage, tabs, (size) => app.texts().length === size && app.count.state === size, 20)
      })

      it('are both signed out when one resets and clears while the other edits', async () => {
        const tabs = await openTabs(2)
        await tabs[0]!.evaluate(() => app.notes.add('token'))
        await tabs[1]!.waitForFunction(() => app.texts().length === 1)
        await atOnce(tabs, ({ place }) =>
          place === 0 ? (app.reset(), app.saved.clear()) : (app.notes.add('seen'), app.saved.flush()),
        )
        await expectInAll(storage, tabs, () => !app.texts().includes('token'), 0)
      })
    })
  }

  describe('indexedDbStorage', () => {
    const storage = 'indexedDbStorage'
    const errorsIn = (page: Page) => page.evaluate(() => app.errors)

    it('ends with all 300 edits in three tabs that make 100 each at once', async () => {
      const tabs = [await openTab(storage), await openTab(storage), await openTab(storage)]
      await atOnce(tabs, async ({ place }) => {
        for (let item = 0; item < 100; item++) {
          app.notes.add(`${place} ${item}`)
          app.count.update((count) => count + 1)
          await (item % 2 === 0 ? app.saved.flush() : new Promise((resolve) => setTimeout(resolve)))
        }
      })
      await expectInAll(storage, tabs, (size) => app.texts().length === size && app.count.state === size, 300)
    })

    const lastWords = {
      'with no timer left to fire': () => {
        window.setTimeout = (() => 1) as never
        app.count.update((count) => count + 1)
      },
      "in the page's own pagehide listener, behind a write that is under way": () => {
        addEventListener('pagehide', () => {
          app.notes.add(`under way ${app.count.state}`)
          void app.saved.flush()
          app.count.update((count) => count + 1)
        })
      },
    }
    const endings = {
      closed: close,
      'left for another site': (page: Page) =>
        page.goto(`http://localhost:${(server.address() as AddressInfo).port}/?sessionStorage`),
      reloaded: (page: Page) => page.reload(),
    }
    for (const [when, edit] of Object.entries(lastWords)) {
      for (const [ending, end] of Object.entries(endings)) {
        it(`keeps an edit made ${when}, 20 times of 20 that the page is ${ending}`, async () => {
          let page = await openTab(storage)
          for (let times = 1; times <= 20; times++) {
            await page.evaluate(edit)
            await end(page)
            const next = await openTab(storage)
            await next.waitForFunction((count) => app.count.state === count, times, { timeout: 10_000 })
            // Only now, since this kills the process of a page that is still in its pagehide listeners.
            await page.close()
            page = next
          }
        })
      }
    }

    it('reports a full disk, and saves what is in memory once there is room', async () => {
      const page = await context.newPage()
      const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
      const devtools = await context.newCDPSession(page)
      // Before the first write, since the browser remembers how much room there was.
      await devtools.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 300_000 })
      await page.goto(`${origin}/?${storage}`)
      const code = await page.evaluate(async () => {
        app.notes.add('saved')
        await app.saved.flush()
        // Random, since the browser compresses what it stores.
        app.notes.add(Array.from({ length: 200_000 }, () => Math.random().toString(36)).join(''))
        return app.saved.flush().catch((error) => error.code)
      })
      expect([code, await errorsIn(page)]).to.deep.equal(['write-failed', ['write-failed QuotaExceededError']])
      expect(await textsIn(await openTab(storage))).to.deep.equal(['saved'])
      await devtools.send('Storage.overrideQuotaForOrigin', { origin })
      await page.evaluate(() => app.saved.flush())
      await reload(page)
      expect(await textsIn(page)).to.have.length(2)
    })

    const deletions = {
      'a script': (page: Page) =>
        page.evaluate(
          () =>
            new Promise((resolve) =>
              indexedDB.deleteDatabase('leafdux').addEventListener('success', () => resolve(true)),
            ),
        ),
      "clearing the site's data": async (page: Page) => {
        const devtools = await context.newCDPSession(page)
        await devtools.send('Storage.clearDataForOrigin', {
          origin: new URL(page.url()).origin,
          storageTypes: 'indexeddb',
        })
      },
    }
    for (const [how, erase] of Object.entries(deletions)) {
      it(`reports a database that is deleted by ${how}, and writes it again from memory`, async () => {
        const tabs = [await openTab(storage), await openTab(storage)]
        for (const text of ['milk', 'eggs'])
          await tabs[0]!.evaluate((note) => (app.notes.add(note), app.saved.flush()), text)
        await tabs[1]!.waitForFunction(() => app.texts().length === 2)
        await erase(tabs[1]!)
        await atOnce(tabs, () => (app.count.update((count) => count + 1), app.saved.flush()))
        const errors = (await Promise.all(tabs.map(errorsIn))).flat()
        expect(new Set(errors)).to.deep.equal(new Set(['storage-lost Error']))
        for (const page of tabs) await page.close()
        const found = await (await openTab(storage)).evaluate(() => [app.texts(), app.count.state, app.saved.kept])
        expect(found).to.deep.equal([['milk', 'eggs'], 2, []])
      })
    }
  })

  it('reports that a sandboxed frame has no localStorage, and runs there all the same', async () => {
    const page = await openTab('localStorage')
    await page.evaluate(async () => {
      const frame = Object.assign(document.createElement('iframe'), { src: location.href, sandbox: 'allow-scripts' })
      await new Promise((resolve) => document.body.appendChild(frame).addEventListener('load', resolve))
    })
    const found = await page.frames()[1]!.evaluate(() => (app.notes.add('milk'), [app.texts(), app.errors]))
    expect(found).to.deep.equal([['milk'], ['read-failed SecurityError']])
  })

  it('keeps the last saved state when the quota is full, and saves again once there is room', async () => {
    const page = await openTab('localStorage')
    const outcome = await page.evaluate(async () => {
      app.notes.add('saved')
      await app.saved.flush()
      for (let size = 2 ** 23; size >= 1; size /= 2) {
        try {
          // The key counts too, and the last few characters of room are less than the next note takes.
          localStorage.setItem(`filler ${size}`, 'x'.repeat(size))
        } catch {
          // Too much: try half of it.
        }
      }
      app.notes.add('one too many')
      const code = await app.saved.flush().catch((error) => error.code)
      return { code, errors: app.errors, texts: app.texts() }
    })
    expect(outcome).to.deep.equal({
      code: 'write-failed',
      errors: ['write-failed QuotaExceededError'],
      texts: ['saved', 'one too many'],
    })
    expect(await textsIn(await openTab('localStorage'))).to.deep.equal(['saved'])

    await page.evaluate(() => {
      for (const key of Object.keys(localStorage)) if (key !== 'app') localStorage.removeItem(key)
      return app.saved.flush()
    })
    await reload(page)
    expect(await textsIn(page)).to.deep.equal(['saved', 'one too many'])
  })
})
