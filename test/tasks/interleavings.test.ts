import { execFileSync } from 'node:child_process'
import { getEventListeners } from 'node:events'
import { expect } from 'chai'
import fc from 'fast-check'
import { isAbort } from 'leafdux'
import { collectProcessEvents } from '../support/errors.js'
import { seeded } from '../support/properties.js'
import { thunkStore } from '../support/thunks.js'
import { fakeTime } from '../support/time.js'

const choices = [
  ['parallel', 'latest', 'queue', 'share'].map((concurrency) => ({ concurrency })),
  [{}, { key: (call) => call.key }],
  [{}, { debounce: 4 }, { throttle: 4 }],
  [{}, { timeout: 6 }],
  [{}, { retries: 2 }, { retries: 1, retryDelay: 3 }],
]
const combinations = choices.reduce<any[]>((all, some) => all.flatMap((a) => some.map((b) => ({ ...a, ...b }))), [{}])

const attempt = fc.record({ duration: fc.nat(9), fails: fc.boolean() })
const event = fc.oneof(
  { weight: 5, arbitrary: fc.record({ key: fc.nat(1), attempts: fc.array(attempt, { minLength: 3, maxLength: 3 }) }) },
  { weight: 4, arbitrary: fc.record({ wait: fc.nat(7), microtasks: fc.nat(4) }) },
  { weight: 1, arbitrary: fc.constantFrom('cancel', 'cancel key', 'reset', 'call when idle') },
)

async function play(options, events, clock) {
  const signals: AbortSignal[] = []
  const started: any[] = []
  const faults: string[] = []
  const responses = new Set<any>()
  const ended = (call) => log.actions.some(({ type, meta }) => meta?.args[0] === call && !type.endsWith('/pending'))

  const { store, run, log, errors } = thunkStore(options, async (self, call) => {
    const { signal, wait } = self.task
    const { duration, fails } = call.attempts[call.tried++]
    const rivals = started.filter(
      (other) => other !== call && (!options.key || other.key === call.key) && !ended(other),
    )
    if (rivals.length > 0 && ['queue', 'latest'].includes(options.concurrency)) faults.push('overlapped')
    if (call.tried === 1) started.push(call)
    signals.push(signal)
    await wait(new Promise((resolve) => responses.add({ due: clock.now + duration, resolve })))
    self.add()
    if (signal.aborted || ended(call)) faults.push('got past its wait')
    if (fails) throw new RangeError('planned')
    return call
  })

  // The responses have no timers of their own, so that every timer that is counted is the library's.
  const respond = () => {
    for (const response of responses) if (response.due <= clock.now && responses.delete(response)) response.resolve()
  }
  const calls: any[] = []
  const call = (plan) => {
    const made = { ...plan, index: calls.length, tried: 0 }
    calls.push(made)
    run(made).then(
      (result) => (made.outcome = { result }),
      (error) => (made.outcome = { error }),
    )
  }
  async function pass(time) {
    for (let step = 0; step < time; step++) {
      respond()
      await clock.tickAsync(1)
    }
  }

  for (const next of events) {
    if (next === 'cancel') store.cancel()
    else if (next === 'cancel key') store.cancel(run, options.key && 0)
    else if (next === 'reset') store.reset()
    else if (next === 'call when idle') {
      const stop = store.observe(
        () => store.status().pending,
        (pending) => pending || [stop(), call({ ...calls[0], outcome: undefined })],
      )
    } else if (next.attempts) call(next)
    else {
      // The next event then falls between a response and the code that waits for it.
      await pass(next.wait)
      respond()
      for (let tick = 0; tick < next.microtasks; tick++) await Promise.resolve()
    }
  }
  let settled = false
  void store.settled().then(() => (settled = true))
  for (let time = 0; time < 2000 && store.status().pending; time++) await pass(1)
  await pass(Math.max(1, options.throttle ?? 0))

  expect([faults, settled, clock.countTimers()]).to.deep.equal([[], true, 0])
  expect(calls.filter(({ outcome }) => !outcome)).to.deep.equal([])
  expect(
    [store.status(), store.status(run), ...(options.key ? [0, 1] : []).map((key) => store.status(run, key))].filter(
      (s) => s.pending || s.count,
    ),
  ).to.eql([])
  expect(signals.flatMap((signal) => getEventListeners(signal, 'abort'))).to.deep.equal([])

  const stages = new Map<number, string>()
  for (const { type, meta } of log.actions) if (meta) stages.set(meta.id, (stages.get(meta.id) ?? '') + type.slice(8))
  for (const story of stages.values()) expect(story).to.match(/^\/pending\/(fulfilled|rejected)$/)

  const failures = new Set(calls.map(({ outcome }) => outcome.error).filter((error) => error && !isAbort(error)))
  expect(errors.map(({ error }) => error)).to.have.members([...failures])
  if (options.concurrency !== 'queue') return
  for (const key of [0, 1]) {
    const order = started.filter((made) => !options.key || made.key === key).map(({ index }) => index)
    expect(order).to.deep.equal(order.toSorted((a, b) => a - b))
  }
}

describe('thunks', () => {
  it('keep their promises however calls, failures, timeouts, cancels and resets interleave, under all options', async () => {
    expect(combinations).to.have.length(144)
    const clock = fakeTime()
    try {
      const unhandled = await collectProcessEvents('unhandledRejection', async () => {
        for (const [index, options] of combinations.entries()) {
          const property = fc.asyncProperty(fc.array(event, { maxLength: 25, size: 'max' }), (events) =>
            play(options, events, clock),
          )
          await fc.assert(property, seeded(20263 + index, 12)).catch((error) => {
            throw new Error(
              `With ${JSON.stringify({ ...options, key: Boolean(options.key) })}: ${error.message}\n${error.cause}`,
            )
          })
        }
      })
      expect(unhandled).to.deep.equal([])
    } finally {
      clock.uninstall()
    }
  })

  it('let Node exit by itself, though not before a held call has run', () => {
    const program = `
      import { thunkStore } from './test/support/thunks.ts'
      const hour = 3_600_000
      await thunkStore({ throttle: hour, timeout: hour }, () => {}).run()
      const debounced = thunkStore({ debounce: hour }, () => {})
      debounced.run()
      debounced.store.reset()
      const { run } = thunkStore({ throttle: 20 }, (_, name) => console.log(name))
      run('first')
      run('held')`
    const args = ['--import', './test/register.js', '--input-type=module', '--eval', program]
    expect(execFileSync(process.execPath, args, { encoding: 'utf8', timeout: 50_000 })).to.equal('first\nheld\n')
  })
})
