// Runs the samples of the guides that need a browser and a server, just as the manual has them.
import { readFileSync } from 'node:fs'
import { expect } from 'chai'
import { build } from 'esbuild'
import { samplesOf } from '../../support/samples.js'
import { inEachEngine } from '../engines/engines.js'
import { Tab } from '../engines/tab.js'
import { serveGuide } from './server.js'

async function compile(code: string, platform: 'browser' | 'node' = 'browser') {
  const { outputFiles } = await build({
    stdin: { contents: code, loader: 'tsx', resolveDir: 'test' },
    tsconfig: 'test/tsconfig.json',
    jsx: 'automatic',
    bundle: true,
    format: 'esm',
    target: 'es2022',
    platform,
    write: false,
    define: { 'process.env.NODE_ENV': '"development"' },
  })
  return outputFiles[0]!.text
}

const sample = (page: string, index = 0) => samplesOf(`docs/${page}.md`)[index]!.code

const shows = async (tab: Tab, ...texts: string[]) => {
  await tab.waitFor((all) => all.every((text) => document.getElementById('root')!.textContent!.includes(text)), texts)
}

async function click(tab: Tab, label: string, place = 0) {
  await shows(tab, label)
  await tab.evaluate(
    ([name, index]) =>
      [...document.querySelectorAll('button')].filter((each) => each.textContent === name)[index]!.click(),
    [label, place] as const,
  )
}

inEachEngine('the guides', (browser, engine) => {
  let api: Awaited<ReturnType<typeof serveGuide>>
  let tabs: Tab[] = []
  let starts = 0

  async function start(code: string) {
    // The comment makes it another module, with no notes, for each test.
    const server = `${await compile(sample('offline', 1), 'node')}// ${engine} ${++starts}`
    const { handleNote } = await import(`data:text/javascript,${encodeURIComponent(server)}`)
    api = await serveGuide(await compile(code), handleNote)
    return open()
  }

  async function open() {
    const tab = new Tab(await browser().newTab())
    tabs.push(tab)
    await tab.goto(api.url)
    return tab
  }

  afterEach(async () => {
    const uncaught: unknown[] = []
    for (const tab of tabs.filter(({ isClosed }) => !isClosed)) {
      uncaught.push(...(await tab.evaluate<unknown[], void>('() => uncaught')))
      await tab.close()
    }
    tabs = []
    api.close()
    expect(uncaught).to.deep.equal([])
  })

  it('fetch with a thunk, once for each id, and do not retry what is not found', async () => {
    await shows(await start(sample('server-data')), 'Issue 1Issue 1There is no issue 99.')
    expect(api.requests).to.have.members(['issues/1', 'issues/99'])
  })

  it('fetch pages with TanStack Query, and fetch them again', async () => {
    const tab = await start(sample('server-data', 1))
    await click(tab, 'More')
    await shows(tab, 'Issue 1Issue 2Issue 3Refresh')
    api.issues[2]!.title = 'Renamed'
    await click(tab, 'Refresh')
    await shows(tab, 'Issue 2Renamed')
  })

  it('fetch with RTK Query in the same store', async () => {
    const tab = await start(sample('server-data', 2))
    await shows(tab, 'Issue 1')
    await click(tab, 'Next')
    await shows(tab, 'Issue 2')
  })

  it('hear pushes in one tab, hand that over, and dispatch from an observer once', async () => {
    const first = await start(sample('live-updates'))
    await shows(first, 'Issue 3')
    const second = await open()
    await click(second, 'Close')
    await shows(first, 'Issue 1, closed 1 times')
    for (const stream of api.streams) stream.write('data: [{"id":"2","title":"Pushed"}]\n\n')
    await shows(second, 'Issue 1, closed 1 times', 'Pushed')
    expect(api.requests).to.deep.equal(['events'])
    api.issues[2]!.title = 'Missed'
    await first.close()
    await shows(second, 'Missed')
  })

  it("keep each user's notes, switch in every tab, and remove them at a sign-out", async () => {
    const [first, second] = [await start(sample('accounts')), await open()]
    for (const [tab, label, text] of [
      [first, 'Work account', 'work has 0'],
      [second, 'Add', 'work has 1'],
      [second, 'Home account', 'home has 0'],
      [first, 'Add', 'home has 1'],
      [first, 'Add', 'home has 2'],
      [first, 'Work account', 'work has 1'],
      [second, 'Sign out', 'Signed out'],
      [first, 'Home account', 'home has 2'],
      [first, 'Work account', 'work has 0'],
      [second, 'Add', 'work has 1'],
    ] as const) {
      await click(tab, label)
      for (const each of [first, second]) await shows(each, text)
    }
  })

  it('give each editor its own state and undo, and mount a feature later', async () => {
    const tab = await start(sample('local-state'))
    for (const [label, place] of [
      ['Shout', 0],
      ['Shout', 1],
      ['Shout', 0],
      ['Undo', 1],
      ['Pin', 0],
    ] as const)
      await click(tab, label, place)
    await shows(tab, 'One!! ', 'Two ', 'Pinned: One ')
    await click(tab, 'Save')
    await shows(tab, 'Pinned: One!!')
  })

  it('send offline edits after a reload, with a new token and the id that the server gave, and list a rejection', async () => {
    const tab = await start(sample('offline'))
    Object.assign(api, { isDown: true, repliesToLose: 1 })
    for (const label of ['Add', 'Shout', 'Shout']) await click(tab, label)
    await shows(tab, 'Note!! ', '3 waiting')
    await tab.reload()
    await shows(tab, 'Note!! ', '3 waiting')
    api.isDown = false
    await tab.waitFor(() => (dispatchEvent(new Event('online')), document.body.textContent!.includes('0 waiting')))
    await shows(tab, 'Note! ', 'That is too loud.')
    expect(api.requests.slice(api.requests.indexOf('token'))).to.deep.equal([
      'token',
      'notes',
      'notes',
      'notes/0',
      'notes/0',
    ])
    await click(tab, 'Dismiss')
    await tab.waitFor(() => !document.getElementById('root')!.textContent!.includes('too loud'))
  })

  it('quote the errors for frozen state and for cloning a draft as this browser words them', async () => {
    const tab = await start(`import { ActionCommand, ActionFactory, current, ObservableStore } from 'leafdux'
      const messageOf = (work) => { try { work() } catch (error) { return error.message } }
      class Rows extends ActionFactory.of({ row: { title: '' } }) {
        @ActionCommand() clone() {
          messages.push(messageOf(() => structuredClone(this.draft.row)), messageOf(() => structuredClone(current(this.draft.row))))
        }
      }
      const { rows } = new ObservableStore({ leaves: { rows: Rows } }).actions
      const { row } = rows.state
      globalThis.messages = [messageOf(() => (row.title = 'a')), messageOf(() => (row.added = 1))]
      rows.clone()`)
    const [assigned, added, cloned, snapshot] = await tab.evaluate<string[], void>('() => messages')
    const quoted = [...readFileSync('docs/drafts.md', 'utf8').matchAll(/`([^`\n]{12,})`/g)].map(([, text]) => text!)
    for (const message of [assigned, added, cloned])
      expect(
        quoted.some((text) => message!.includes(text)),
        message,
      ).to.equal(true)
    expect(snapshot).to.equal(null)
  })
})
