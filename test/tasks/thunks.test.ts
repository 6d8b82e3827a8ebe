import { expect } from 'chai'
import { ActionCommand, ActionThunk, isAbort, Promised } from 'leafdux'
import { collectConsole, collectProcessEvents, development, expectMistake, rejectionOf } from '../support/errors.js'
import { collectGarbage } from '../support/memory.js'
import { Counter, record } from '../support/stores.js'
import { outcomeOf, thunkStore } from '../support/thunks.js'
import { deferred, flush } from '../support/time.js'

const never = new Promise(() => {})
const idle = { pending: false, count: 0, error: undefined }

describe('a thunk', () => {
  it('starts at once, and returns a native promise of its result', async () => {
    const { run, leaf } = thunkStore({}, async (self, amount) => (self.add(amount), 'done'))
    const promise = run(2)
    expect([leaf.state.count, promise.constructor]).to.deep.equal([2, Promise])
    expect(await promise).to.equal('done')
  })

  it('rejects with the very object that it threw, even before any await', async () => {
    const error = { status: 404 }
    const { run } = thunkStore({}, () => {
      throw error
    })
    expect(await rejectionOf(run())).to.equal(error)
  })

  it('can return Promised, which gets dispatch and getState', async () => {
    const { run } = thunkStore({}, () =>
      Promised((dispatch, getState) => {
        dispatch({ type: 'leaf.add', payload: [3] })
        return flush().then(getState)
      }),
    )
    expect(await run()).to.deep.equal({ leaf: { count: 3 } })
  })

  it('dispatches /pending and then /fulfilled or /rejected, which replay without running it', async () => {
    let runs = 0
    const { store, run, log } = thunkStore({}, async (_, outcome) => (runs++, outcome))
    await run('ok')
    const failures = [Promise.reject(new RangeError('far')), Promise.reject('text')]
    await Promise.allSettled(failures.map((failure) => run(failure)))
    const rejected = (id, payload) => ({
      type: 'leaf.run/rejected',
      payload,
      error: true,
      meta: { id, args: [failures[id - 2]], aborted: false },
    })
    expect(log.actions.toSorted((a, b) => a.meta.id - b.meta.id)).to.deep.equal([
      { type: 'leaf.run/pending', meta: { id: 1, args: ['ok'] } },
      { type: 'leaf.run/fulfilled', payload: 'ok', meta: { id: 1, args: ['ok'] } },
      { type: 'leaf.run/pending', meta: { id: 2, args: [failures[0]] } },
      rejected(2, { name: 'RangeError', message: 'far' }),
      { type: 'leaf.run/pending', meta: { id: 3, args: [failures[1]] } },
      rejected(3, { name: 'Error', message: 'text' }),
    ])
    for (const action of [...log.actions.slice(), { type: 'leaf.run', payload: [] }]) store.dispatch(action)
    expect([runs, store.status().pending]).to.deep.equal([3, false])
  })

  it('sends a failure to onError as well as to the caller, who may then ignore it', async () => {
    const error = new Error('failed')
    const { run, errors, log } = thunkStore({}, () => Promise.reject(error))
    const unhandled = await collectProcessEvents('unhandledRejection', () => void run())
    expect([unhandled, errors]).to.deep.equal([[], [{ error, source: 'thunk', action: log.actions[1] }]])
  })

  it('leaves an ignored failure unhandled when there is no onError, but not an ignored cancellation', async () => {
    const error = new Error('failed')
    const body = (self, fails) => (fails ? Promise.reject(error) : self.task.wait(never))
    const { store, run } = thunkStore({}, body, { onError: undefined })
    const unhandled = await collectProcessEvents('unhandledRejection', () => {
      void run(false)
      store.cancel()
      void run(true)
    })
    expect(unhandled).to.deep.equal([error])
  })

  it('settles, and ends idle, when the store refuses one of its actions', async () => {
    const [refusal, failure] = [new Error('refused'), new Error('failed')]
    for (const stage of ['pending', 'fulfilled', 'rejected']) {
      class Objector extends Counter {
        @ActionCommand({ on: `leaf.run/${stage}` }) object() {
          throw refusal
        }
      }
      let ran = false
      const { store, run, errors, log } = thunkStore(
        {},
        () => ((ran = true), stage === 'rejected' && Promise.reject(failure)),
      )
      store.mount('objector', Objector)
      expect(await rejectionOf(run())).to.equal(stage === 'rejected' ? failure : refusal)
      expect(errors.map(({ error }) => error)).to.deep.equal(stage === 'rejected' ? [refusal, failure] : [refusal])
      expect([ran, log.types().at(-1)]).to.deep.equal([stage !== 'pending', 'leaf.run/rejected'])
      expect(store.status()).to.include({ pending: false, error: errors.at(-1).error })
    }
  })

  it('refuses options that make no sense where they are given', () => {
    const wrong = {
      debounce: [-1, NaN, '1', 2 ** 31],
      throttle: [-1],
      timeout: [0, Infinity],
      retries: [-1, 1.5],
      retryDelay: [NaN],
    }
    for (const [name, values] of Object.entries({ ...wrong, concurrency: ['last'], key: ['id'], retry: [1] })) {
      for (const value of values) expectMistake(() => ActionThunk({ [name]: value }), 'bad-option', name)
    }
    expectMistake(() => ActionThunk({ debounce: 1, throttle: 1 }), 'bad-option', 'throttle')
  })

  it('rejects a call for which its key function gives no key', async () => {
    const { run, log } = thunkStore({ key: (user) => user.id }, () => {})
    expect(await rejectionOf(run({}))).to.include({ code: 'bad-option' })
    expect(await rejectionOf(run())).to.be.instanceOf(TypeError)
    expect(log.actions).to.deep.equal([])
  })

  describe('that is cancelled', () => {
    it('rejects at once with an AbortError, aborts its signal, and never gets past a wait', async () => {
      const response = deferred()
      let task, caught
      const { store, run, leaf, log, errors } = thunkStore({ retries: 2 }, async (self) => {
        task = self.task
        await task.wait(response.promise).catch((error) => Promise.reject((caught = error)))
        self.add()
      })
      const promise = run()
      store.cancel(run)
      expect([task.signal.aborted, store.status()]).to.deep.equal([true, idle])
      response.resolve()
      const error = await rejectionOf(promise)
      await flush()
      expect([isAbort(error), error.code, caught, task.signal.reason]).to.have.ordered.members([
        true,
        'aborted',
        error,
        error,
      ])
      expect(await rejectionOf(task.wait(1))).to.equal(error)
      expect([leaf.state.count, errors, log.types()]).to.deep.equal([0, [], ['leaf.run/pending', 'leaf.run/rejected']])
      expect(log.actions[1].meta.aborted).to.equal(true)
    })

    it('writes nothing, at whichever microtask after its response the cancellation comes', async () => {
      const outcomes = new Set()
      for (let ticks = 0; ticks < 8; ticks++) {
        const response = deferred()
        const { store, run, leaf } = thunkStore({}, async (self) => self.add(await self.task.wait(response.promise)))
        void run()
        response.resolve(1)
        for (let tick = 0; tick < ticks; tick++) await Promise.resolve()
        outcomes.add(leaf.state.count)
        store.reset()
        await Promise.resolve()
        leaf.add(10)
        await flush()
        expect(leaf.state.count).to.equal(10)
      }
      expect([...outcomes]).to.deep.equal([0, 1])
    })

    it('does not roll back when a failure that it shares with another run has made that one sign out', async () => {
      const refresh = deferred()
      const { store, run, leaf } = thunkStore({}, async (self, onFailure) => {
        try {
          await self.task.wait(refresh.promise)
        } catch (error) {
          if (!isAbort(error)) onFailure()
        }
      })
      void run(() => store.reset())
      void run(() => leaf.add())
      refresh.reject(new Error('401'))
      await flush()
      expect(leaf.state.count).to.equal(0)
    })

    it('by a later call gives way even if a subscriber restarts it whenever it is idle', async () => {
      const { store, run } = thunkStore({ concurrency: 'latest' }, (self, promise) => self.task.wait(promise))
      void run(never)
      const unsubscribe = store.subscribe(() => store.status().pending || void run(never))
      const last = run('last')
      unsubscribe()
      expect([store.status().count, await last]).to.deep.equal([1, 'last'])
    })

    it('with its leaf cannot be restarted by middleware meanwhile', async () => {
      for (const change of ['reset', 'unmount']) {
        const { store, run } = thunkStore({}, (self) => self.task.wait(never))
        let restarted
        store.addMiddleware(() => (next) => (action) => {
          if (action.error) restarted ??= run()
          return next(action)
        })
        void run()
        store[change]('leaf')
        expect([store.status().pending, await outcomeOf(restarted)]).to.deep.equal([false, 'AbortError'])
      }
    })

    it('includes one that lets an AbortError through', async () => {
      let runs = 0
      const { store, run, log, errors } = thunkStore(
        { retries: 2 },
        async () => (runs++, AbortSignal.abort().throwIfAborted()),
      )
      expect(isAbort(await rejectionOf(run()))).to.equal(true)
      expect([runs, errors, store.status(run), log.actions[1].meta.aborted]).to.deep.equal([1, [], idle, true])
      expect([new Error('x'), undefined, 'AbortError'].some(isAbort)).to.equal(false)
    })

    it('is warned of in development, once for each method, if it never read its task', async () => {
      const warnings = await collectConsole('warn', () => {
        for (const body of [() => never, (self) => self.task.wait(never)]) {
          const { run } = thunkStore({ concurrency: 'latest' }, body)
          for (let call = 0; call < 3; call++) void run()
        }
      })
      expect(warnings.map(([text]) => text.includes('leaf.run'))).to.deep.equal(development ? [true] : [])
    })

    const ways = {
      'cancel of everything': (store) => store.cancel(),
      'a reset of its leaf': (store) => store.reset('leaf'),
      'a reset of everything': (store) => store.reset(),
      unmounting: (store) => store.unmount('leaf'),
      'a hot swap': (store) => store.mount('leaf', Counter),
    }
    for (const [name, cancel] of Object.entries(ways)) {
      it(`by ${name} takes its queue with it`, async () => {
        let runs = 0
        const { store, run } = thunkStore({ concurrency: 'queue' }, (self) => (runs++, self.task.wait(never)))
        const outcomes = [run(), run(), run()].map(outcomeOf)
        store.mount('other', Counter).reset('other')
        expect(store.status().count).to.equal(3)
        cancel(store)
        expect([await Promise.all(outcomes), runs, store.status()]).to.deep.equal([
          Array(3).fill('AbortError'),
          1,
          idle,
        ])
      })
    }
  })

  describe('has a status', () => {
    const setUp = () => thunkStore({ key: (id) => id }, (self, _, promise) => self.task.wait(promise))

    it('for all thunks, for itself and for each key', async () => {
      const { store, run } = setUp()
      const [one, error] = [deferred(), new Error('failed')]
      const calls = [run(1, one.promise), run(2, never), run(2, never)]
      const counts = () =>
        [store.status(), store.status(run), store.status(run, 1), store.status(run, 2)].map(({ count }) => count)
      expect(counts()).to.deep.equal([3, 3, 1, 2])
      one.reject(error)
      await rejectionOf(calls[0])
      expect([store.status(run, 1), store.status(run, 2).error]).to.deep.equal([{ ...idle, error }, undefined])
      store.cancel(run, 1)
      expect(counts()).to.deep.equal([2, 2, 0, 2])
      store.cancel(run, 2)
      expect([store.status(), store.status(run)]).to.deep.equal([
        { ...idle, error },
        { ...idle, error },
      ])
      void run(3, never)
      expect([store.status(run).error, store.status(run, 1).error]).to.deep.equal([undefined, error])
    })

    it('that warns in development, once, of a key for a thunk that has none', async () => {
      const { store, run } = thunkStore({}, () => {})
      const warnings = await collectConsole('warn', () => [store.status(run, 1), store.cancel(run, 1)])
      expect(warnings.map(([text]) => text.includes('"key"'))).to.deep.equal(development ? [true] : [])
    })

    it('that keeps its identity until it changes, and is no part of the state', () => {
      const { store, run, leaf } = setUp()
      const root = store.getState()
      void run(1, never)
      const status = store.status(run, 1)
      void run(2, never)
      expect(store.getState()).to.equal(root)
      leaf.add()
      expect(store.status(run, 1)).to.equal(status)
    })

    it('that subscribers and selectors can follow', async () => {
      const { store, run } = setUp()
      const seen: number[] = []
      store.subscribe(() => seen.push(store.status().count))
      const heard = record(store, () => store.status(run).pending)
      await run(1, 'done')
      expect([seen, heard.flat()]).to.deep.equal([
        [1, 0],
        [true, false, false, true],
      ])
    })

    it('only in its own store, and other functions have none', () => {
      const { store, leaf } = setUp()
      for (const method of [leaf.add, () => {}, setUp().run]) {
        expectMistake(() => store.status(method), 'not-a-thunk', 'status')
        expectMistake(() => store.cancel(method), 'not-a-thunk', 'cancel')
      }
    })
  })

  it('is waited for by settled, with the runs started meanwhile, even if it fails', async () => {
    const [first, second] = [deferred(), deferred()]
    const { store, run } = thunkStore({}, (_, promise) => promise)
    await store.settled()
    void run(first.promise).then(() => void run(second.promise))
    let settled = false
    const waiting = store.settled().then(() => (settled = true))
    first.resolve()
    await flush()
    expect(settled).to.equal(false)
    second.reject(new Error('failed'))
    await waiting
  })

  for (const concurrency of ['parallel', 'latest', 'queue', 'share']) {
    it(`leaves the memory flat after 100,000 ${concurrency} runs with distinct keys`, async () => {
      const failure = new Error('failed')
      const body = (self, id) => self.task.wait(id % 2 ? Promise.reject(failure) : id)
      const { store, run } = thunkStore({ concurrency, key: (id) => id }, body, { middleware: [], onError() {} })
      const runMany = async (from, count) => {
        for (let id = from; id < from + count; id++) await run(id).catch(() => {})
      }
      await runMany(0, 5000)
      const before = await collectGarbage()
      await runMany(5000, 100_000)
      expect((await collectGarbage()) - before).to.be.below(1_000_000)
      expect(store.status(run, 104_999).error).to.equal(failure)
    })
  }
})
