import { getEventListeners } from 'node:events'
import { expect } from 'chai'
import fc from 'fast-check'
import { ActionRegister } from 'leafdux/pipeline'
import { collectGarbage } from '../../support/memory.js'
import { seeded } from '../../support/properties.js'
import { after, fakeTime, flush } from '../../support/time.js'
import { never, untilAborted } from './setup.js'

const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 2 })
const delay = fc.integer({ min: 1, max: 30 })
// Long enough to be still pending at the end, were it not cleared.
const timeout = maybe(fc.oneof(delay, fc.constant(1e9)))

const handler = fc.record({
  does: fc.constantFrom('succeed', 'fail', 'abort', 'obey'),
  takes: delay,
  options: fc.record({ timeout, retries: fc.nat(2), retryDelay: maybe(delay), once: fc.boolean() }),
})

const call = fc.record({
  at: fc.nat(60),
  abortsAfter: maybe(delay),
  pace: fc.oneof(fc.constant({}), fc.record({ debounce: delay, key: fc.nat(1) }), fc.record({ throttle: delay })),
  options: fc.record({
    executionMode: fc.constantFrom('sequential' as const, 'parallel' as const, 'race' as const),
    abortOnError: fc.boolean(),
    timeout,
  }),
})

describe('what a pipeline leaves behind', () => {
  it('is no pending call, timer, abort listener, taken slot or unreported failure, under any mix of options', async () => {
    const schedules = fc.tuple(
      fc.array(handler, { maxLength: 4 }),
      fc.array(call, { minLength: 1, maxLength: 6 }),
      fc.constantFrom(1, 2, Infinity),
    )
    const property = fc.asyncProperty(schedules, async ([handlers, calls, maxConcurrentActions]) => {
      const clock = fakeTime()
      try {
        const register = new ActionRegister()
        const reported: unknown[] = []
        const mustReport: unknown[] = []
        register.configure({ maxConcurrentActions })
        register.onHandlerError((error) => reported.push(error))
        for (const { does, takes, options } of handlers) {
          const body = async (payload, controller) => {
            await (does === 'obey' ? Promise.race([after(takes), untilAborted(payload, controller)]) : after(takes))
            if (does === 'abort') controller.abort()
            if (does !== 'fail') return
            const error = new Error('failed')
            if (options.retries === 0 || controller.signal.aborted) mustReport.push(error)
            throw error
          }
          register.register('go', body, options)
        }
        let settled = 0
        const signals = calls.map(({ at, abortsAfter, pace, options }) => {
          const controller = new AbortController()
          const { signal } = controller
          void after(at)
            .then(() => register.executePipeline('go', 0, { ...pace, ...options, signal }))
            .then(() => settled++)
          if (abortsAfter) setTimeout(() => controller.abort(), at + abortsAfter)
          return signal
        })
        await clock.tickAsync(10_000)

        expect(settled).to.equal(calls.length)
        expect(clock.countTimers()).to.equal(0)
        expect(signals.flatMap((signal) => getEventListeners(signal, 'abort'))).to.deep.equal([])
        expect(register.dumpState()).to.include({ running: 0, queued: 0 })
        expect(reported).to.include.members(mustReport)
        expect(new Set(reported).size).to.equal(reported.length)
      } finally {
        clock.uninstall()
      }
    })
    await fc.assert(property, seeded(11, 1000))
  })

  it('is no timer of a debounce, timeout or retry from the moment that a call is aborted', async () => {
    const clock = fakeTime()
    try {
      const register = new ActionRegister()
      const controller = new AbortController()
      const { signal } = controller
      register.onHandlerError(() => {})
      register.register('go', never, { timeout: 100 })
      register.register('go', () => Promise.reject(new Error()), { retries: 1, retryDelay: 100 })
      void register.dispatch('go', 0, { signal, timeout: 100, executionMode: 'parallel' })
      void register.dispatch('go', 0, { signal, debounce: 100 })
      await flush()
      expect(clock.countTimers()).to.equal(4)
      controller.abort()
      expect(clock.countTimers()).to.equal(0)
    } finally {
      clock.uninstall()
    }
  })

  const { signal } = new AbortController()
  const loads = {
    'of one action, some failing, on one signal': (register, n) => register.executePipeline('go', n, { signal }),
    'with distinct keys': (register, n) => register.dispatch('go', 1, { [n % 2 ? 'debounce' : 'throttle']: 1, key: n }),
    'with distinct names': (register, n) => {
      register.register(`row/${n}`, () => {}, { once: true })
      return register.dispatch(`row/${n}`)
    },
  }
  for (const [kind, dispatch] of Object.entries(loads)) {
    it(`is no memory after 100,000 dispatches ${kind}`, async () => {
      const clock = fakeTime()
      try {
        const register = new ActionRegister<{ go: number }>()
        register.register('go', (n) => (n % 100 === 0 ? Promise.reject(new Error()) : n))
        let count = 0
        const dispatchUpTo = async (total) => {
          while (count < total) {
            const calls = Array.from({ length: 10 }, () => dispatch(register, count++))
            clock.tick(1)
            await Promise.all(calls)
          }
          return collectGarbage()
        }
        const warm = await dispatchUpTo(5000)
        // One pointer kept for each dispatch would be twice this.
        expect((await dispatchUpTo(105_000)) - warm).to.be.below(400_000)
        expect(register.getStatistics().executionCount).to.equal(105_000)
      } finally {
        clock.uninstall()
      }
    })
  }
})
