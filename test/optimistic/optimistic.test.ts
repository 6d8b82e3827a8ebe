import { expect } from 'chai'
import fc from 'fast-check'
import { ActionCommand, ActionFactory, ObservableStore, optimistic, valueLeaf } from 'leafdux'
import { collectProcessEvents, expectMistake, rejectionOf, thrownBy } from '../support/errors.js'
import { collectGarbage } from '../support/memory.js'
import { seeded } from '../support/properties.js'
import { actionLog, record } from '../support/stores.js'
import { deferred, flush } from '../support/time.js'
import { createApp, Posts } from './app.js'

const never = new Promise(() => {})

describe('an optimistic change', () => {
  it("shows at once, as one batch, before the request, and gives the request's result", async () => {
    const { store, n, posts } = createApp()
    const heard = record(store, 'n')
    const promise = optimistic(
      posts,
      () => (n.set(1), n.set(2)),
      async () => [...heard],
    )
    expect([await promise, n.state]).to.deep.equal([[[2, 0]], 2])
  })

  it('is rolled back before the caller hears of the failure, and what came since stays', async () => {
    const { store, posts } = createApp()
    posts.add('a')
    const reply = deferred()
    const promise = optimistic(
      store,
      () => posts.like('a'),
      () => reply.promise,
    )
    posts.add('b')
    posts.like('a')
    reply.reject('403')
    expect(
      await promise.catch((error) => [error, posts.state.map((post) => post.likes), store.get('likes')]),
    ).to.deep.equal(['403', [0, 1], 1])
  })

  it('shows a queued click at once, and is rolled back by a cancellation', async () => {
    const { store, posts, errors } = createApp()
    posts.add('a')
    const click = () =>
      optimistic(
        posts,
        () => posts.like('a'),
        () => posts.save(never),
      )
    const unhandled = await collectProcessEvents('unhandledRejection', async () => {
      void click()
      void click()
      expect(posts.state[0]!.likes).to.equal(2)
      store.cancel()
      await flush()
    })
    expect([posts.state[0]!.likes, errors, unhandled]).to.deep.equal([0, [], []])
  })

  it('has an ignored failure reported once, just as its request would', async () => {
    for (const onError of [true, false]) {
      for (const isThunk of [true, false]) {
        const { store, posts, n, errors } = createApp(onError ? {} : { onError: undefined })
        const unhandled = await collectProcessEvents('unhandledRejection', async () => {
          void optimistic(
            store,
            () => n.set(1),
            () => (isThunk ? posts.save(Promise.reject('403')) : Promise.reject('403')),
          )
          await flush()
        })
        expect([errors.length, unhandled.length, n.state]).to.deep.equal(onError && isThunk ? [1, 0, 0] : [0, 1, 0])
      }
    }
  })

  it('that throws is rolled back unseen, and nothing is requested', () => {
    const { store, posts, n } = createApp()
    const heard = record(store, 'n')
    const error = thrownBy(() =>
      optimistic(
        store,
        () => (n.set(1), posts.like('none')),
        () => expect.fail(),
      ),
    )
    expect([error.message, n.state, heard]).to.deep.equal(['No post none', 0, []])
  })

  it('is rolled back where the request throws', async () => {
    const { store, n } = createApp()
    const error = await rejectionOf(
      optimistic(
        store,
        () => n.set(1),
        () => JSON.parse(''),
      ),
    )
    expect([error.name, n.state]).to.deep.equal(['SyntaxError', 0])
  })

  it('refuses what it could not take back', () => {
    const { store, n } = createApp()
    const request = () => expect.fail()
    expectMistake(() => optimistic(store, async () => n.set(1), request), 'async-change')
    expectMistake(() => optimistic(store, () => (n.set(1), Promise.resolve()), request), 'async-change')
    expectMistake(() => optimistic({} as any, () => {}, request), 'bad-argument')
    expectMistake(() => optimistic(store, undefined as any, request), 'bad-argument')
    expectMistake(() => optimistic(store, () => n.set(1), never as any), 'bad-argument')
    expectMistake(() => optimistic(new Posts(), () => {}, request), 'not-mounted')
    expect(n.state).to.equal(0)
  })

  it('holds no commit once all have settled', async () => {
    const { store, posts, attempt } = createApp()
    posts.add('a')
    const [first, second] = [attempt(() => posts.like('a')), attempt(() => posts.like('a'))]
    const held = new WeakRef(store.getState().posts)
    posts.like('a')
    await collectGarbage()
    expect(held.deref()).to.not.equal(undefined)
    await second.confirm()
    await first.refuse()
    posts.like('a')
    await collectGarbage()
    expect(held.deref()).to.equal(undefined)
  })
})

describe('a rollback', () => {
  it('is one external load, which passes no other action to middleware, and tells only of the net change', async () => {
    const log = actionLog()
    const { store, posts, attempt } = createApp({ middleware: [log.middleware] })
    posts.add('a')
    const change = attempt(() => posts.like('a'))
    posts.add('b')
    posts.retitle('b', 'B')
    const [b, a] = posts.state
    const origins: string[] = []
    store.onCommit(({ origin }) => origins.push(origin))
    log.actions.length = 0
    await change.refuse()
    expect([log.types(), origins]).to.deep.equal([['@@leafdux/load'], ['external']])
    expect(posts.state[0]).to.equal(b)
    expect(posts.state[1]!.comments).to.equal(a!.comments)
  })

  it('runs again the actions that read or wrote what differs, and no others', async () => {
    const { posts, stats, clock, attempt } = createApp()
    const change = attempt(() => posts.add('a'))
    clock.tick()
    stats.count()
    await change.refuse()
    expect([stats.state.posts, clock.state.ticks, clock.runs]).to.deep.equal([0, 1, 1])
  })

  it("replays a value leaf's update as its function, though middleware saw a set", async () => {
    const log = actionLog()
    const { n, attempt } = createApp({ middleware: [log.middleware] })
    const change = attempt(() => n.set(10))
    n.update((value) => value + 1)
    await change.refuse()
    expect([n.state, log.actions[1]]).to.deep.equal([1, { type: 'n.set', payload: [11] }])
  })

  it('skips an action that now throws, and reports it once', async () => {
    const { posts, errors, attempt } = createApp()
    const [first, second] = [attempt(() => posts.add('x')), attempt(() => posts.add('a'))]
    posts.like('a')
    posts.add('b')
    await second.refuse()
    await first.refuse()
    expect(posts.state.map((post) => post.id)).to.deep.equal(['b'])
    expect(errors.map(({ error, action }) => [error.message, action.type])).to.deep.equal([['No post a', 'posts.like']])
  })

  it('finds a row that an action was handed, and gives it the arguments as they were', async () => {
    class Rows extends ActionFactory.of({
      likes: 0,
      rows: [1, 2, 3].map((id) => ({ id, done: false })),
      tags: [] as string[],
    }) {
      @ActionCommand() run(body, ...args) {
        body(this.draft, ...args)
      }
    }
    const { rows } = new ObservableStore({ leaves: { rows: Rows } }).actions
    const refused = optimistic(
      rows,
      () => rows.run((draft) => draft.likes++),
      () => Promise.reject(),
    )
    rows.run((draft) => (draft.rows[0].done = true))
    rows.run((draft, row) => draft.rows.splice(draft.rows.indexOf(row), 1), rows.state.rows[0])
    const buffer = ['a']
    for (const tags of [buffer, new Set('b').values()]) rows.run((draft, given) => draft.tags.push(...given), tags)
    buffer.length = 0
    await rejectionOf(refused)
    expect([rows.state.likes, rows.state.rows.map(({ id }) => id), rows.state.tags]).to.deep.equal([
      0,
      [2, 3],
      ['a', 'b'],
    ])
  })

  it('merges an external load', async () => {
    const { store, posts, attempt } = createApp()
    posts.add('a')
    const change = attempt(() => posts.like('a'))
    store.load({ posts: [{ ...posts.state[0]!, title: 'From the server' }] }, { external: true })
    await change.refuse()
    expect(posts.state[0]).to.include({ likes: 0, title: 'From the server' })
  })

  const since = {
    'a load': [(store) => store.load({ n: 7 }), 7],
    'a load of the same value': [(store) => store.load({ n: 2 }), 2],
    'a reset': [(store) => store.reset('n'), 0],
    'a reset of everything': [(store) => store.reset(), 0],
    'an unmount': [(store) => store.unmount('n'), undefined],
    'an unmount and a mount': [(store) => (store.unmount('n'), store.mount('n', valueLeaf(5))), 5],
  } as const
  for (const [name, [act, state]] of Object.entries(since)) {
    it(`brings back nothing from before ${name}`, async () => {
      const { store, n, attempt } = createApp()
      n.set(1)
      const change = attempt(() => n.set(2))
      act(store)
      await change.refuse()
      expect(store.getState().n).to.equal(state)
    })
  }

  it('ends where the log without the refused changes ends, in any order of settling', async () => {
    const id = fc.constantFrom('a', 'b', 'c')
    const action = fc.record({
      what: fc.constantFrom('add', 'add', 'remove', 'like', 'like', 'count', 'double', 'increment', 'load', 'reset'),
      id,
    })
    const event = fc.oneof(
      fc.record({ plain: action }),
      fc.record({ change: fc.array(action, { maxLength: 3 }) }),
      fc.record({ settle: fc.nat(), confirms: fc.boolean() }),
    )
    const perform = (app, { what, id }) => {
      const others = {
        count: () => app.stats.count(),
        double: () => app.n.update((n) => n * 2),
        increment: () => app.n.update((n) => n + 1),
        load: () => app.store.load({ n: 3 }),
        reset: () => app.store.reset('posts'),
      }
      try {
        ;(others[what] ?? app.posts[what])(id)
        return true
      } catch {
        return false
      }
    }
    const property = fc.asyncProperty(fc.array(event, { maxLength: 25, size: 'max' }), async (events: any[]) => {
      const app = createApp()
      const log: any[] = []
      const open: any[] = []
      for (const { plain, change, settle, confirms } of events) {
        const entry = { actions: [], refused: false }
        const act = () =>
          log.push(Object.assign(entry, { actions: (change ?? [plain]).filter((each) => perform(app, each)) }))
        if (plain) act()
        else if (change) open.push({ entry, ...app.attempt(act) })
        else if (open.length > 0) {
          const [settled] = open.splice(settle % open.length, 1)
          settled.entry.refused = !confirms
          await (confirms ? settled.confirm() : settled.refuse())
        }
        const model = createApp()
        for (const { actions, refused } of log) if (!refused) for (const each of actions) perform(model, each)
        expect(app.store.getState()).to.deep.equal(model.store.getState())
      }
    })
    await fc.assert(property, seeded(4, 200))
  })
})
