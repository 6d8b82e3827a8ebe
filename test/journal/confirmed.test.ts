import { expect } from 'chai'
import { optimistic } from 'leafdux'
import { rejectionOf } from '../support/errors.js'
import { actionLog } from '../support/stores.js'
import { thunkStore } from '../support/thunks.js'
import { flush } from '../support/time.js'
import { createApp, withTabs } from './app.js'

describe('an open optimistic change to a saved leaf', () => {
  const { openTab, settle, deliver, stored } = withTabs()
  const likesIn = (...tabs) => [...tabs, openTab()].map(({ issue }) => issue.state.likes)

  it('is shown, is not saved by flush() or stop(), and does not hold them up', async () => {
    const { issue, store, attempt, saved } = openTab()
    const heard: number[] = []
    store.onCommit(({ next }) => heard.push(next.issue.likes))
    attempt(issue.like)
    await saved.flush()
    await saved.stop()
    expect([store.getState().issue.likes, heard, stored()]).to.deep.equal([1, [1], ''])
  })

  it('is saved when its request succeeds', async () => {
    const [a, b] = [openTab(), openTab()]
    const change = a.attempt(a.issue.like)
    await settle()
    await change.confirm()
    await settle()
    expect(likesIn(a, b)).to.deep.equal([1, 1, 1])
  })

  it('lets the ordinary actions meanwhile be saved at once, without it', async () => {
    const a = openTab()
    a.attempt(a.issue.like)
    a.issue.like()
    await settle()
    expect(likesIn(a)).to.deep.equal([2, 1])
  })

  it('is saved with the edits that were made to its row, and only then', async () => {
    const [a, b] = [openTab(), openTab()]
    const change = a.attempt(() => a.issue.edit((draft) => (draft.likes++, draft.rows.push({ id: 1, text: '' }))))
    a.issue.edit((draft) => (draft.rows.find(({ id }) => id === 1).text = 'typed'))
    await settle()
    b.issue.like()
    await settle()
    expect([a.issue.state.rows, b.issue.state.rows, a.reports]).to.deep.equal([[{ id: 1, text: 'typed' }], [], []])
    await change.confirm()
    await settle()
    expect(b.issue.state).to.deep.include({ likes: 2, rows: [{ id: 1, text: 'typed' }] })
  })

  for (const [outcome, likes] of [
    ['confirm', 2],
    ['refuse', 1],
  ] as const) {
    it(`stays on top of another tab's like, and ends at ${likes} if the server does ${outcome} it`, async () => {
      const [a, b] = [openTab(), openTab()]
      const change = a.attempt(a.issue.like)
      a.token.set('a later action, which is saved')
      await settle()
      b.issue.like()
      await settle()
      expect(likesIn(a, b)).to.deep.equal([2, 1, 1])
      await change[outcome]()
      await settle()
      expect(likesIn(a, b)).to.deep.equal([likes, likes, likes])
    })
  }

  it("does not come back over a later edit of the same value, when another tab's like goes beneath it", async () => {
    const [a, b] = [openTab(), openTab()]
    const change = a.attempt(() => a.issue.edit((draft) => (draft.likes++, (draft.title = 'first'))))
    a.issue.edit((draft) => (draft.title = 'second'))
    await settle()
    b.issue.like()
    await settle()
    await change.confirm()
    await settle()
    for (const { issue } of [a, b]) expect(issue.state).to.include({ likes: 2, title: 'second' })
  })

  it('stays refused where another tab saves an unrelated field first', async () => {
    const [a, b] = [openTab(), openTab()]
    const changes = [a.attempt(a.issue.like), a.attempt(a.issue.like)]
    await settle()
    for (const change of changes) await change.refuse()
    b.issue.edit((draft) => (draft.title = 'unrelated'))
    await b.saved.flush()
    await settle()
    expect(likesIn(a, b)).to.deep.equal([0, 0, 0])
  })

  for (const outcome of ['confirm', 'refuse'] as const) {
    it(`is over at another tab's sign-out, as an unsaved edit is, though the server does ${outcome} it later`, async () => {
      const [a, b] = [openTab(undefined, { throttle: 1000 }), openTab()]
      a.issue.edit((draft) => draft.rows.push('old note'))
      await settle()
      const change = a.attempt(() => a.issue.edit((draft) => (draft.likes++, draft.rows.pop())))
      a.token.set('old token')
      b.store.reset()
      await b.saved.clear()
      deliver()
      b.issue.like()
      await settle()
      await change[outcome]()
      await settle()
      for (const tab of [a, b]) expect([tab.issue.state.rows, tab.token.state]).to.deep.equal([[], ''])
      expect([likesIn(a, b), stored().includes('old')]).to.deep.equal([[1, 1, 1], false])
    })
  }

  it('resets other tabs only once it is confirmed, if it is a reset', async () => {
    const [a, b] = [openTab(), openTab()]
    b.token.set('token')
    await settle()
    const change = a.attempt(() => a.store.reset())
    await settle()
    expect(b.token.state).to.equal('token')
    await change.confirm()
    await settle()
    expect([b.token.state, stored().includes('resets')]).to.deep.equal(['', true])
  })

  it('is confirmed only with the change that it was made inside', async () => {
    const a = openTab()
    let inner
    const outer = a.attempt(() => (inner = a.attempt(a.issue.like)))
    await inner.confirm()
    await settle()
    expect(likesIn(a)).to.deep.equal([1, 0])
    await outer.refuse()
    expect(likesIn(a)).to.deep.equal([0, 0])
  })
})

describe('changes that fail in the same tick', () => {
  it('are rolled back in one replay, before their callers hear of it, while another stays open', async () => {
    const log = actionLog()
    const { store, issue, attempt } = createApp({ middleware: [log.middleware] })
    attempt(issue.like)
    const seen = Array.from({ length: 20 }, () =>
      rejectionOf(optimistic(store, issue.like, () => Promise.reject(new Error('403')))).then(() => issue.state.likes),
    )
    expect(new Set(await Promise.all(seen))).to.deep.equal(new Set([1]))
    expect(log.types().filter((type) => type === '@@leafdux/load')).to.have.length(1)
  })

  it("are also those of a thunk's queue, whose runs fail one after another", async () => {
    const { store, leaf, run, log } = thunkStore({ concurrency: 'queue' }, async () => Promise.reject(new Error('403')))
    for (let click = 0; click < 20; click++) void optimistic(store, leaf.bump, run)
    await flush()
    expect([leaf.state.count, log.types().filter((type) => type === '@@leafdux/load').length]).to.deep.equal([0, 1])
  })
})
