import { expect } from 'chai'
import { isAbort } from 'leafdux'
import { ActionRegister } from 'leafdux/pipeline'
import { collectConsole, collectProcessEvents, expectMistake, rejectionOf } from '../../support/errors.js'
import { after, flush } from '../../support/time.js'
import { fails, failsAfter, never, untilAborted, useRegister } from './setup.js'

const [first, second] = [new Error('first'), new Error('second')]

describe('a pipeline run', () => {
  const t = useRegister()
  const add = (...handlers) => handlers.forEach((handler) => t.register.register('go', handler))
  const execute = async (options?) => {
    const result = t.register.executePipeline('go', 1, options)
    await t.clock.runAllAsync()
    return result
  }

  describe('in sequence', () => {
    it('waits for each handler, and reports how it went', async () => {
      add(
        () => after(20, 'a'),
        () => after(10, 'b'),
      )
      expect(await execute()).to.deep.equal({
        success: true,
        aborted: false,
        abortReason: undefined,
        results: ['a', 'b'],
        errors: [],
        execution: { duration: 30, handlersExecuted: 2 },
      })
    })

    it('stops at a failure, and dispatch rejects with the error itself', async () => {
      add(
        () => 'a',
        fails(first),
        () => 'c',
      )
      expect(await execute()).to.deep.include({ success: false, aborted: false, results: ['a'], errors: [first] })
      expect(await rejectionOf(t.register.dispatch('go'))).to.equal(first)
    })

    it('goes on without abortOnError, and dispatch still rejects with the first error', async () => {
      add(fails(first), () => 'b', fails(second))
      expect(await execute({ abortOnError: false })).to.deep.include({ results: ['b'], errors: [first, second] })
      expect(await rejectionOf(t.register.dispatch('go', 1, { abortOnError: false }))).to.equal(first)
    })

    it('counts a thrown undefined, or an AbortError that it did not ask for, as a failure', async () => {
      const foreign = AbortSignal.abort().reason
      add(fails(undefined), fails(foreign))
      expect(await execute({ abortOnError: false })).to.deep.include({ success: false, errors: [undefined, foreign] })
    })
  })

  describe('in parallel', () => {
    const executionMode = 'parallel'

    it('starts all at once, and keeps the results in priority order', async () => {
      add(
        () => after(20, 'a'),
        () => after(10, 'b'),
      )
      const { results, execution } = await execute({ executionMode })
      expect([results, execution.duration]).to.deep.equal([['a', 'b'], 20])
    })

    for (const abortOnError of [true, false]) {
      it(`loses no error, with abortOnError ${abortOnError}`, async () => {
        add(failsAfter(20, second), failsAfter(10, first), () => after(30, 'c'))
        expect(await execute({ executionMode, abortOnError })).to.deep.include({
          errors: [first, second],
          results: ['c'],
        })
        expect(t.failures).to.deep.equal([first, second])
      })
    }

    it('aborts the others at a failure, and their obeying is no failure', async () => {
      let signal
      add((_, controller) => untilAborted(_, ({ signal } = controller)), failsAfter(10, first))
      expect((await execute({ executionMode })).errors).to.deep.equal([first])
      expect([isAbort(signal.reason), signal.reason.cause]).to.deep.equal([true, first])
    })

    it('leaves alone the signal of one that has returned, though the next stops the run in the same tick', async () => {
      let signal
      add(
        (_, controller) => void ({ signal } = controller),
        (_, { abort }) => abort(),
      )
      expect((await execute({ executionMode })).aborted).to.equal(true)
      expect(signal.aborted).to.equal(false)
    })

    it('retries no other after a failure, and keeps what they last threw', async () => {
      let attempts = 0
      t.register.register('go', () => fails((attempts++, second))(), { retries: 5, retryDelay: 100 })
      t.register.register('go', () => failsAfter(20, (attempts++, 'third'))(), { retries: 5 })
      add(failsAfter(10, first))
      const { errors, execution } = await execute({ executionMode })
      expect([errors, attempts, execution.duration]).to.deep.equal([[first, second, 'third'], 2, 20])
    })

    it('still times out another that ignores the abort', async () => {
      t.register.register('go', never, { timeout: 50 })
      add(fails(first))
      const { errors } = await execute({ executionMode })
      expect(errors.map((error: any) => error.name)).to.deep.equal(['Error', 'TimeoutError'])
    })
  })

  describe('as a race', () => {
    const executionMode = 'race'

    it('ends with the first result, and aborts the losers alone', async () => {
      const signals: AbortSignal[] = []
      add(
        ...[20, 10].map(
          (delay) =>
            (_, { signal }) => (signals.push(signal), after(delay, delay)),
        ),
        untilAborted,
      )
      const { success, results, execution } = await execute({ executionMode })
      expect([success, results, execution]).to.deep.equal([true, [10], { duration: 10, handlersExecuted: 3 }])
      expect(signals.map(({ aborted }) => aborted)).to.deep.equal([true, false])
      expect(t.failures).to.deep.equal([])
    })

    it('goes to the higher priority in a dead heat', async () => {
      add(
        () => 'a',
        fails(first),
        () => 'c',
      )
      expect(await execute({ executionMode })).to.deep.include({ results: ['a'], errors: [] })
    })

    it('ends with the first failure, or without abortOnError waits for a result', async () => {
      add(() => after(20, 'slow'), failsAfter(10, first))
      expect(await execute({ executionMode })).to.deep.include({ results: [], errors: [first] })
      expect(await execute({ executionMode, abortOnError: false })).to.deep.include({
        results: ['slow'],
        errors: [first],
      })
    })

    it('ends when it has no handlers', async () => {
      expect((await execute({ executionMode })).success).to.equal(true)
    })

    it("reports a loser's failure once, whichever microtask it comes in", async () => {
      add(
        () => 'winner',
        async (ticks) => {
          for (let tick = 0; tick < ticks; tick++) await Promise.resolve()
          throw ticks
        },
      )
      const delays = Array.from({ length: 20 }, (_, ticks) => ticks)
      for (const ticks of delays) {
        await t.register.executePipeline('go', ticks, { executionMode })
        await flush()
      }
      expect(t.failures).to.deep.equal(delays)
    })
  })

  describe('has a controller', () => {
    it('whose abort skips the rest, while dispatch resolves with what there is', async () => {
      add(
        () => 'a',
        async (_, { abort, signal }) => (abort('enough'), after(5, signal.aborted)),
        () => 'c',
      )
      expect(await execute()).to.deep.include({
        success: false,
        aborted: true,
        abortReason: 'enough',
        results: ['a', true],
      })
      const dispatched = t.register.dispatch('go', 1, { signal: new AbortController().signal })
      await t.clock.runAllAsync()
      expect(await dispatched).to.deep.equal(['a', true])
    })

    it('whose abort does not hide a failure', async () => {
      add((_, { abort }) => (abort(first), fails(first)()))
      expect(await execute()).to.deep.include({ aborted: true, errors: [first] })
    })

    it('whose modifyPayload applies once, though the handler is retried', async () => {
      let attempts = 0
      t.register.register(
        'go',
        (n, { modifyPayload }) => (modifyPayload((m) => m + 1), ++attempts < 3 ? fails(first)() : n),
        { retries: 2 },
      )
      add((n) => n)
      expect((await execute()).results).to.deep.equal([1, 2])
    })

    it('that an attempt loses when it times out', async () => {
      t.register.register(
        'go',
        (_, { abort, modifyPayload }) => after(20).then(() => (modifyPayload(() => 9), abort())),
        { timeout: 10 },
      )
      add(
        () => after(20, 'b'),
        (n) => n,
      )
      expect(await execute({ abortOnError: false })).to.deep.include({ aborted: false, results: ['b', 1] })
    })

    it("whose metadata the handlers share, leaving the caller's object alone", async () => {
      const metadata = Object.freeze({ user: 'ada' })
      add(
        (_, controller) => void (controller.metadata.seen = true),
        (_, controller) => controller.metadata,
      )
      expect((await execute({ metadata })).results[1]).to.deep.equal({ user: 'ada', seen: true })
    })
  })

  describe('that was prepared', () => {
    it('starts when told to, with the payload and options that it was given', async () => {
      add((n, { metadata }) => [n, metadata.by])
      const controller = t.register.createPipelineController('go', 1, { metadata: { by: 'ada' } })
      controller.modifyPayload((n) => n + 1)
      expect(t.register.dumpState().running).to.equal(0)
      expect((await t.register.executeWithController(controller)).results).to.deep.equal([[2, 'ada']])
    })

    it('can be aborted before it starts, or on its way', async () => {
      add(untilAborted, () => 'b')
      const [early, late] = [1, 2].map((n) => t.register.createPipelineController('go', n))
      early!.abort('early')
      const results = Promise.all([early!, late!].map((controller) => t.register.executeWithController(controller)))
      late!.abort('late')
      expect(
        (await results).map(({ abortReason, errors, execution }) => [abortReason, errors, execution.handlersExecuted]),
      ).to.deep.equal([
        ['early', [], 0],
        ['late', [], 1],
      ])
      expect(late!.signal.aborted).to.equal(true)
    })

    it('runs once, on its own register', async () => {
      const controller = t.register.createPipelineController('go')
      expectMistake(() => new ActionRegister().executeWithController(controller), 'bad-controller')
      await t.register.executeWithController(controller)
      expectMistake(() => t.register.executeWithController(controller), 'bad-controller')
    })
  })

  describe('with a signal', () => {
    it('ends at once when it is aborted, with the results so far', async () => {
      const controller = new AbortController()
      let inner
      add(
        () => 'a',
        (_, { signal }) => ((inner = signal), never()),
        () => 'c',
      )
      setTimeout(() => controller.abort('left'), 10)
      expect(await execute({ signal: controller.signal })).to.deep.include({
        aborted: true,
        abortReason: 'left',
        results: ['a'],
        errors: [],
      })
      expect(inner.reason).to.equal('left')
    })

    it('makes dispatch reject with its reason, which counts as handled', async () => {
      add(never)
      const controller = new AbortController()
      let promises
      const unhandled = await collectProcessEvents('unhandledRejection', () => {
        promises = [controller.signal, AbortSignal.abort()].map((signal) => t.register.dispatch('go', 1, { signal }))
        controller.abort()
      })
      expect([unhandled, t.failures]).to.deep.equal([[], []])
      expect((await Promise.all(promises.map(rejectionOf))).map(isAbort)).to.deep.equal([true, true])
    })
  })

  describe('may await another dispatch', () => {
    for (const options of [
      {},
      { executionMode: 'parallel' },
      { executionMode: 'race' },
      { debounce: 5 },
      { throttle: 5 },
    ] as const) {
      it(`of its own action, without deadlock, under ${JSON.stringify(options)}`, async () => {
        add(async (n) => (n === 50 ? n : (await t.register.dispatch('go', n + 1, options))[0]))
        expect((await execute(options)).results).to.deep.equal([50])
      })
    }
  })
})

describe('a pipeline failure', () => {
  const t = useRegister({ listen: false })
  const logged = async (work) =>
    (await collectConsole('error', () => Promise.all([work(), t.clock.runAllAsync()]))).map((args) => args.at(-1))
  const parallel = { executionMode: 'parallel' } as const
  const addTwo = () =>
    [first, second].forEach((error) => t.register.register('go', fails(error), { id: error.message }))

  it('goes to every onHandlerError callback, with where it came from, until that is removed', async () => {
    const heard: unknown[] = []
    const remove = t.register.onHandlerError((...args) => heard.push(args))
    addTwo()
    await t.register.executePipeline('go', 7, { metadata: { by: 'ada' } })
    remove()
    await t.register.executePipeline('go', 8)
    expect(heard).to.deep.equal([[first, { name: 'go', handlerId: 'first', payload: 7, metadata: { by: 'ada' } }]])
  })

  it('is logged only where neither the caller nor a callback gets it', async () => {
    addTwo()
    expect(await logged(() => t.register.executePipeline('go', 1, parallel))).to.deep.equal([])
    expect(await logged(() => rejectionOf(t.register.dispatch('go', 1, parallel)))).to.deep.equal([second])
    t.register.onHandlerError(() => {})
    expect(await logged(() => rejectionOf(t.register.dispatch('go', 1, parallel)))).to.deep.equal([])
  })

  it('is logged when it comes after a timeout', async () => {
    t.register.register('go', failsAfter(20, first), { timeout: 10 })
    expect(await logged(() => t.register.executePipeline('go'))).to.deep.equal([first])
  })

  it('is logged when the only callback throws, and so is what that threw', async () => {
    addTwo()
    t.register.onHandlerError(fails('broken'))
    expect(await logged(() => rejectionOf(t.register.dispatch('go', 1, parallel)))).to.deep.equal([
      'broken',
      'broken',
      second,
    ])
  })

  it('is an unhandled rejection when the dispatch is ignored', async () => {
    addTwo()
    expect(await collectProcessEvents('unhandledRejection', () => void t.register.dispatch('go'))).to.deep.equal([
      first,
    ])
  })
})
