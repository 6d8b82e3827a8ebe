import { expect } from 'chai'
import { inEachEngine } from '../engines/engines.js'
import type { App } from './page.js'
import { reload, textsIn, withApp } from './tabs.js'

/** The page's global, for the functions that run there. */
declare const app: App

inEachEngine('persist', (browser) => {
  const { openTab } = withApp(browser)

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
    await (await openTab('indexedDB')).evaluate(() => (app.notes.add('saved'), app.saved.flush()))
    expect(await textsIn(await openTab('indexedDB', '&early=early'))).to.deep.equal(['saved', 'early'])
  })

  it('reports that a sandboxed frame has no localStorage, and runs there all the same', async () => {
    const page = await openTab('localStorage')
    const found = await page.evaluate(async () => {
      const frame = Object.assign(document.createElement('iframe'), { src: `${location.href}&early=milk&report` })
      frame.setAttribute('sandbox', 'allow-scripts')
      document.body.append(frame)
      return new Promise((resolve) => addEventListener('message', ({ data }) => resolve(data)))
    })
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
