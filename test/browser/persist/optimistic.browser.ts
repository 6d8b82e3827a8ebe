import { expect } from 'chai'
import { inEachEngine } from '../engines/engines.js'
import type { Tab } from '../engines/tab.js'
import type { App } from './page.js'
import { reload, withApp } from './tabs.js'

/** The page's global, for the functions that run there. */
declare const app: App

const stateIn = (page: Tab) => page.evaluate(() => [app.count.state, app.texts()])
const expectCount = (page: Tab, count: number) => page.waitFor((wanted) => app.count.state === wanted, count)

inEachEngine('optimistic changes to saved leaves', (browser) => {
  const { openTab } = withApp(browser)

  for (const storage of ['localStorage', 'indexedDbStorage']) {
    describe(`on ${storage}`, () => {
      for (const ending of ['reloaded', 'closed']) {
        it(`are gone once a tab is ${ending} while their request is open`, async () => {
          let page = await openTab(storage)
          await page.evaluate(() => (app.attempt(app.like), app.notes.add('confirmed'), app.saved.flush()))
          if (ending === 'reloaded') await reload(page)
          else page = await page.close().then(() => openTab(storage))
          await page.waitFor(() => app.texts().length > 0)
          expect(await stateIn(page)).to.deep.equal([0, ['confirmed']])
        })
      }

      for (const [outcome, count] of [
        ['reject', 1],
        ['resolve', 2],
      ] as const) {
        it(`count beside another tab's like, and end at ${count} if their requests ${outcome}`, async () => {
          const [a, b] = [await openTab(storage), await openTab(storage)]
          await a.evaluate(() => (app.attempt(app.like), app.saved.flush()))
          await b.evaluate(() => app.like())
          await expectCount(a, 2)
          expect(await stateIn(b)).to.deep.equal([1, []])
          await a.evaluate((how) => app.requests[0]![how]('done'), outcome)
          for (const page of [a, b, await openTab(storage)]) await expectCount(page, count)
        })
      }

      it('stay refused where another tab saves an unrelated field first', async () => {
        const [a, b] = [await openTab(storage), await openTab(storage, '&throttle=600000')]
        await a.evaluate(() => (app.attempt(app.like), app.attempt(app.like), app.saved.flush()))
        await a.evaluate(() => app.requests[0]!.reject('403'))
        await b.evaluate(() => (app.notes.add('unrelated'), app.saved.flush()))
        await a.evaluate(() => app.requests[1]!.reject('403'))
        await a.waitFor(() => app.texts().length === 1)
        await a.evaluate(() => app.saved.flush())
        for (const page of [a, b, await openTab(storage)]) expect(await stateIn(page)).to.deep.equal([0, ['unrelated']])
      })

      it("do not outlast another tab's sign-out, and nor does an unsaved edit", async () => {
        // The last tab is the visible one, and a hidden one would not wait for its throttle.
        const [b, a] = [await openTab(storage), await openTab(storage, '&throttle=600000')]
        await a.evaluate(() => (app.notes.add('note'), app.saved.flush()))
        await b.waitFor(() => app.texts().length === 1)
        await a.evaluate(() => (app.attempt(() => app.notes.remove('note')), app.notes.add('token'), app.like()))
        await b.evaluate(() => (app.reset(), app.saved.clear()))
        await expectCount(a, 0)
        await a.evaluate(async () => {
          app.requests[0]!.reject('403')
          await new Promise((resolve) => setTimeout(resolve))
          await app.saved.flush()
        })
        for (const page of [a, b, await openTab(storage)]) expect(await stateIn(page)).to.deep.equal([0, []])
      })
    })
  }
})
