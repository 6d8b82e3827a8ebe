import { expect } from 'chai'
import { inEachEngine } from '../engines/engines.js'
import type { App } from './page.js'
import { atOnce, errorsIn, reload, textsIn, withApp } from './tabs.js'

/** The page's global, for the functions that run there. */
declare const app: App

inEachEngine('persist in several tabs', (browser) => {
  const { openTab, expectInAll } = withApp(browser)

  describe('two tabs', () => {
    it("follow each other's edits through localStorage, and keep their own excluded paths", async () => {
      const [first, second] = [await openTab('localStorage'), await openTab('localStorage')]
      await second.evaluate(() => app.notes.type('half a thought'))
      await first.evaluate(() => app.notes.add('first'))
      await second.waitFor(() => app.texts().includes('first'))
      await second.evaluate(() => app.notes.add('second'))
      await first.waitFor(() => app.texts().length === 2)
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
        for (const page of tabs) await page.waitFor(hasAll, round)
      }
      await (await openTab('localStorage')).waitFor(hasAll, rounds)
    })

    it("do not undo each other's leaves in IndexedDB", async () => {
      const [first, stale] = [await openTab('indexedDB'), await openTab('indexedDB')]
      await first.evaluate(() => (app.notes.add('first'), app.saved.flush()))
      await stale.evaluate(() => (app.count.set(1), app.saved.flush()))
      await reload(stale)
      expect(await stale.evaluate(() => [app.texts(), app.count.state])).to.deep.equal([['first'], 1])
    })
  })

  for (const storage of ['localStorage', 'indexedDB', 'indexedDbStorage']) {
    describe(`tabs that write to ${storage} at the same moment`, () => {
      const openTabs = (count: number) => Promise.all(Array.from({ length: count }, () => openTab(storage)))

      it('both keep their edit of a different row of one leaf, 10 times of 10', async () => {
        const tabs = await openTabs(2)
        await tabs[0]!.evaluate(() => Array.from({ length: 20 }, (_, row) => app.notes.add(`row ${row}`)))
        await tabs[1]!.waitFor(() => app.texts().length === 20)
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
        await tabs[1]!.waitFor(() => app.texts().length === 1)
        await atOnce(tabs, ({ place }) =>
          place === 0 ? (app.reset(), app.saved.clear()) : (app.notes.add('seen'), app.saved.flush()),
        )
        await expectInAll(storage, tabs, () => !app.texts().includes('token'), 0)
      })
    })
  }

  describe('indexedDbStorage', () => {
    const storage = 'indexedDbStorage'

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

    for (const isFirst of [true, false]) {
      it(`stores both items where two stores flush ${isFirst ? 'their first save' : 'a later save'} together`, async () => {
        const page = await openTab(storage)
        const found = await page.evaluate(async (first) => {
          if (!first) await (app.count.set(1), app.saved.flush())
          const frame = Object.assign(document.createElement('iframe'), { src: location.href })
          await new Promise((resolve) => document.body.appendChild(frame).addEventListener('load', resolve))
          const apps: App[] = [app, (frame.contentWindow as any).app]
          await apps[1]!.saved.ready
          for (const round of ['a', 'b'])
            await Promise.all(apps.map(({ notes, saved }, place) => (notes.add(round + place), saved.flush())))
          return apps.flatMap(({ errors }) => errors)
        }, isFirst)
        const fresh = await openTab(storage)
        expect(await textsIn(fresh)).to.have.members(['a0', 'a1', 'b0', 'b1'])
        expect([found, await errorsIn(fresh)]).to.deep.equal([[], []])
      })
    }
  })

  for (const storage of ['indexedDB', 'indexedDbStorage']) {
    it(`hears a worker that writes to ${storage}, and is heard by it`, async () => {
      const page = await openTab(storage)
      await page.evaluate(async () => {
        const worker = new Worker(`/main.js${location.search}`)
        worker.addEventListener('message', ({ data }) => Object.assign(window, { inWorker: data }))
        await new Promise((resolve) => worker.addEventListener('message', resolve))
        worker.postMessage('from the worker')
      })
      await page.waitFor(() => app.texts().includes('from the worker'))
      await page.evaluate(() => app.notes.add('from the page'))
      await page.waitFor(`() => inWorker.includes('from the page')`)
    })
  }
})
