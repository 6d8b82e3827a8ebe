// Where the journal meets mounting, middleware, DevTools, plain reducers and large states.

import { ActionCreators, instrument } from '@redux-devtools/instrument'
import { expect } from 'chai'
import { OrderedMap } from 'immutable'
import { optimistic, storeActions } from 'leafdux'
import { createHistory } from 'leafdux/history'
import { attach, entryOf, MemoryStorage, recordOf } from '../addons/persist/fixtures.js'
import { collectConsole, development, rejectionOf } from '../support/errors.js'
import { collectGarbage } from '../support/memory.js'
import { storeOf } from '../support/stores.js'
import { Archive, createApp } from './app.js'

describe('an optimistic change to a saved leaf that is then unmounted', () => {
  for (const isBack of [false, true]) {
    for (const outcome of ['confirm', 'refuse'] as const) {
      it(`is saved whole or not at all, if the server does ${outcome} it ${isBack ? 'after' : 'before'} the leaf is back`, async () => {
        const { store, issue, archive, attempt } = createApp()
        const storage = new MemoryStorage()
        const { saved } = attach(store, storage, { issue: true, archive: true })
        issue.edit((draft) => draft.rows.push('row'))
        archive.add(['old'])
        const change = attempt(issue.archiveRows)
        store.unmount('archive')
        await saved.flush()
        if (isBack) store.mount('archive', Archive)
        await change[outcome]()
        await saved.flush()
        const [rows, archived] = outcome === 'confirm' ? [[], ['old', 'row']] : [['row'], ['old']]
        expect([storage.stateOf('issue').rows, storage.stateOf('archive')]).to.deep.equal([rows, archived])
        expect(store.mount('archive', Archive).getState().archive).to.deep.equal(archived)
        await saved.stop()
      })
    }
  }
})

describe('where middleware holds back loads', () => {
  function createHolding() {
    const held: (() => void)[] = []
    const middleware = () => (next) => (action) =>
      storeActions.load.match(action) ? held.push(() => next(action)) : next(action)
    return { ...createApp({ middleware: [middleware] }), release: () => held.splice(0).forEach((pass) => pass()) }
  }

  it('saved state is not overwritten meanwhile, and is gone on from afterwards', async () => {
    const { store, archive, token, release } = createHolding()
    const storage = new MemoryStorage(entryOf({ archive: recordOf(['precious']) }))
    const { saved } = attach(store, storage, { archive: true, token: true })
    token.set('other leaf')
    await saved.flush()
    expect(storage.stateOf('archive')).to.deep.equal(['precious'])
    release()
    archive.add(['later'])
    await saved.stop()
    expect(storage.stateOf('archive')).to.deep.equal(['precious', 'later'])
  })

  it('changes that are refused in turn are all rolled back', async () => {
    const { issue, attempt, release } = createHolding()
    const changes = [attempt(issue.like), attempt(issue.like), attempt(issue.like)]
    await changes[0]!.refuse()
    release()
    await changes[1]!.refuse()
    await changes[2]!.refuse()
    release()
    expect(issue.state.likes).to.equal(0)
  })
})

describe('where middleware refuses a rollback', () => {
  it('that is reported, and the next rollback takes the change out too', async () => {
    const { store, issue, attempt, errors } = createApp()
    const changes = [attempt(issue.like), attempt(issue.like)]
    const allow = store.addMiddleware(() => () => () => expect.fail('refused'))
    await changes[1]!.refuse()
    allow()
    await changes[0]!.refuse()
    expect([issue.state.likes, errors.length]).to.deep.equal([0, 1])
  })
})

describe('where middleware copies each action', () => {
  it('an undo keeps the other steps', () => {
    const { store, token } = createApp({ middleware: [() => (next) => (action) => next(structuredClone(action))] })
    const history = createHistory(store, { leaves: ['token'] })
    token.set('a')
    token.set('b')
    history.undo()
    expect([token.state, history.canUndo, history.canRedo]).to.deep.equal(['a', true, true])
  })
})

describe("DevTools' time travel", () => {
  it('is not saved when a change is confirmed meanwhile', async () => {
    const { store, issue, token, attempt } = createApp({ enhancer: instrument(), devtools: false })
    const storage = new MemoryStorage()
    const { saved } = attach(store, storage, { issue: true, token: true })
    for (let times = 0; times < 3; times++) issue.like()
    const change = attempt(() => store.actions.archive.add([token.state]))
    ;(store.redux as any).liftedStore.dispatch(ActionCreators.jumpToState(1))
    await change.confirm()
    await saved.stop()
    expect([issue.state.likes, storage.stateOf('issue').likes]).to.deep.equal([1, 3])
  })
})

describe('a rollback', () => {
  it('restores the order of an OrderedMap whose rows make it large', async () => {
    const initial = OrderedMap(Array.from({ length: 70 }, (_, id) => [id, { id, title: '', done: false }]))
    const { store, leaf } = storeOf(initial)
    await rejectionOf(
      optimistic(
        store,
        () => leaf.reduce((rows) => rows.reverse()),
        () => Promise.reject(),
      ),
    )
    expect([...leaf.state.keys()]).to.deep.equal([...initial.keys()])
  })

  const cycle = () => ((node: any) => (node.next = node))({})
  const built = {
    'a cycle': cycle,
    'a symbol': () => Symbol('row'),
    'a Map with objects as keys': () => new Map([[{}, 1]]),
  }
  for (const [name, build] of Object.entries(built)) {
    it(`runs again a pure action that builds ${name}`, async () => {
      const { issue, attempt } = createApp()
      const change = attempt(issue.like)
      issue.edit((draft) => (draft.likes++, draft.rows.push(build())))
      expect([await collectConsole('warn', change.refuse), issue.state.likes]).to.deep.equal([[], 1])
    })
  }

  it('finds a large row that an action was handed', async () => {
    const { issue, attempt } = createApp()
    issue.received({ rows: [{ id: 1, items: Array(300).fill(0) }] })
    const change = attempt(issue.like)
    for (let times = 0; times < 2; times++)
      issue.edit(
        (draft, row) => (draft.rows[draft.rows.indexOf(row)].items.push(1), (draft.likes += 10)),
        issue.state.rows[0],
      )
    const warnings = await collectConsole('warn', change.refuse)
    expect([warnings, issue.state.likes, issue.state.rows[0].items.length]).to.deep.equal([[], 20, 302])
  })

  it('runs a pure method again beside an impure plain reducer, and names that reducer', async () => {
    let time = 0
    const editedAt = (last = 0, { type }) => (type === 'issue.like' ? ++time : last)
    const { store, issue, attempt } = createApp({ reducers: { editedAt } })
    const change = attempt(issue.like)
    issue.like()
    const warnings = await collectConsole('warn', change.refuse)
    expect([issue.state.likes, (store.getState() as any).editedAt]).to.deep.equal([1, 2])
    expect(warnings.map(([text]) => text.includes('The reducer of editedAt'))).to.deep.equal(development ? [true] : [])
  })
})

describe('a leaf that is not saved', () => {
  it('has few of its states held while the storage is idle, though a saved commit has touched it', async () => {
    const { store, archive } = createApp()
    const { saved } = attach(store, new MemoryStorage(), { token: true })
    store.reset()
    await saved.flush()
    const states = Array.from(
      { length: 500 },
      (_, number) => (store.load({ archive: [number] }), new WeakRef(archive.state)),
    )
    await collectGarbage()
    expect(states.filter((state) => state.deref()).length).to.be.below(25)
    await saved.stop()
  })
})
