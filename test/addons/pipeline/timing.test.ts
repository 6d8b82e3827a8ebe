import { expect } from 'chai'
import { rejectionOf } from '../../support/errors.js'
import { after } from '../../support/time.js'
import { fails, never, untilAborted, useRegister } from './setup.js'

describe('pipeline timing', () => {
  const t = useRegister()
  const finish = async <T>(promise: Promise<T>) => (await Promise.all([promise, t.clock.runAllAsync()]))[0]
  /** Registers a handler that notes when it starts, and with what. */
  const record = (name = 'go', body = (payload) => payload) => {
    const starts: unknown[] = []
    t.register.register(name, (payload) => (starts.push([Date.now(), payload]), body(payload)))
    return starts
  }

  it('times out each attempt of a handler, and aborts its signal', async () => {
    const signals: AbortSignal[] = []
    t.register.register('go', (_, controller) => (signals.push(controller.signal), untilAborted(_, controller)), {
      id: 'slow',
      timeout: 10,
      retries: 1,
    })
    const error = await finish(rejectionOf(t.register.dispatch('go')))
    expect(error).to.include({ name: 'TimeoutError', code: 'timeout' })
    expect(error.message).to.include('go: slow')
    expect(signals.map(({ reason }) => reason.name)).to.deep.equal(['TimeoutError', 'TimeoutError'])
    expect([Date.now(), t.failures]).to.deep.equal([20, [error]])
  })

  for (const [retryDelay, times] of [
    [10, [0, 10, 20]],
    [(attempt) => attempt * 10, [0, 10, 30]],
  ] as const) {
    it(`retries after a retryDelay that is a ${typeof retryDelay}, and a recovery is no failure`, async () => {
      const starts: number[] = []
      t.register.register('go', () => (starts.push(Date.now()) < 3 ? fails('busy')() : 'done'), {
        retries: 5,
        retryDelay,
      })
      const { results, execution } = await finish(t.register.executePipeline('go'))
      expect([results, execution.handlersExecuted, starts, t.failures]).to.deep.equal([['done'], 1, times, []])
    })
  }

  it('times out a whole run, even without abortOnError', async () => {
    for (const name of 'abc') t.register.register('go', () => after(10, name))
    const contexts: unknown[] = []
    t.register.onHandlerError((_, { handlerId }) => contexts.push(handlerId))
    const result = await finish(t.register.executePipeline('go', 0, { timeout: 15, abortOnError: false }))
    expect(result).to.deep.include({ success: false, results: ['a'], execution: { duration: 15, handlersExecuted: 2 } })
    expect(result.errors[0]).to.include({ name: 'TimeoutError' })
    expect(contexts).to.deep.equal([undefined])
  })

  it('applies defaultTimeout where neither the handler nor the dispatch has a timeout', async () => {
    t.register.configure({ defaultTimeout: 10 })
    t.register.configure({ enableMetrics: true })
    t.register.register('plain', () => after(20))
    t.register.register('patient', () => after(20), { timeout: 30 })
    const succeeds = async (name, options?) => (await finish(t.register.executePipeline(name, 0, options))).success
    expect([
      await succeeds('plain'),
      await succeeds('patient'),
      await succeeds('plain', { timeout: 30 }),
    ]).to.deep.equal([false, true, true])
    t.register.configure({ defaultTimeout: undefined })
    expect(await succeeds('plain')).to.equal(true)
  })

  const styles = {
    dispatch: (payload, options) => t.register.dispatch('go', payload, options),
    actions: (payload, options) => t.register.actions.go(payload, options),
    executePipeline: async (payload, options) => (await t.register.executePipeline('go', payload, options)).results,
    actionsWithResult: async (payload, options) => (await t.register.actionsWithResult.go(payload, options)).results,
  }
  const all = Object.values(styles)
  const mixed = (payload, options) => all[payload % all.length]!(payload, options)

  for (const [style, call] of Object.entries({ ...styles, 'a mix of all four': mixed })) {
    const callEvery = (gap, options) =>
      finish(Promise.all([0, 1, 2, 3].map((n) => after(n * gap).then(() => call(n, options)))))

    it(`debounces through ${style}`, async () => {
      const starts = record()
      expect(await callEvery(10, { debounce: 25 })).to.deep.equal([[3], [3], [3], [3]])
      expect(starts).to.deep.equal([[55, 3]])
    })

    it(`throttles through ${style}`, async () => {
      const starts = record()
      expect(await callEvery(10, { throttle: 25 })).to.deep.equal([[0], [2], [2], [3]])
      expect(starts).to.deep.equal([
        [0, 0],
        [25, 2],
        [50, 3],
      ])
    })
  }

  it('merges only paced calls of one name and key', async () => {
    const [go, other] = [record(), record('other')]
    for (const [n, key] of [undefined, 'undefined', 1, '1', 1].entries())
      void t.register.dispatch('go', n, { debounce: 5, key })
    void t.register.dispatch('other', 5, { debounce: 5, key: 1 })
    void t.register.dispatch('go', 6)
    await t.clock.runAllAsync()
    expect([go, other]).to.deep.equal([
      [
        [0, 6],
        [5, 0],
        [5, 1],
        [5, 3],
        [5, 4],
      ],
      [[5, 5]],
    ])
  })

  it('gives a failure to every merged call, and to onHandlerError once', async () => {
    record('go', (n) => fails(n)())
    const errors = await finish(
      Promise.all([1, 2].map((n) => rejectionOf(t.register.dispatch('go', n, { debounce: 5 })))),
    )
    expect([errors, t.failures]).to.deep.equal([[2, 2], [2]])
  })

  describe('of merged calls with signals', () => {
    const callTwice = () => {
      const controllers = [new AbortController(), new AbortController()] as const
      const calls = controllers.map(({ signal }, n) => t.register.executePipeline('go', n, { debounce: 5, signal }))
      return {
        controllers,
        outcomes: Promise.all(calls.map(async (call) => ((await call).aborted ? 'aborted' : (await call).results[0]))),
      }
    }

    it('withdraws only the call that is aborted, and its payload with it', async () => {
      record()
      const { controllers, outcomes } = callTwice()
      controllers[1].abort()
      expect(await finish(outcomes)).to.deep.equal([0, 'aborted'])
    })

    it('goes on with a run that another call still waits for', async () => {
      record('go', (n) => after(10, n))
      const { controllers, outcomes } = callTwice()
      await t.clock.tickAsync(6)
      controllers[1].abort()
      expect(await finish(outcomes)).to.deep.equal([1, 'aborted'])
    })

    for (const [when, wait, runs] of [
      ['before', 0, 0],
      ['after', 6, 1],
    ] as const) {
      it(`gives up when all have left ${when} the start`, async () => {
        const starts = record('go', never)
        const { controllers, outcomes } = callTwice()
        await t.clock.tickAsync(wait)
        for (const controller of controllers) controller.abort()
        expect(await outcomes).to.deep.equal(['aborted', 'aborted'])
        expect([starts.length, t.clock.countTimers(), t.register.dumpState().running]).to.deep.equal([runs, 0, 0])
      })
    }
  })

  describe('under maxConcurrentActions', () => {
    it('makes further runs wait, in order, and a failure frees its slot', async () => {
      t.register.configure({ maxConcurrentActions: 2 })
      const starts = record('go', (n) => after(10).then(fails(n)))
      for (const n of [0, 1, 2, 3, 4]) void t.register.executePipeline('go', n)
      expect(t.register.dumpState()).to.include({ running: 2, queued: 3 })
      await t.clock.runAllAsync()
      expect(starts).to.deep.equal([
        [0, 0],
        [0, 1],
        [10, 2],
        [10, 3],
        [20, 4],
      ])
    })

    it('starts waiting runs when the limit is raised', () => {
      t.register.configure({ maxConcurrentActions: 1 })
      const starts = record('go', never)
      for (const n of [0, 1, 2]) void t.register.dispatch('go', n)
      t.register.configure({ maxConcurrentActions: 2 })
      expect(starts).to.have.length(2)
    })

    it('takes a run out of line when it times out or is aborted', async () => {
      t.register.configure({ maxConcurrentActions: 1 })
      const starts = record('go', () => after(50))
      const outside = new AbortController()
      const prepared = t.register.createPipelineController('go', 3)
      void t.register.dispatch('go', 0)
      const left = Promise.all([
        t.register.executePipeline('go', 1, { timeout: 10 }),
        t.register.executePipeline('go', 2, { signal: outside.signal }),
        t.register.executeWithController(prepared),
      ])
      outside.abort()
      prepared.abort()
      expect((await finish(left)).map(({ execution }) => execution.duration)).to.deep.equal([10, 0, 0])
      expect(starts).to.deep.equal([[0, 0]])
    })
  })
})
