import { expect } from 'chai'
import { ObservableStore, valueLeaf } from 'leafdux'
import { createHistory } from 'leafdux/history'
import { expectMistake } from '../support/errors.js'
import { actionLog, storeOf } from '../support/stores.js'
import { createApp, withTabs } from './app.js'

const typesOf = (actions) => actions.map(({ type }) => type)

describe('undo after a replay', () => {
  const { openTab, settle } = withTabs()

  for (const isOpen of [false, true]) {
    it(`takes back my increment, which was replayed over another tab's${isOpen ? ', beside an open change' : ''}`, async () => {
      const [a, b] = [openTab(), openTab()]
      const history = createHistory(a.store, { leaves: ['issue'] })
      if (isOpen) a.attempt(() => a.issue.edit((draft) => (draft.done = true)))
      a.issue.edit((draft) => (draft.title = 'an older edit'))
      await settle()
      a.issue.like()
      b.issue.like()
      await settle()
      expect([a.issue.state.likes, history.undo()]).to.deep.equal([2, true])
      await settle()
      for (const { issue } of [a, b]) expect(issue.state).to.include({ likes: 1, title: 'an older edit' })
    })
  }

  it("leaves another tab's edit that went into the middle of my step", async () => {
    const [a, b] = [openTab(), openTab()]
    const history = createHistory(a.store, { leaves: ['issue'] })
    history.hold()
    a.issue.edit((draft) => draft.rows.push('saved'))
    await settle()
    a.issue.edit((draft) => draft.rows.push('unsaved'))
    b.issue.edit((draft) => draft.rows.push('theirs'))
    await settle()
    history.undo()
    expect(a.issue.state.rows).to.deep.equal(['theirs'])
  })
})

describe('undo in a list with repeats', () => {
  const cases = [
    [
      ['c', 'c'],
      ['c', 'c', 'mine'],
      ['c', 'mine', 'theirs'],
      ['c', 'theirs'],
    ],
    [
      [1, 1],
      [7, 1, 1],
      [8, 7, 1],
      [8, 1],
    ],
    [
      ['c', 'c', 'gone'],
      ['c', 'c'],
      ['c', 'theirs'],
      ['c', 'gone', 'theirs'],
    ],
  ]
  for (const [start, mine, loaded, undone] of cases) {
    it(`takes ${JSON.stringify(loaded)} to ${JSON.stringify(undone)}`, () => {
      const store = new ObservableStore({ leaves: { list: valueLeaf<unknown[]>(start!) } })
      const history = createHistory(store, { leaves: ['list'] })
      store.actions.list.set(mine!)
      store.load({ list: loaded }, { external: true })
      history.undo()
      expect(store.getState().list).to.have.members(undone!)
    })
  }
})

describe('canUndo', () => {
  for (const hasIds of [true, false]) {
    it(`looks at no other row for an ignored edit among rows ${hasIds ? 'with' : 'without'} ids, and follows one of its own`, () => {
      let looks = 0
      const watched = new Proxy({ n: 0 }, { getPrototypeOf: () => (looks++, Object.prototype) })
      const rows = Array.from({ length: 1000 }, (_, id) =>
        id === 500 ? watched : { ...(hasIds && { id }), title: `Row ${id}`, n: 0 },
      )
      const { store, leaf } = storeOf(rows, { freeze: false })
      const history = createHistory(store, { leaves: ['leaf'], ignore: 'leaf.command' })
      const heard: boolean[] = []
      history.subscribe(() => heard.push(history.canUndo))
      leaf.reduce((list) => [{ ...list[0], n: 1 }, ...list.slice(1)])
      looks = 0
      for (const index of [1, 2, 999]) leaf.command((draft) => draft[index].n++)
      if (hasIds) leaf.command((draft) => draft.splice(1, 0, { id: 'new' }))
      expect([looks, heard]).to.deep.equal([0, [true]])
      leaf.command((draft) => draft[0].n++)
      expect(heard).to.deep.equal([true, false])
      leaf.command((draft) => draft[0].n--)
      expect(heard).to.deep.equal([true, false, true])
    })
  }
})

describe('undoActions and redoActions', () => {
  it('are the actions of the next step each way, in a list that stays the same while that step does', () => {
    const { store, issue, token } = createApp()
    const history = createHistory(store, { leaves: ['issue', 'token'] })
    const none = history.undoActions
    expect([none, history.redoActions === none]).to.deep.equal([[], true])
    issue.like()
    store.batch(() => (token.set('a'), issue.like()))
    const step = history.undoActions
    issue.pushed('theirs')
    expect([step, history.undoActions === step]).to.deep.equal([
      [
        { type: 'token.set', payload: ['a'] },
        { type: 'issue.like', payload: [] },
      ],
      true,
    ])
    history.undo()
    expect([typesOf(history.undoActions), history.redoActions]).to.deep.equal([['issue.like'], step])
    history.redo()
    expect([history.undoActions, history.redoActions]).to.deep.equal([step, []])
  })

  it('lose an action that is rolled back, and pass over a step that has nothing left', async () => {
    const { store, issue, token, attempt } = createApp()
    const history = createHistory(store, { leaves: ['issue', 'token'] })
    const change = store.batch(() => (issue.like(), attempt(() => token.set('refused'))))
    await change.refuse()
    issue.edit((draft) => (draft.title = 'mine'))
    issue.received({ title: 'theirs' })
    expect(typesOf(history.undoActions)).to.deep.equal(['issue.like'])
  })

  it('are followed by a subscriber that reads them', () => {
    const { store, issue, token } = createApp()
    const history = createHistory(store, { leaves: ['issue', 'token'] })
    const labels: string[] = []
    history.subscribe(() => labels.push(String(typesOf(history.undoActions))))
    issue.like()
    token.set('a')
    issue.pushed('theirs')
    expect(labels).to.deep.equal(['issue.like', 'token.set'])
  })
})

describe("a history's apply", () => {
  it('is called in place of the load, and what it dispatches is no step', () => {
    const log = actionLog()
    const { store, token } = createApp({ middleware: [log.middleware] })
    const calls: unknown[] = []
    const history = createHistory(store, {
      leaves: ['token', 'archive'],
      apply: (change) => (calls.push(change), token.set(change.next.token)),
    })
    token.set('a')
    token.set('b')
    expect([history.undo(), history.undo(), history.undo(), token.state]).to.deep.equal([true, true, false, ''])
    expect([history.redo(), history.redo(), history.redo(), token.state]).to.deep.equal([true, true, false, 'b'])
    expect(calls[0]).to.deep.equal({ previous: { token: 'b', archive: [] }, next: { token: 'a', archive: [] } })
    expect(new Set(log.types())).to.deep.equal(new Set(['token.set']))
  })

  it('may bring the state after an await', async () => {
    const { store, token } = createApp()
    const history = createHistory(store, {
      leaves: ['token'],
      apply: ({ next }) => void Promise.resolve(next.token).then(token.set),
    })
    token.set('a')
    token.set('b')
    for (let times = 0; times < 2; times++) await Promise.resolve(history.undo())
    expect([token.state, history.canUndo, history.canRedo]).to.deep.equal(['', false, true])
  })

  it('may bring the state later, as an external action', () => {
    const { store, issue } = createApp()
    let reply = () => {}
    const history = createHistory(store, {
      leaves: ['issue'],
      apply: ({ next }) => (reply = () => issue.received(next.issue)),
    })
    issue.like()
    history.undo()
    reply()
    expect([issue.state.likes, history.canUndo, history.canRedo]).to.deep.equal([0, false, true])
  })

  it('gets its step back once the change that it made is refused', async () => {
    const { store, token, attempt } = createApp()
    let change
    const history = createHistory(store, {
      leaves: ['token'],
      apply: ({ next }) => (change = attempt(() => token.set(next.token))),
    })
    token.set('a')
    history.undo()
    await change.refuse()
    expect([token.state, history.canUndo, history.canRedo]).to.deep.equal(['a', true, false])
  })

  it('keeps the step if it throws, and has to be a function', () => {
    const { store, token } = createApp()
    const history = createHistory(store, { leaves: ['token'], apply: () => expect.fail('offline') })
    token.set('a')
    expect(history.undo).to.throw('offline')
    token.set('b')
    expect([history.canRedo, history.undoActions]).to.deep.equal([false, [{ type: 'token.set', payload: ['b'] }]])
    expectMistake(() => createHistory(store, { leaves: ['token'], apply: 1 as never }), 'bad-option', 'apply')
  })
})
