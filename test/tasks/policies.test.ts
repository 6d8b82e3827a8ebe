import { expect } from 'chai'
import { collectConsole, development } from '../support/errors.js'
import { record } from '../support/stores.js'
import { outcomeOf, thunkStore } from '../support/thunks.js'
import { after, fakeTime } from '../support/time.js'

describe("a thunk's policy", () => {
  let clock
  beforeEach(() => (clock = fakeTime()))
  afterEach(() => clock.uninstall())

  /** Makes each `[time, name, duration]` call at its time. Gives when each body started, and what each call got. */
  async function timeline(options, calls: [number, string, number?][]) {
    const starts: string[] = []
    const setUp = thunkStore(options, (self, name, duration = 10) => {
      starts.push(`${name}@${clock.now}`)
      return self.task.wait(after(duration, name))
    })
    const outcomes = calls.map(([time, ...args]) => after(time).then(() => outcomeOf(setUp.run(...args))))
    await clock.runAllAsync()
    const stages = setUp.log.actions.map(({ type, meta }) => `${type.split('/')[1]} ${meta.args[0]}`)
    return { starts: starts.join(' '), outcomes: (await Promise.all(outcomes)).join(' '), stages }
  }
  const byLetter = (name) => name[0]

  it('is by default to run calls in parallel', async () => {
    expect(
      await timeline({}, [
        [0, 'a'],
        [1, 'b'],
      ]),
    ).to.include({ starts: 'a@0 b@1', outcomes: 'a b' })
  })

  it('latest cancels the earlier run of the same key, before it announces the next', async () => {
    const result = await timeline({ concurrency: 'latest', key: byLetter }, [
      [0, 'a1'],
      [1, 'b1'],
      [2, 'a2'],
    ])
    expect(result.outcomes).to.equal('AbortError b1 a2')
    expect(result.stages.slice(2, 4)).to.deep.equal(['rejected a1', 'pending a2'])
  })

  it('latest does not show observers an idle moment between two runs', async () => {
    const { store, run } = thunkStore({ concurrency: 'latest' }, (self) => self.task.wait(after(5)))
    const heard = record(store, () => store.status(run).pending)
    for (let call = 0; call < 3; call++) void run()
    await clock.runAllAsync()
    expect(heard.map(([pending]) => pending)).to.deep.equal([true, false])
  })

  it('queue runs the calls of each key in order, announcing each at its call', async () => {
    const result = await timeline({ concurrency: 'queue', key: byLetter }, [
      [0, 'a1', 30],
      [1, 'a2'],
      [2, 'b1'],
      [3, 'a3'],
    ])
    expect(result.starts).to.equal('a1@0 b1@2 a2@30 a3@40')
    expect(result.stages.slice(0, 4)).to.deep.equal(['pending a1', 'pending a2', 'pending b1', 'pending a3'])
  })

  it('queue goes on after a failure', async () => {
    const result = await timeline({ concurrency: 'queue', timeout: 20 }, [
      [0, 'a', 99],
      [1, 'b', 15],
    ])
    expect(result).to.include({ starts: 'a@0 b@20', outcomes: 'TimeoutError b' })
  })

  it('share joins a running call with the same arguments', async () => {
    const result = await timeline({ concurrency: 'share' }, [
      [0, 'a'],
      [1, 'a'],
      [2, 'b'],
      [3, 'a', 10],
      [11, 'a'],
    ])
    expect(result).to.include({ starts: 'a@0 b@2 a@3 a@11', outcomes: 'a a b a a' })
    expect(result.stages).to.have.length(8)
  })

  it('share joins a running call with the same key', async () => {
    const result = await timeline({ concurrency: 'share', key: byLetter }, [
      [0, 'a1'],
      [1, 'a2'],
      [2, 'b1'],
    ])
    expect(result).to.include({ starts: 'a1@0 b1@2', outcomes: 'a1 a1 b1' })
  })

  it('debounce runs merged calls once, with the last arguments, for each key apart', async () => {
    const result = await timeline({ debounce: 20, key: byLetter }, [
      [0, 'a1'],
      [5, 'b1'],
      [15, 'a2'],
      [36, 'a3'],
    ])
    expect(result).to.include({ starts: 'b1@25 a2@35 a3@56', outcomes: 'a2 b1 a2 a3' })
    expect(result.stages.filter((stage) => / a[12]/.test(stage))).to.deep.equal(['pending a1', 'fulfilled a2'])
  })

  it('throttle runs the first call at once, and merges the others until its time is up', async () => {
    const result = await timeline({ throttle: 20 }, [
      [0, 'a'],
      [5, 'b'],
      [15, 'c'],
      [25, 'd'],
      [61, 'e'],
    ])
    expect(result).to.include({ starts: 'a@0 c@20 d@40 e@61', outcomes: 'a c c d e' })
  })

  it('throttle still runs its time when the held call is cancelled', async () => {
    const { store, run } = thunkStore({ throttle: 20 }, () => clock.now)
    await run()
    void run()
    store.cancel()
    const time = run()
    await clock.runAllAsync()
    expect(await time).to.equal(20)
  })

  it('waits as long as a timer can for a retry delay that has grown past that', async () => {
    const { run } = thunkStore({ retries: 1, retryDelay: () => Infinity }, () => clock.now || Promise.reject(1))
    const time = run()
    await clock.runAllAsync()
    expect(await time).to.equal(2 ** 31 - 1)
  })

  it('latest with debounce cancels the running call as soon as another is made', async () => {
    const result = await timeline({ concurrency: 'latest', debounce: 20 }, [
      [0, 'a'],
      [25, 'b'],
      [30, 'c'],
    ])
    expect(result).to.include({ starts: 'a@20 c@50', outcomes: 'AbortError c c' })
  })

  it('merges a call that is made in answer to the /pending of a debounced run', async () => {
    const { store, run } = thunkStore({ debounce: 5 }, (_, name) => name)
    const calls: unknown[] = []
    store.observe(
      () => store.status().pending,
      (pending) => pending && calls.push(run('answer')),
    )
    calls.push(run('first'))
    await clock.runAllAsync()
    expect(await Promise.all(calls)).to.deep.equal(['answer', 'answer'])
  })

  it('timeout aborts each attempt with a TimeoutError, which is a failure', async () => {
    const signals: AbortSignal[] = []
    const { store, run, errors } = thunkStore(
      { timeout: 10, retries: 1 },
      (self) => (signals.push(self.task.signal), after(99)),
    )
    const outcome = run().catch((error) => [error, clock.now])
    await clock.runAllAsync()
    const [error, time] = await outcome
    expect([error.name, error.code, time]).to.deep.equal(['TimeoutError', 'timeout', 20])
    expect(signals.map((signal) => signal.reason.name)).to.deep.equal(['TimeoutError', 'TimeoutError'])
    expect([store.status(run).error, errors[0].error]).to.have.ordered.members([error, error])
  })

  for (const [retryDelay, times] of [
    [undefined, [0, 0, 0]],
    [5, [0, 5, 10]],
    [(attempt) => attempt * 10, [0, 10, 30]],
  ]) {
    it(`retries at ${String(times)} for a delay of ${String(retryDelay)}, within one run`, async () => {
      const starts: number[] = []
      const { run, log } = thunkStore({ retries: 2, retryDelay }, () => Promise.reject(starts.push(clock.now)))
      const outcome = run().catch((error) => error)
      await clock.runAllAsync()
      expect([starts, await outcome, log.actions.length]).to.deep.equal([times, 3, 2])
    })
  }

  it('warns in development of a body that timed out and never read its task', async () => {
    const { run } = thunkStore({ timeout: 10 }, () => after(99))
    const warnings = await collectConsole('warn', () => (void run(), clock.runAllAsync()))
    expect(warnings).to.have.length(development ? 1 : 0)
  })

  it('loses neither error when the retry delay throws', async () => {
    const { run } = thunkStore({ retries: 1, retryDelay: () => JSON.parse('') }, () => Promise.reject(new RangeError()))
    const { errors } = await run().catch((error) => error)
    expect(errors.map((error) => error.name)).to.deep.equal(['RangeError', 'SyntaxError'])
  })

  it('retries no more after a success, and stops what a failed attempt left running', async () => {
    const signals: AbortSignal[] = []
    const { run, errors } = thunkStore({ retries: 5 }, async (self) =>
      signals.push(self.task.signal) < 2 ? JSON.parse('') : 'ok',
    )
    expect([await run(), signals.map((signal) => signal.aborted), errors]).to.deep.equal(['ok', [true, false], []])
  })

  it('leaves no timer when a run is cancelled while it waits', async () => {
    for (const options of [{ debounce: 50 }, { timeout: 50 }, { retries: 1, retryDelay: 50 }]) {
      const { store, run } = thunkStore(options, (self) =>
        self.task.wait(options.retries ? Promise.reject(1) : new Promise(() => {})),
      )
      void run()
      await clock.tickAsync(1)
      expect(clock.countTimers()).to.equal(1)
      store.cancel()
      expect(clock.countTimers()).to.equal(0)
    }
  })
})
