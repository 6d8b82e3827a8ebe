import { expect } from 'chai'
import { ActionThunk, ObservableStore, Promised } from 'leafdux'
import { collectConsole, development, rejectionOf } from '../support/errors.js'
import { Counter } from '../support/stores.js'
import { outcomeOf, thunkStore } from '../support/thunks.js'
import { deferred, fakeTime, flush } from '../support/time.js'

const never = new Promise(() => {})

describe('this.task, after an await of wait,', () => {
  it("is the run's own, for a parent's method too", async () => {
    const signals: AbortSignal[] = []
    class Parent extends Counter {
      @ActionThunk() async load(_gate: Promise<void>) {
        signals.push(this.task.signal)
        this.add(await this.task.wait(1))
      }
    }
    class Child extends Parent {
      @ActionThunk() override async load(gate: Promise<void>) {
        signals.push(this.task.signal)
        await this.task.wait(gate)
        await super.load(gate)
      }
    }
    const { child } = new ObservableStore({ leaves: { child: Child } }).actions
    const gate = deferred()
    const runs = [child.load(gate.promise), child.load(gate.promise)]
    gate.resolve()
    await Promise.all(runs)
    expect(signals.map((signal) => signals.indexOf(signal))).to.deep.equal([0, 1, 0, 1])
    expect(child.state.count).to.equal(2)
  })

  it('works where the wait failed or was cancelled, and so does Promised', async () => {
    const { store, run } = thunkStore({}, async (self, promise) => {
      try {
        await self.task.wait(promise)
      } catch {
        seen.push(self.task.signal.aborted)
      }
      try {
        await self.task.wait(1)
      } catch {
        seen.push(self.task.signal.aborted)
      }
      return Promised(() => 'done')
    })
    const seen: boolean[] = []
    expect(await run(Promise.reject(new Error()))).to.equal('done')
    void run(never)
    store.cancel()
    await flush()
    expect(seen).to.deep.equal([false, true, true])
  })

  it('ends at the next plain await, and is not lent to other code', async () => {
    const gate = deferred()
    const { run, leaf } = thunkStore({}, async (self) => {
      await self.task.wait(gate.promise)
      await Promise.resolve()
      return self.task
    })
    const running = rejectionOf(run())
    gate.resolve()
    for (let tick = 0; tick < 10; tick++) {
      await Promise.resolve()
      expect(() => leaf['task']).to.throw('task-outside-thunk')
    }
    expect(await running).to.include({ code: 'task-outside-thunk' })
  })
})

describe('a run that ends the runs of its leaf', () => {
  const ways = {
    reset: (store) => store.reset(),
    unmount: (store) => store.unmount('leaf'),
    mount: (store) => store.mount('leaf', Counter),
  }
  for (const [name, end] of Object.entries(ways)) {
    for (const when of ['at its start', 'after a wait']) {
      it(`by ${name} ${when} goes on, while the others are cancelled`, async () => {
        const { store, run } = thunkStore({}, async (self, ends) => {
          const { wait } = self.task
          if (!ends) return wait(never)
          if (when === 'after a wait') await wait(1)
          end(store)
          return await wait('signed out')
        })
        expect(await Promise.all([run(false), run(true)].map(outcomeOf))).to.deep.equal(['AbortError', 'signed out'])
        expect(store.status().pending).to.equal(false)
      })
    }
  }

  for (const hear of ['observe', 'subscribe']) {
    it(`is cancelled too where the reset came from a listener given to ${hear}`, async () => {
      const { store, run, leaf } = thunkStore({}, async (self) => {
        self.add(await self.task.wait(1))
        return self.task.wait('went on')
      })
      const signOut = () => leaf.state.count === 1 && store.reset()
      if (hear === 'observe') store.observe('leaf', signOut)
      else store.subscribe(signOut)
      expect(await outcomeOf(run())).to.equal('AbortError')
    })
  }
})

describe('a stopped run that goes on to dispatch', () => {
  const warningsOf = async (work) => (await collectConsole('warn', work)).map(([text]) => text)
  const expectOne = (warnings) => {
    expect(warnings).to.have.length(development ? 1 : 0)
    if (development) expect(warnings[0]).to.match(/leaf\.run was stopped, but went on to dispatch/)
  }
  const readBody = async (self, body) => {
    await self.task.wait('response')
    self.add(await body)
  }

  const bodies = {
    'after a plain await': readBody,
    'in a function that it awaits': async (self, body) => [await readBody(self, body)],
    'in a function that it waits for': (self, body) => self.task.wait((async () => self.add(await body))()),
    'in a then': (self, body) => self.task.wait(1).then(() => body.then((n) => self.add(n))),
    'after swallowing the cancellation': async (self, body) => {
      try {
        await self.task.wait(body)
      } catch {}
      self.add(1)
    },
  }
  for (const [name, body] of Object.entries(bodies)) {
    it(`${name} is warned of in development, once, by name`, async () => {
      const { store, run } = thunkStore({}, body)
      expectOne(
        await warningsOf(async () => {
          const bodies = [deferred(), deferred()]
          for (const { promise } of bodies) void run(promise)
          await flush()
          store.reset()
          await flush()
          for (const { resolve } of bodies) resolve(1)
          await flush()
        }),
      )
    })
  }

  it('after a timeout is warned of too', async () => {
    const clock = fakeTime()
    try {
      const { run } = thunkStore({ timeout: 10 }, readBody)
      const body = deferred()
      void run(body.promise)
      await clock.tickAsync(20)
      expectOne(await warningsOf(() => (body.resolve(1), flush())))
    } finally {
      clock.uninstall()
    }
  })

  it('is not confused with its successor, or with other code', async () => {
    const { run, leaf } = thunkStore({ concurrency: 'latest' }, readBody)
    const warnings = await warningsOf(async () => {
      void run(never)
      await flush()
      await run(Promise.resolve(1))
      leaf.add(1)
    })
    expect([warnings, leaf.state.count]).to.deep.equal([[], 2])
  })
})
