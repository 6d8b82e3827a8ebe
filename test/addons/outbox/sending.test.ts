import { expect } from 'chai'
import { ActionFactory, ActionThunk, isAbort, ObservableStore } from 'leafdux'
import { ActionMutation, Outbox, RejectedError } from 'leafdux/outbox'
import { collectConsole, development, expectMistake, rejectionOf } from '../../support/errors.js'
import { actionLog, record } from '../../support/stores.js'
import { flush } from '../../support/time.js'
import { FakePage } from '../persist/browser.js'
import { createApp, Issues, Server, withOutbox } from './app.js'

describe('a mutation', () => {
  const world = withOutbox()

  it('shows its effect at once, and has the result take its place in the commit in which it leaves the queue', async () => {
    const { store, issues, outbox, server } = createApp()
    const heard: unknown[] = []
    store.observe([], (_next, _previous, { origin }) =>
      heard.push(`${issues.get('a')!.title} ${outbox.pending.length} ${origin}`),
    )
    const call = issues.edit('a', { title: 'mine' })
    expect(outbox.pending).to.deep.equal([
      { id: outbox.pending[0]!.id, type: 'issues.edit', args: ['a', { title: 'mine' }], attempts: 0, error: undefined },
    ])
    expect([store.status(issues.edit).pending, store.status().count]).to.deep.equal([true, 1])
    await server.answer({ id: 'a', title: 'Mine' })
    expect(await call).to.deep.equal({ id: 'a', title: 'Mine' })
    expect(heard).to.deep.equal(['mine 1 local', 'Mine 0 external'])
    expect(store.status().pending).to.equal(false)
  })

  it('has its effect confirmed, once, where it has no result', async () => {
    const { store, issues, server } = createApp()
    const heard = record(store, ['issues', 'a'])
    void issues.like('a')
    await server.answer()
    expect(heard.map(([{ likes }]) => likes)).to.deep.equal([1])
  })

  it("dispatches a thunk's actions", async () => {
    const log = actionLog()
    const { issues, server } = createApp(new Server(), { middleware: [log.middleware] })
    void issues.ping()
    await server.answer()
    expect(log.types().filter((type) => type.startsWith('issues'))).to.deep.equal([
      'issues.ping/pending',
      'issues.ping/fulfilled',
    ])
  })

  it('is sent after those before it, whatever their methods', async () => {
    const { issues, server } = createApp()
    void issues.ping(1)
    void issues.like('a')
    void issues.ping(3)
    for (const sent of [1, 2, 3]) {
      await flush()
      expect(server.requests).to.have.length(sent)
      await server.answer()
    }
    expect(server.requests.flatMap(({ args }) => args)).to.deep.equal([1, 'a', 3])
    expect(new Set(server.requests.map(({ key }) => key)).size).to.equal(3)
  })

  it('is retried without limit under one key, after a jittered delay that doubles from 1 second to 30', async () => {
    const { issues, outbox, server, errors } = createApp()
    void issues.ping()
    const jitters = new Set<number>()
    for (const longest of [1000, 2000, 4000, 8000, 16_000, ...Array(20).fill(30_000)]) {
      await server.fail()
      const start = Date.now()
      await world.clock.nextAsync()
      expect(Date.now() - start).to.be.within(longest * 0.79, longest)
      jitters.add((Date.now() - start) / longest)
    }
    expect(outbox.pending[0]).to.include({ attempts: 25, error: 'offline' })
    expect(new Set(server.requests.map(({ key }) => key))).to.deep.equal(new Set([outbox.pending[0]!.id]))
    expect([errors, jitters.size > 5]).to.deep.equal([[], true])
    expect(world.warnings.filter((text) => text.includes('issues.ping failed with "Error: offline"'))).to.have.length(
      Number(development),
    )
  })

  it('is aborted and retried after 30 seconds, or as its options say', async () => {
    const { issues, outbox, server } = createApp()
    void issues.like('a')
    await world.clock.tickAsync(599)
    expect([server.requests.length, server.requests[0]!.signal.aborted]).to.deep.equal([1, true])
    await world.clock.tickAsync(1)
    await server.answer()
    void issues.ping()
    await world.clock.tickAsync(29_999)
    expect(outbox.pending[0]!.attempts).to.equal(0)
    await world.clock.tickAsync(1)
    expect(outbox.pending[0]!.error).to.include('timeout')
  })

  it('is retried after an AbortError of its own', async () => {
    const { issues, server } = createApp()
    void issues.ping()
    await server.answer(Object.assign(new Error('stopped'), { name: 'AbortError' }))
    await world.clock.tickAsync(1000)
    expect(server.requests).to.have.length(2)
  })

  it('is retried at once by retry(), and when the browser is online again', async () => {
    const page = new FakePage()
    const { issues, outbox, server } = page.run(() => createApp())
    void issues.ping()
    for (const hurry of [outbox.retry, () => page.window.dispatchEvent(new Event('online'))]) {
      await server.fail()
      hurry()
      await flush()
    }
    expect(server.requests).to.have.length(3)
  })

  it('is rolled back, reported and listed when it is rejected, until it is discarded', async () => {
    const { store, issues, outbox, server, errors } = createApp()
    const call = rejectionOf(issues.edit('a', { title: 'mine' }))
    void issues.like('a')
    await server.reject('too long')
    expect(issues.get('a')).to.deep.equal({ id: 'a', title: 'A', likes: 1 })
    expect([await call, store.status(issues.edit).error]).to.have.ordered.members([errors[0], errors[0]])
    expect(errors)
      .to.have.length(1)
      .and.satisfy(([error]) => error instanceof RejectedError)
    expect(outbox.rejected).to.have.length(1)
    expect(outbox.rejected[0]).to.deep.include({ args: ['a', { title: 'mine' }], attempts: 1, error: 'too long' })
    outbox.discard(outbox.rejected[0]!.id)
    expect([outbox.rejected, server.requests.length]).to.deep.equal([[], 2])
  })

  it('is aborted and rolled back by discard, in a request or between two, and by a reset of the outbox', async () => {
    for (const how of ['request', 'between', 'reset']) {
      const { store, issues, outbox, server, errors } = createApp()
      const call = rejectionOf(issues.like('a'))
      await (how === 'between' ? server.fail() : flush())
      how === 'reset' ? store.reset('outbox') : outbox.discard(outbox.pending[0]!.id)
      expect(isAbort(await call)).to.equal(true)
      await server.answer()
      expect([issues.get('a')!.likes, errors, world.clock.countTimers()]).to.deep.equal([0, [], 0])
      expect(server.requests[0]!.signal.aborted).to.equal(how !== 'between')
    }
  })

  it('outlasts cancel(), a hot swap of its factory or of the outbox, and a reset of its own leaf', async () => {
    const { store, issues, server } = createApp()
    const call = issues.like('a')
    await server.fail()
    store.cancel()
    store.cancel(issues.like)
    store.reset('issues')
    const next = new Server()
    store.mount('issues', new Issues(next))
    store.mount('outbox', Outbox)
    expect(issues.get('a')!.likes).to.equal(1)
    await world.clock.tickAsync(100)
    await next.answer('done')
    expect([await call, issues.get('a')!.likes]).to.deep.equal(['done', 1])
  })

  it('waits while its factory is unmounted, which is reported once', async () => {
    const { store, issues, theme, server, errors } = createApp()
    void issues.like('a')
    store.unmount('issues')
    await flush()
    store.mount('more', ActionFactory.of(0) as any)
    theme.set('dark')
    await flush()
    expect(errors.map(({ code }) => code)).to.deep.equal(['unknown-mutation'])
    store.mount('issues', new Issues(server))
    expect(store.actions.issues.get('a')!.likes).to.equal(1)
    await server.answer()
    expect(store.status().pending).to.equal(false)
  })

  it('keeps its effect, and reports the error, where the action for its result throws', async () => {
    const { issues, outbox, server, errors } = createApp()
    const call = issues.edit('a', { title: 'mine' })
    await server.answer({ title: 'no id' })
    await call
    expect([issues.get('a')!.title, outbox.pending, errors.map(({ code }) => code)]).to.deep.equal([
      'mine',
      [],
      ['bad-row'],
    ])
  })

  it('stays queued, and is sent again, while middleware refuses to let it settle', async () => {
    let isRefused = true
    const middleware = () => (next) => (action) =>
      isRefused && action.type === 'outbox.settle' ? expect.fail('no') : next(action)
    const { issues, server, errors } = createApp(new Server(), { middleware: [middleware] })
    const call = issues.like('a')
    await server.answer()
    isRefused = false
    await world.clock.tickAsync(1000)
    await server.answer('done')
    expect([await call, issues.get('a')!.likes, errors.length > 0]).to.deep.equal(['done', 1, true])
  })

  it('is sent from the first state of a store, which reports to the console where it has no onError', async () => {
    const first = createApp()
    void first.issues.like('a')
    const { issues, server } = createApp(new Server(), { state: { outbox: first.outbox.state } })
    expect(issues.get('a')!.likes).to.equal(1)
    await server.answer()
    const logged = await collectConsole(
      'error',
      () => (new ObservableStore({ leaves: { outbox: Outbox }, state: { outbox: first.outbox.state } }), flush()),
    )
    expect(logged.map(([{ code }]) => code)).to.deep.equal(['unknown-mutation'])
  })

  describe('fails at once, with nothing queued,', () => {
    it('with no Outbox', async () => {
      const { issues } = new ObservableStore({ leaves: { issues: new Issues(new Server()) } }).actions
      expect(await rejectionOf(issues.like('a'))).to.include({ code: 'no-outbox' })
      expect(issues.get('a')!.likes).to.equal(0)
    })

    it('if its optimistic action throws, or an argument cannot be saved', async () => {
      for (const { store, issues, server } of [createApp(), world.openTab()]) {
        const root = store.getState()
        expect(await rejectionOf(issues.like('missing'))).to.be.instanceOf(TypeError)
        expect(await rejectionOf(issues.ping({ deep: [() => {}] }))).to.include({ code: 'cannot-queue' })
        expect(store.getState()).to.equal(root)
        expect(server.requests).to.deep.equal([])
      }
    })

    it('if an option names no action', async () => {
      class Wrong extends ActionFactory.of(0) {
        @ActionMutation({ result: 'other' } as {}) async go() {}
        @ActionThunk() async other() {}
      }
      const { wrong } = new ObservableStore({ leaves: { wrong: Wrong, outbox: Outbox } }).actions
      expect(await rejectionOf(wrong.go())).to.include({ code: 'bad-option' })
    })
  })

  it('refuses options that it does not know, a bad id, and a second outbox', () => {
    expectMistake(() => ActionMutation({ retries: 1 } as {}), 'bad-option', 'mutation: retries')
    expectMistake(() => ActionMutation({ optimistic: () => {} } as {}), 'bad-option', 'mutation: optimistic')
    expectMistake(() => createApp().outbox.discard({} as any), 'bad-argument', 'outbox.discard')
    expectMistake(() => new ObservableStore({ leaves: { one: Outbox, two: Outbox } }), 'two-outboxes')
  })
})
