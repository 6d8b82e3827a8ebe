import { expect } from 'chai'
import { inEachEngine, withBrowser } from '../engines/engines.js'
import type { Tab } from '../engines/tab.js'
import type { App } from './page.js'
import { atOnce, errorsIn, reload, textsIn, withApp } from './tabs.js'

/** The page's global, for the functions that run there. */
declare const app: App

const storage = 'indexedDbStorage'

inEachEngine('indexedDbStorage', (browser, engine) => {
  const { openTab, open, origin } = withApp(browser)

  const deletions = {
    'a script': (page: Tab) =>
      page.evaluate(
        () =>
          new Promise((resolve) =>
            indexedDB.deleteDatabase('leafdux').addEventListener('success', () => resolve(true)),
          ),
      ),
    ...(engine === 'Chromium' && {
      "clearing the site's data": (page: Tab) =>
        page.driver.devtools!('Storage.clearDataForOrigin', { origin: origin(), storageTypes: 'indexeddb' }),
    }),
  }
  for (const [how, erase] of Object.entries(deletions)) {
    it(`reports a database that is deleted by ${how}, and writes it again from memory`, async () => {
      const tabs = [await openTab(storage), await openTab(storage)]
      for (const text of ['milk', 'eggs'])
        await tabs[0]!.evaluate((note) => (app.notes.add(note), app.saved.flush()), text)
      await tabs[1]!.waitFor(() => app.texts().length === 2)
      await erase(tabs[1]!)
      await atOnce(tabs, () => (app.count.update((count) => count + 1), app.saved.flush()))
      const errors = (await Promise.all(tabs.map(errorsIn))).flat()
      expect(new Set(errors)).to.deep.equal(new Set(['storage-lost Error']))
      for (const page of tabs) await page.close()
      const found = await (await openTab(storage)).evaluate(() => [app.texts(), app.count.state, app.saved.kept])
      expect(found).to.deep.equal([['milk', 'eggs'], 2, []])
    })
  }

  it('reports a database that does not open, and loads once it does', async () => {
    const first = await openTab(storage)
    await first.evaluate(() => (app.notes.add('saved'), app.saved.stop()))
    // Every later request to open the database waits behind an upgrade, which this keeps busy and then takes back.
    await first.evaluate(async () => {
      const request = indexedDB.open('leafdux', 2)
      request.addEventListener('error', (event) => event.preventDefault())
      await new Promise((resolve) => {
        const goOn = () => {
          resolve(true)
          if (document.title === 'let go') request.transaction!.abort()
          else request.transaction!.objectStore('entries').count().onsuccess = goOn
        }
        request.onupgradeneeded = goOn
      })
    })
    const page = await open(`/?storage=${storage}&early=early`)
    await page.evaluate(() => app.saved.ready)
    expect(await errorsIn(page)).to.include('read-failed TimeoutError')
    await first.evaluate(() => void (document.title = 'let go'))
    await page.waitFor(() => String(app.texts()) === 'saved,early')
    await (await openTab(storage)).waitFor(() => String(app.texts()) === 'saved,early')
  })
})

// WebKit has no way to make a quota smaller.
const fullDisks = {
  Chromium: {
    preferences: undefined,
    // Before the first write, since the browser remembers how much room there was.
    limit: (page: Tab, origin: string) =>
      page.driver.devtools!('Storage.overrideQuotaForOrigin', { origin, quotaSize: 300_000 }),
    makeRoom: (page: Tab, origin: string) => page.driver.devtools!('Storage.overrideQuotaForOrigin', { origin }),
  },
  Firefox: {
    preferences: { 'dom.quotaManager.temporaryStorage.fixedLimit': 6000 },
    limit: (page: Tab) =>
      page.evaluate(async () => {
        const file = await (await navigator.storage.getDirectory()).getFileHandle('filler', { create: true })
        const stream = await file.createWritable()
        await stream.write(new Uint8Array(5_500_000))
        await stream.close()
      }),
    makeRoom: (page: Tab) => page.evaluate(async () => (await navigator.storage.getDirectory()).removeEntry('filler')),
  },
}

for (const [engine, { preferences, limit, makeRoom }] of Object.entries(fullDisks)) {
  for (const earlier of [['saved'], []]) {
    describe(`indexedDbStorage in ${engine}, where ${earlier.length > 0 ? 'a later' : 'the first'} save fills the quota`, () => {
      const { openTab, open, origin } = withApp(withBrowser(engine as keyof typeof fullDisks, preferences))

      it('reports it, and saves what is in memory once there is room', async () => {
        const settings = await open('/empty')
        await limit(settings, origin())
        const page = await openTab(storage)
        const code = await page.evaluate(async (texts) => {
          for (const text of texts) app.notes.add(text)
          await app.saved.flush()
          // Random, since the browser compresses what it stores.
          app.notes.add(Array.from({ length: 200_000 }, () => Math.random().toString(36)).join(''))
          return app.saved.flush().catch((error) => error.code)
        }, earlier)
        expect([code, await errorsIn(page)]).to.deep.equal(['write-failed', ['write-failed QuotaExceededError']])
        const other = await openTab(storage)
        expect([await textsIn(other), await errorsIn(other)]).to.deep.equal([earlier, []])
        await makeRoom(settings, origin())
        await page.evaluate(() => app.saved.flush())
        await reload(page)
        expect(await page.evaluate(() => app.texts().length)).to.equal(earlier.length + 1)
      })
    })
  }
}

describe('persist in Firefox with cookies blocked', () => {
  const { openTab } = withApp(withBrowser('Firefox', { 'network.cookie.cookieBehavior': 2 }))

  it('loads and saves, on an async storage that works', async () => {
    const page = await openTab('server')
    await page.evaluate(() => (app.notes.add('milk'), app.saved.flush()))
    await reload(page)
    expect([await textsIn(page), await errorsIn(page)]).to.deep.equal([['milk'], []])
  })

  for (const blocked of ['localStorage', storage]) {
    it(`reports that ${blocked} is refused`, async () => {
      expect(await errorsIn(await openTab(blocked))).to.deep.equal(['read-failed SecurityError'])
    })
  }
})
