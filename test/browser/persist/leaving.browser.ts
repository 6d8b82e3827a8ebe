import { setTimeout as sleep } from 'node:timers/promises'
import { expect } from 'chai'
import { inEachEngine } from '../engines/engines.js'
import type { Tab } from '../engines/tab.js'
import type { App } from './page.js'
import { reload, textsIn, withApp } from './tabs.js'

/** The page's global, for the functions that run there. */
declare const app: App

inEachEngine('persist, as a page goes', (browser) => {
  const { openTab, origin } = withApp(browser)

  describe('an edit just before the page closes', () => {
    it('is saved to localStorage though no timer fires again', async () => {
      const page = await openTab('localStorage')
      const unsaved = await page.evaluate(() => {
        window.setTimeout = (() => 1) as never
        app.notes.add('last words')
        return localStorage.length === 0
      })
      expect(unsaved).to.equal(true)
      await page.close()
      const next = await openTab('localStorage')
      await next.waitFor(() => app.texts().includes('last words'))
    })

    it("is saved to localStorage from the page's own pagehide listener", async () => {
      const page = await openTab('localStorage')
      await page.evaluate(() => addEventListener('pagehide', () => app.notes.add('last words')))
      await reload(page)
      expect(await textsIn(page)).to.deep.equal(['last words'])
    })

    /** Makes an edit and, in the same handler, reloads. Returns the texts that the new page has. */
    async function editAndReload(page: Tab, { flush = false } = {}) {
      const edit = async (waits: boolean) => {
        app.notes.add('last words')
        if (waits) await app.saved.flush()
        location.reload()
      }
      await page.evaluate(`(flush) => { window.isOld = true; setTimeout(${String(edit)}, 50, flush) }`, flush)
      await page.waitFor('() => !window.isOld && app')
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

  describe('indexedDbStorage', () => {
    const storage = 'indexedDbStorage'
    const lastWords = {
      'with no timer left to fire': () => {
        window.setTimeout = (() => 1) as never
        app.count.update((count) => count + 1)
        localStorage.edits = app.count.state
      },
      "in the page's own pagehide listener, behind a write that is under way": () => {
        addEventListener('pagehide', () => {
          app.notes.add(`under way ${app.count.state}`)
          void app.saved.flush()
          app.count.update((count) => count + 1)
          localStorage.edits = app.count.state
        })
      },
    }
    const endings = {
      closed: (page: Tab) => page.close(),
      'left for another site': (page: Tab) => page.goto(`${origin('localhost')}/elsewhere`),
      reloaded: (page: Tab) => page.reload(),
    }
    for (const [when, edit] of Object.entries(lastWords)) {
      for (const [ending, end] of Object.entries(endings)) {
        it(`keeps an edit made ${when}, 20 times of 20 that the page is ${ending}`, async () => {
          let page = await openTab(storage)
          // Firefox may stop the page's own listener before it has made its edit, so the page counts those that it made.
          for (let times = 0; times < 20;) {
            await page.evaluate(edit)
            await end(page)
            const next = await openTab(storage)
            await next.waitFor(() => app.count.state >= Number(localStorage.edits ?? 0))
            const count = await next.evaluate(() => app.count.state)
            expect(count).to.be.oneOf([times, times + 1])
            times = count
            // Only now, since this kills the process of a page that is still in its pagehide listeners.
            await page.close()
            page = next
          }
        })
      }
    }
  })

  for (const storage of ['localStorage', 'indexedDbStorage']) {
    it(`keeps a throttled change on ${storage}, 20 times of 20 that the site's only tab is closed`, async () => {
      const kept: number[] = []
      for (let times = 1; times <= 21; times++) {
        const page = await openTab(storage, '&throttle=600000')
        kept.push(await page.evaluate(() => app.count.state))
        await page.evaluate(async (count) => {
          app.notes.add(`saved ${count}`)
          await app.saved.flush()
          app.count.set(count)
        }, times)
        await page.close()
        // The browser ends the site's process only if no other tab needs it at once.
        await sleep(200)
      }
      expect(kept).to.deep.equal([...kept.keys()])
    })
  }

  for (const storage of ['indexedDB', 'server', 'indexedDbStorage']) {
    it(`lets other tabs save to ${storage} while a page with a throttled change is in the back/forward cache`, async () => {
      const other = await openTab(storage)
      const page = await openTab(storage, '&throttle=600000')
      await page.evaluate(async () => {
        app.notes.add('saved')
        await app.saved.flush()
        app.notes.add('throttled')
      })
      await page.goto(`${origin()}/elsewhere`)
      await other.evaluate(() => {
        app.notes.add('other')
        void app.saved.flush().then(() => (document.title = 'saved'))
      })
      await other.waitFor(() => document.title === 'saved', undefined, 5000)

      await page.evaluate(() => void setTimeout(() => history.back(), 50))
      await page.waitFor(() => app.texts().includes('other'))
      await page.evaluate(() => app.saved.flush())
      // A browser may drop the page from its cache instead, with a write that it had not finished.
      const shown = await textsIn(page)
      expect(shown).to.include.members(['saved', 'other'])
      expect(await textsIn(await openTab(storage))).to.have.members(shown)
    })
  }
})
