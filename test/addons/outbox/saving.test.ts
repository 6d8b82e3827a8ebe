import { readFileSync } from 'node:fs'
import { expect } from 'chai'
import { ActionFactory, isAbort } from 'leafdux'
import { RejectedError } from 'leafdux/outbox'
import { development, rejectionOf } from '../../support/errors.js'
import { deferred, flush } from '../../support/time.js'
import { attach } from '../persist/fixtures.js'
import { createApp, Server, withOutbox } from './app.js'

describe('a saved outbox', () => {
  const world = withOutbox()

  it('holds the mutation but not its effect, shows that after a reload, and goes on under the same key', async () => {
    const first = world.openTab(new Server(), { throttle: 60_000 } as {})
    first.issues.update('a', { title: 'saved' })
    void first.issues.like('a')
    await flush()
    expect(first.server.requests).to.have.length(1)
    expect(world.stored).to.include('issues.like').and.include('"likes":0')
    await first.close()
    expect(first.server.requests[0]!.signal.aborted).to.equal(true)

    const { issues, server } = world.openTab()
    expect(issues.get('a')!.likes).to.equal(1)
    await server.answer()
    expect(server.requests.map(({ key }) => key)).to.deep.equal([first.server.requests[0]!.key])
    expect(world.stored).to.include('"likes":1').and.not.include('issues.like')
  })

  it('reports and lists a rejection that comes after a reload', async () => {
    const first = world.openTab()
    void first.issues.edit('a', { title: 'mine' })
    await first.close()
    const second = world.openTab()
    await second.server.reject('no')
    expect(second.errors.map(({ message }) => message)).to.deep.equal(['no'])
    await second.close()
    const { issues, outbox } = world.openTab()
    expect([issues.get('a')!.title, outbox.rejected[0]!.args]).to.deep.equal(['A', ['a', { title: 'mine' }]])
  })

  it('sends nothing before it has loaded, nor before an attempt to save, and goes on if that fails', async () => {
    const first = world.openTab()
    void first.issues.ping('earlier')
    await first.close()
    const [read, write] = [deferred(), deferred()]
    const { store, issues, server } = createApp()
    const { saved } = attach(
      store,
      { getItem: () => read.promise, setItem: () => write.promise, removeItem() {} },
      { outbox: true },
    )
    void issues.ping('later')
    for (const go of [() => read.resolve(world.stored), () => write.reject(new Error('full'))]) {
      await world.clock.tickAsync(10)
      expect(server.requests).to.deep.equal([])
      go()
    }
    await server.answer()
    expect(server.requests.flatMap(({ args }) => args)).to.deep.equal(['earlier', 'later'])
    await saved.stop().catch(() => {})
  })

  it('sends the arguments as they were at the call, and as a reload would have them', async () => {
    const { issues, server } = world.openTab()
    const value = { at: new Date(1), tags: new Set(['a']) }
    void issues.ping(value)
    value.tags.clear()
    await flush()
    expect(server.requests[0]!.args).to.deep.equal([{ at: new Date(1), tags: new Set(['a']) }])
  })

  it('sends nothing of what it has saved once persist has stopped, until that starts again', async () => {
    const { store, issues, server, saved, view } = world.openTab()
    const call = issues.like('a')
    await saved.stop()
    await flush()
    expect(server.requests).to.deep.equal([])
    attach(store, view, { issues: true, outbox: true })
    await server.answer('done')
    expect([await call, issues.get('a')!.likes]).to.deep.equal(['done', 1])
  })

  it("keeps one user's mutations for her, while the store is reset for another", async () => {
    const { store, issues, outbox, saved, view } = world.openTab()
    void issues.like('a')
    await saved.stop()
    store.reset()
    expect(outbox.pending).to.deep.equal([])
    attach(store, view, { issues: true, outbox: true })
    expect([outbox.pending.length, issues.get('a')!.likes]).to.deep.equal([1, 1])
  })

  it('warns in development where the data is saved and the outbox is not', () => {
    void world.openTab(new Server(), { leaves: { issues: true } }).issues.like('a')
    expect(world.warnings.filter((text) => text.includes('a reload loses it'))).to.have.length(Number(development))
  })

  it('opens the sample of its stored format', async () => {
    world.stored = readFileSync('test/addons/outbox/outbox-1.txt', 'utf8').trim()
    const { issues, outbox, server, reports } = world.openTab()
    expect(issues.all).to.deep.equal([
      { id: 'a', title: 'A', likes: 1 },
      { id: 'b', title: 'typed', due: new Date(5), note: 'added' },
    ])
    expect(outbox.pending.map(({ type, attempts, error }) => [type, attempts, error])).to.deep.equal([
      ['issues.create', 1, 'offline'],
      ['issues.like', 0, undefined],
    ])
    expect(outbox.rejected.map(({ args, error }) => [args, error])).to.deep.equal([
      [['a', { title: '' }], 'not allowed'],
    ])
    await server.answer({ id: 'b' })
    await server.answer()
    expect([outbox.state.queue, reports]).to.deep.equal([[], []])
  })

  describe('in two tabs', () => {
    /** The second tab's server answers, and the first's never does. */
    async function twoTabs() {
      const [caller, sender] = [world.openTab(), world.openTab()]
      const call = caller.issues.like('a')
      call.catch(() => {})
      await world.settle()
      return { caller, sender, call }
    }

    it('shows the effect in both, and gives the calling tab the result that the other has got', async () => {
      const { caller, sender, call } = await twoTabs()
      expect(sender.issues.get('a')!.likes).to.equal(1)
      await sender.server.answer({ at: new Date(1) })
      await world.settle()
      expect([await call, caller.issues.get('a')!.likes]).to.deep.equal([{ at: new Date(1) }, 1])
    })

    it('gives the calling tab, and it alone, the rejection, even one that was discarded before it heard', async () => {
      const { caller, sender, call } = await twoTabs()
      await sender.server.reject('no')
      sender.outbox.discard(sender.outbox.rejected[0]!.id)
      await world.settle()
      expect(await rejectionOf(call))
        .to.be.instanceOf(RejectedError)
        .and.include({ message: 'no' })
      expect([caller.errors.length, sender.errors.length, caller.issues.get('a')!.likes]).to.deep.equal([1, 0, 0])
    })

    it('takes effect once where both hear from the server', async () => {
      const { caller, sender } = await twoTabs()
      await Promise.all([caller.server.answer(), sender.server.answer()])
      await world.settle()
      expect([caller, sender].map(({ issues }) => issues.get('a')!.likes)).to.deep.equal([1, 1])
    })

    it('is retried, discarded and reset from the other tab', async () => {
      for (const end of [({ outbox }) => outbox.discard(outbox.pending[0].id), ({ store }) => store.reset()]) {
        const { caller, sender, call } = await twoTabs()
        await caller.server.fail()
        sender.outbox.retry()
        await world.settle()
        expect(caller.server.requests).to.have.length(2)
        end(sender)
        await world.settle()
        expect([isAbort(await rejectionOf(call)), caller.server.requests[1]!.signal.aborted]).to.deep.equal([
          true,
          true,
        ])
        await Promise.all([caller.close(), sender.close()])
      }
    })

    it('is left to the tab that has its method', async () => {
      const old = world.openTab(new Server(), { more: { issues: class extends ActionFactory.of({}) {} } })
      const { issues, server } = world.openTab()
      void issues.like('a')
      void issues.like('a')
      for (let sent = 0; sent < 2; sent++) {
        await world.settle()
        await server.answer()
      }
      await world.settle()
      expect([old.errors.map(({ code }) => code), old.outbox.pending]).to.deep.equal([['unknown-mutation'], []])
    })

    it('forgets old outcomes', async () => {
      const { caller, sender } = await twoTabs()
      await sender.server.answer('private')
      await world.clock.tickAsync(300_000)
      void caller.issues.ping()
      await world.settle()
      await sender.server.answer()
      expect(world.stored).to.not.include('private')
    })
  })
})
