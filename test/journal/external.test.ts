import { ActionCreators, instrument } from '@redux-devtools/instrument'
import { expect } from 'chai'
import { ActionCommand } from 'leafdux'
import { createHistory } from 'leafdux/history'
import { development, expectMistake } from '../support/errors.js'
import { createApp, polled, withTabs } from './app.js'

describe('an external action', () => {
  it('has that origin in onCommit and for observers, by its own method or a listener, but not as an inner call', () => {
    const { store, issue } = createApp()
    const [commits, changes]: string[][] = [[], []]
    store.onCommit(({ origin }) => commits!.push(origin))
    store.observe('issue', (_, __, { origin }) => changes!.push(origin), { immediate: true })
    issue.received({ title: 'theirs' })
    issue.pushed('a')
    store.dispatch(polled())
    issue.edit(() => issue.pushed('b'))
    expect(commits).to.deep.equal(['external', 'external', 'external', 'local'])
    expect(changes).to.deep.equal(['local', ...commits!])
  })

  it('is told from time travel by observers too', () => {
    const { store, issue } = createApp({ enhancer: instrument(), devtools: false })
    issue.like()
    const origins: string[] = []
    store.observe('issue', (_, __, { origin }) => origins.push(origin))
    ;(store.redux as any).liftedStore.dispatch(ActionCreators.jumpToState(0))
    expect(origins).to.deep.equal(['travel'])
  })

  it('needs true or false as its option', () => {
    expectMistake(() => ActionCommand({ external: 'yes' as never }), 'bad-option', 'external')
  })

  it('is ignored by undo', () => {
    const { store, issue } = createApp()
    const history = createHistory(store, { leaves: ['issue'] })
    issue.like()
    issue.pushed('theirs')
    history.undo()
    expect([issue.state.likes, issue.state.comments, history.canUndo]).to.deep.equal([0, ['theirs'], false])
  })

  for (const outcome of ['confirm', 'refuse'] as const) {
    describe(`during a change that the server does ${outcome}`, () => {
      it("does not erase it with the old value, and brings a colleague's rename beside it, in one change", async () => {
        const { store, issue, attempt } = createApp()
        issue.received({ rows: [{ id: 1, title: 'old', done: false }] })
        const change = attempt(() => issue.edit((draft) => (draft.rows[0].done = true)))
        const heard: unknown[] = []
        store.observe('issue.rows', (rows) => heard.push(rows))
        issue.received({ rows: [{ id: 1, title: 'old', done: false }] })
        issue.received({ rows: [{ id: 1, title: 'new', done: false }] })
        expect([heard, Object.isFrozen(issue.state.rows[0])]).to.deep.equal([
          [[{ id: 1, title: 'new', done: true }]],
          development,
        ])
        await change[outcome]()
        expect(issue.state.rows).to.deep.equal([{ id: 1, title: 'new', done: outcome === 'confirm' }])
      })

      for (const likes of [1, 5]) {
        it(`wins where it changes the same value, to ${likes}`, async () => {
          const { issue, attempt } = createApp()
          const change = attempt(issue.like)
          issue.received({ likes })
          expect(issue.state.likes).to.equal(likes)
          await change[outcome]()
          expect(issue.state.likes).to.equal(likes)
        })
      }
    })
  }

  it('changes nothing if it throws beneath an open change', () => {
    const { issue, attempt } = createApp()
    attempt(issue.like)
    const before = issue.state
    expect(() => issue.received(new Proxy({}, { ownKeys: () => expect.fail('broken') }))).to.throw('broken')
    expect(issue.state).to.equal(before)
  })

  describe('in two tabs', () => {
    const { openTab, settle } = withTabs()

    for (const [name, comment] of Object.entries({
      text: () => 'hi',
      'a row': () => ({ id: 1 }),
      'a row with no id': () => ({ text: 'hi' }),
    })) {
      it(`that receive ${name} at the same moment is stored once`, async () => {
        const tabs = [openTab(), openTab()]
        for (const { issue } of tabs) issue.pushed(comment())
        await settle()
        for (const { issue } of [...tabs, openTab()]) expect(issue.state.comments).to.deep.equal([comment()])
      })
    }

    it('is saved at once while a change is open, and its count is not added to again', async () => {
      const [a, b] = [openTab(), openTab()]
      const change = a.attempt(a.issue.like)
      a.issue.received({ likes: 1 })
      await settle()
      b.issue.like()
      await settle()
      await change.confirm()
      await settle()
      expect([a.issue.state.likes, b.issue.state.likes]).to.deep.equal([2, 2])
    })
  })
})
