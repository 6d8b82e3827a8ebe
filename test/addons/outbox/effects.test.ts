import { ActionCreators, instrument } from '@redux-devtools/instrument'
import { expect } from 'chai'
import fc from 'fast-check'
import * as Immutable from 'immutable'
import { ActionCommand, ObservableStore, optimistic } from 'leafdux'
import { entityLeaf } from 'leafdux/entities'
import { createHistory } from 'leafdux/history'
import { ActionMutation, Outbox } from 'leafdux/outbox'
import { legacy_createStore as createStore } from 'redux'
import { seeded } from '../../support/properties.js'
import { record } from '../../support/stores.js'
import { deferred, flush } from '../../support/time.js'
import { createApp, Server, withOutbox } from './app.js'

const b = { id: 'b', title: 'B' }

describe('the effects of waiting mutations', () => {
  withOutbox()

  it('are made again on top of a push, in one change that leaves other rows as they were', () => {
    const { store, issues } = createApp()
    void issues.like('a')
    void issues.create(b)
    void issues.edit('b', { title: 'BB' })
    const row = issues.get('b')
    const heard = record(store, ['issues', 'a'])
    issues.received({ id: 'a', title: 'theirs', likes: 5 })
    expect(heard.map(([next]) => next)).to.deep.equal([{ id: 'a', title: 'theirs', likes: 6 }])
    expect(issues.get('b')).to.equal(row)
  })

  it('give way to a push that showed no change, once they are rejected', async () => {
    const { issues, server } = createApp()
    void issues.edit('a', { title: 'same' })
    issues.received({ id: 'a', title: 'same' })
    await server.reject()
    expect(issues.get('a')!.title).to.equal('same')
  })

  it('are left out where they throw, and are still sent', async () => {
    const { store, issues, outbox, server, errors } = createApp()
    void issues.like('a')
    void issues.create(b)
    store.load({ issues: {} })
    expect(issues.all).to.deep.equal([b])
    await server.answer()
    expect([outbox.pending.length, errors.length]).to.deep.equal([1, 1])
  })

  it('are shown as they were when DevTools travel, and are not doubled by a recomputation', async () => {
    const { store, issues, server } = createApp(new Server(), { enhancer: instrument() })
    const { liftedStore } = store.redux as any
    void issues.like('a')
    void issues.like('a')
    const last = liftedStore.getState().computedStates.length - 1
    const likesAt = (index) => (liftedStore.dispatch(ActionCreators.jumpToState(index)), issues.get('a')!.likes)
    expect([0, last - 2, last].map(likesAt)).to.deep.equal([0, 1, 2])
    liftedStore.dispatch(ActionCreators.toggleAction(1))
    await server.reject()
    expect(issues.get('a')!.likes).to.equal(1)
  })

  it('are rolled back in a host that copies the root', async () => {
    const host = (reducer) =>
      createStore((root: any, action) =>
        action.type === 'theme.set' ? { ...reducer(root, action) } : reducer(root, action),
      )
    const { issues, theme, server } = createApp(new Server(), { host })
    void issues.like('a')
    theme.set('dark')
    void issues.like('a')
    await server.reject()
    expect([issues.get('a')!.likes, theme.state]).to.deep.equal([1, 'dark'])
  })

  it('equal making each of them afresh, whichever fast path is taken', () => {
    const id = fc.constantFrom('a', 'b', 'c')
    const step = fc.tuple(
      fc.constantFrom('add', 'update', 'remove', 'count', 'push', 'echo', 'stamp', 'reject'),
      id,
      fc.nat(2),
    )
    const property = fc.asyncProperty(
      fc.boolean(),
      fc.array(step, { maxLength: 25, size: 'max' }),
      async (inMap, steps) => {
        const server = new Server()
        class Plain extends entityLeaf<any>({ initial: inMap ? Immutable.OrderedMap() : {} } as {}) {
          @ActionCommand() count(key) {
            if (this.get(key)) this.row(key).n += this.all.length
          }
          @ActionCommand({ external: true }) push(row) {
            this.upsert(row)
          }
        }
        class Rows extends Plain {
          @ActionMutation({ optimistic: 'add', result: 'upsert' }) async sendadd(_row) {
            return server.request(this.task)
          }
          @ActionMutation({ optimistic: 'update', result: 'upsert' }) async sendupdate(_id, _fields) {
            return server.request(this.task)
          }
          @ActionMutation({ optimistic: 'remove', result: 'upsert' }) async sendremove(_id) {
            return server.request(this.task)
          }
          @ActionMutation({ optimistic: 'count', result: 'upsert' }) async sendcount(_id) {
            return server.request(this.task)
          }
        }
        const { rows } = new ObservableStore({ leaves: { rows: Rows, outbox: Outbox }, onError() {} }).actions
        const after = (state, calls) => {
          const { plain } = new ObservableStore({ leaves: { plain: Plain }, state: { plain: state } }).actions
          for (const [name, ...args] of calls) plain[name](...args)
          return plain
        }
        let confirmed = rows.state
        const queue: any[][] = []
        for (const [name, key, n] of steps) {
          if (name === 'push') confirmed = after(confirmed, [['push', { id: key, n }]]).state
          if (name === 'push') rows.push({ id: key, n })
          else if (!/echo|stamp|reject/.test(name)) {
            const args = name === 'add' ? [{ id: key, n }] : name === 'update' ? [key, { n }] : [key]
            queue.push([name, ...args])
            void rows[`send${name}`](...args)
          } else if (queue.length > 0) {
            const echoed = after(confirmed, queue.splice(0, 1)).all
            const result = name === 'echo' ? echoed : echoed.map((row) => ({ ...row, stamp: n }))
            if (name !== 'reject') confirmed = after(confirmed, [['upsert', result]]).state
            await (name === 'reject' ? server.reject() : server.answer(result))
          }
          expect(rows.all).to.deep.equal(after(confirmed, queue).all)
        }
      },
    )
    return fc.assert(property, seeded(21, 150))
  })
})

describe('an ordinary action, while a mutation waits,', () => {
  const world = withOutbox()

  /** What a tab shows after a reload, and after the mutation has then been rejected. */
  async function outcomesOf(act: (tab: ReturnType<typeof world.openTab>) => unknown) {
    const leaves = { issues: true, outbox: true, screen: true }
    const tab = world.openTab(new Server(), { leaves })
    void tab.issues.create(b)
    act(tab)
    const { issues, screen } = tab.store.getState()
    const kinds = tab.outbox.state.queue.slice(1).map(({ kind }) => kind)
    await tab.close()
    const next = world.openTab(new Server(), { leaves })
    expect([next.issues.state, next.screen.state]).to.deep.equal([issues, screen])
    expect(next.outbox.pending).to.have.length(1)
    await flush()
    return { ...next, kinds }
  }

  it('is confirmed at once if it does not depend on it', async () => {
    const { kinds, issues, server } = await outcomesOf((tab) => tab.issues.update('a', { title: 'AA' }))
    await server.reject()
    expect([kinds, issues.all]).to.deep.equal([[], [{ id: 'a', title: 'AA', likes: 0 }]])
  })

  it("waits behind it if it edits its row, and so outlasts the server's echo of that row", async () => {
    const { kinds, issues, outbox, server } = await outcomesOf((tab) => tab.issues.update('b', { title: 'typed' }))
    await server.answer({ ...b, number: 7 })
    expect([kinds, issues.get('b'), outbox.state.queue]).to.deep.equal([
      ['action'],
      { id: 'b', title: 'typed', number: 7 },
      [],
    ])
  })

  it('waits behind it if it only reads its row, and runs again when that is rejected', async () => {
    const { screen, server } = await outcomesOf((tab) => tab.screen.countIssues())
    expect(screen.state.shown).to.equal(2)
    await server.reject()
    expect(screen.state.shown).to.equal(1)
  })

  it('waits as a diff if its arguments cannot be saved, and does not bring back a rejected row', async () => {
    const { kinds, issues, server } = await outcomesOf((tab) =>
      tab.issues.run((own) => [own.update('b', { title: 'typed' }), own.update('a', { title: 'AA' })]),
    )
    await server.reject()
    expect([kinds, issues.all]).to.deep.equal([['edits'], [{ id: 'a', title: 'AA', likes: 0 }]])
  })

  it('keeps the first result of an impure action', async () => {
    const { kinds } = await outcomesOf((tab) => tab.issues.run((own) => own.add({ id: `${Math.random()}`, title: '' })))
    expect(kinds).to.deep.equal([])
  })

  it('stays out of the queue, and so out of other tabs, if it writes only to leaves that are not saved', () => {
    const { issues, screen, outbox } = world.openTab()
    void issues.create(b)
    screen.countIssues()
    expect([screen.state.shown, outbox.state.queue.length]).to.deep.equal([2, 1])
  })

  it('reaches a plain reducer once', async () => {
    const reducers = { edits: (count = 0, { type }) => count + Number(type === 'issues.update') }
    const { store, issues, server } = createApp(new Server(), { reducers })
    void issues.create(b)
    issues.update('a', { title: 'AA' })
    issues.update('b', { title: 'BB' })
    await server.answer(b)
    expect([(store.getState() as any).edits, issues.get('b')!.title]).to.deep.equal([2, 'BB'])
  })

  it('is rolled back if it was optimistic, whether or not it waits in the queue, and a mutation beside it is not', async () => {
    const { store, issues, outbox } = world.openTab()
    void issues.create(b)
    const reply = deferred()
    const change = () => {
      issues.update('a', { title: 'AA' })
      issues.update('b', { title: 'BB' })
      void issues.like('a')
    }
    const settled = optimistic(store, change, () => reply.promise).catch(() => {})
    await world.settle()
    expect(world.stored).to.include('issues.like').and.not.match(/AA|BB/)
    reply.reject(new Error('403'))
    await settled
    expect([issues.all, outbox.state.queue.length]).to.deep.equal([[{ id: 'a', title: 'A', likes: 1 }, b], 2])
  })
})

describe('undo, with mutations,', () => {
  withOutbox()

  it('has a step for an optimistic effect, which stays when it is confirmed and goes when it is rejected', async () => {
    const { store, issues, server } = createApp()
    const history = createHistory(store, { leaves: ['issues'] })
    void issues.edit('a', { title: 'AA' })
    void issues.like('a')
    expect(history.undoActions).to.deep.equal([{ type: 'issues.liked', payload: ['a'] }])
    await server.answer({ id: 'a', title: 'AA', stamp: 1 })
    await server.reject()
    issues.received({ id: 'a', likes: 1 })
    history.undo()
    expect([issues.get('a'), history.canUndo]).to.deep.equal([{ id: 'a', title: 'A', likes: 1, stamp: 1 }, false])
  })

  it('takes back a waiting effect on the screen, and keeps that when the reply comes', async () => {
    const { store, issues, server } = createApp()
    const history = createHistory(store, { leaves: ['issues'] })
    void issues.edit('a', { title: 'AA' })
    expect([history.undo(), issues.get('a')!.title]).to.deep.equal([true, 'A'])
    await server.answer({ id: 'a', title: 'AA' })
    expect(issues.get('a')!.title).to.equal('A')
    expect([history.redo(), issues.get('a')!.title]).to.deep.equal([true, 'AA'])
  })

  it('reaches the server through apply, and gives the step back if that is rejected', async () => {
    const { store, issues, server } = createApp()
    const apply = ({ next }) => void issues.edit('a', { title: next.issues.a.title })
    const history = createHistory(store, { leaves: ['issues'], apply })
    void issues.edit('a', { title: 'AA' })
    history.undo()
    expect([issues.get('a')!.title, history.canUndo, history.canRedo]).to.deep.equal(['A', false, true])
    await server.answer({ id: 'a', title: 'AA' })
    expect(server.requests[1]!.args).to.deep.equal(['a', { title: 'A' }])
    await server.reject()
    expect([issues.get('a')!.title, history.canUndo, history.canRedo]).to.deep.equal(['AA', true, false])
  })

  it('takes back an ordinary step and leaves the waiting effect before it', () => {
    const { store, issues } = createApp()
    const history = createHistory(store, { leaves: ['issues'] })
    void issues.like('a')
    issues.add(b)
    history.undo()
    expect(issues.all).to.deep.equal([{ id: 'a', title: 'A', likes: 1 }])
  })
})
