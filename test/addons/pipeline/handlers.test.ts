import { expect } from 'chai'
import { ActionRegister } from 'leafdux/pipeline'
import { expectMistake, rejectionOf } from '../../support/errors.js'
import { after } from '../../support/time.js'
import { fails, useRegister } from './setup.js'

describe('pipeline handlers', () => {
  const t = useRegister()

  it('run by priority, and ties in the order of registration', async () => {
    for (const [id, priority] of [
      ['a', 0],
      ['b', 5],
      ['c', undefined],
      ['d', -Infinity],
      ['e', 5],
      ['f', Infinity],
    ] as const) {
      t.register.register('go', () => id, { priority })
    }
    expect(await t.register.dispatch('go')).to.deep.equal(['f', 'b', 'e', 'a', 'c', 'd'])
  })

  it('start before dispatch returns, and get the very payload', () => {
    const payload = {}
    let got
    t.register.register('go', (given) => (got = given))
    void t.register.dispatch('go', payload)
    expect(got).to.equal(payload)
  })

  it('give no results for a name that has none, and keep an undefined result', async () => {
    expect(await t.register.dispatch('constructor')).to.deep.equal([])
    t.register.register('go', () => {})
    expect(await t.register.dispatch('go')).to.deep.equal([undefined])
  })

  it('are replaced in place by the same id, beyond the reach of the old remover', async () => {
    const removeOld = t.register.register('go', () => 'old', { id: 'x' })
    t.register.register('go', () => 'other')
    const removeNew = t.register.register('go', () => 'new', { id: 'x' })
    removeOld()
    expect(await t.register.dispatch('go')).to.deep.equal(['new', 'other'])
    removeNew()
    expect(await t.register.dispatch('go')).to.deep.equal(['other'])
  })

  it('are looked up at their turn, while those added during a run wait for the next', async () => {
    t.register.register('go', () => {
      t.register.unregister('go', 'removed')
      t.register.register('go', () => 'new', { id: 'replaced' })
      t.register.register('go', () => 'added')
      return 'first'
    })
    t.register.register('go', () => 'removed', { id: 'removed' })
    t.register.register('go', () => 'old', { id: 'replaced' })
    expect(await t.register.dispatch('go')).to.deep.equal(['first', 'new'])
  })

  it('can be listed and removed', () => {
    const { register } = t
    register.register('a', () => {}, { id: 'low', timeout: 5, metadata: { team: 'x' } })
    register.register('a', () => {}, { id: 'high', priority: 1, once: true })
    register.register('__proto__', () => {}, { id: 'odd' })
    expect(register.getHandlers('a')).to.deep.equal([
      { id: 'high', priority: 1, once: true, metadata: {} },
      { id: 'low', priority: 0, once: false, timeout: 5, metadata: { team: 'x' } },
    ])
    expect(Object.keys(register.dumpState().handlers)).to.deep.equal(['a', '__proto__'])
    expect([register.unregister('__proto__', 'odd'), register.unregister('a', 'odd')]).to.deep.equal([true, false])
    expect(register.getActionNames()).to.deep.equal(['a'])
    expect([register.hasAction('a'), register.hasAction('__proto__')]).to.deep.equal([true, false])
    expect(register.dumpState()).to.deep.equal({
      name: 'pipeline',
      handlers: { a: register.getHandlers('a') },
      settings: { defaultTimeout: undefined, maxConcurrentActions: Infinity, enableMetrics: true },
      running: 0,
      queued: 0,
    })
  })

  it('belong to one register', async () => {
    t.register.register('go', () => 1)
    expect(await new ActionRegister().dispatch('go')).to.deep.equal([])
  })

  describe('with a condition', () => {
    it('give it the payload, as earlier handlers have left it', async () => {
      t.register.register('go', (_, { modifyPayload }) => modifyPayload((n) => n * 10))
      t.register.register('go', (n) => n, { condition: (n) => n > 10 })
      expect(await t.register.dispatch('go', 1)).to.deep.equal([undefined])
      expect(await t.register.dispatch('go', 2)).to.deep.equal([undefined, 20])
    })

    it('fail when it throws', async () => {
      const error = new Error()
      t.register.register('go', () => {}, { condition: fails(error) })
      expect(await rejectionOf(t.register.dispatch('go'))).to.equal(error)
    })

    it('fail, and do not run, when it is async', async () => {
      t.register.register('go', () => {}, { condition: (async () => false) as any })
      const { errors, execution } = await t.register.executePipeline('go')
      expect(errors[0]).to.include({ code: 'async-condition' })
      expect(execution.handlersExecuted).to.equal(0)
    })
  })

  describe('with once', () => {
    it('are not used up by a run that skips them', async () => {
      t.register.register('go', (how, { abort }) => (how === 'abort' ? abort() : how === 'fail' && fails(how)()), {
        id: 'guard',
      })
      t.register.register('go', () => 'ran', { once: true, condition: (how) => how !== 'refuse' })
      for (const how of ['abort', 'fail', 'refuse']) await t.register.executePipeline('go', how)
      await t.register.executePipeline('go', 'pass', { filter: { handlerIds: ['guard'] } })
      await t.register.executePipeline('go', 'pass', { signal: AbortSignal.abort() })
      expect(await t.register.dispatch('go', 'pass')).to.deep.equal([false, 'ran'])
      expect(await t.register.dispatch('go', 'pass')).to.deep.equal([false])
    })

    it('run once though two runs overlap', async () => {
      t.register.register('go', () => after(5, 'first'))
      t.register.register('go', () => after(5, 'once'), { once: true })
      const both = Promise.all([t.register.dispatch('go'), t.register.dispatch('go')])
      await t.clock.runAllAsync()
      expect(await both).to.deep.equal([['first', 'once'], ['first']])
    })

    it('keep their retries, and are used up by failing', async () => {
      let attempts = 0
      t.register.register('go', () => fails(++attempts)(), { once: true, retries: 2 })
      expect(await rejectionOf(t.register.dispatch('go'))).to.equal(3)
      expect(t.register.hasAction('go')).to.equal(false)
    })
  })

  describe('under a filter', () => {
    const cases = [
      [{ handlerIds: ['c', 'a'] }, 'ac'],
      [{ handlerIds: [] }, ''],
      [{ priority: { min: 2 } }, 'ab'],
      [{ priority: { max: 2 } }, 'bc'],
      [{ priority: { min: 2, max: 2 } }, 'b'],
      [{ custom: ({ metadata }) => metadata.odd === true }, 'ac'],
      [{ handlerIds: ['a', 'b'], priority: { max: 2 } }, 'b'],
    ] as const
    for (const [filter, expected] of cases) {
      it(`run only if they pass ${JSON.stringify(filter, (_, part) => (typeof part === 'function' ? 'fn' : part))}`, async () => {
        for (const [id, priority] of Object.entries({ a: 3, b: 2, c: 1 })) {
          t.register.register('go', () => id, { id, priority, metadata: { odd: priority % 2 === 1 } })
        }
        expect((await t.register.dispatch('go', 0, { filter })).join('')).to.equal(expected)
      })
    }
  })

  describe('called through actions', () => {
    it('have one function for each name', async () => {
      t.register.register('double', (n) => n * 2)
      const { double } = t.register.actions
      expect(double).to.equal(t.register.actions.double)
      expect(await double(2)).to.deep.equal([4])
      expect((await t.register.actionsWithResult.double(3)).results).to.deep.equal([6])
    })

    it('are not dispatched by awaiting or serialising that object', async () => {
      const { actions } = t.register
      expect((await Promise.resolve(actions)) === actions).to.equal(true)
      expect(JSON.stringify(actions)).to.equal('{}')
      expect(t.register.dumpState().running).to.equal(0)
    })
  })
})

describe('pipeline input that makes no sense', () => {
  const t = useRegister()
  const title = (options) => JSON.stringify(options, (_, value) => (typeof value === 'number' ? String(value) : value))

  for (const options of [
    { id: '' },
    { id: 1 },
    { priority: NaN },
    { priority: '1' },
    { once: 1 },
    { condition: true },
    { timeout: 0 },
    { timeout: Infinity },
    { retries: -1 },
    { retries: 1.5 },
    { retryDelay: -1 },
    { metadata: [] },
    { debounce: 5 },
  ] as any[]) {
    it(`is refused by register: ${title(options)}`, () => {
      expectMistake(() => t.register.register('go', () => {}, options), 'bad-option', `go: ${Object.keys(options)[0]}`)
      expect(t.register.hasAction('go')).to.equal(false)
    })
  }

  for (const options of [
    { executionMode: 'fast' },
    { debounce: -1 },
    { throttle: NaN },
    { debounce: 1, throttle: 1 },
    { key: 'k' },
    { debounce: 1, key: {} },
    { timeout: -1 },
    { signal: {} },
    { abortOnError: 0 },
    { metadata: 'm' },
    { retries: 1 },
    { filter: [] },
    { filter: { ids: [] } },
    { filter: { handlerIds: 'a' } },
    { filter: { custom: 1 } },
    { filter: { priority: 1 } },
    { filter: { priority: { min: NaN } } },
    { filter: { priority: { min: 2, max: 1 } } },
  ] as any[]) {
    it(`is refused at the call by every calling style: ${title(options)}`, () => {
      const { register } = t
      expectMistake(() => register.dispatch('go', 0, options), 'bad-option', 'go')
      expectMistake(() => register.executePipeline('go', 0, options), 'bad-option', 'go')
      expectMistake(() => register.actions.go(0, options), 'bad-option', 'go')
      expectMistake(() => register.actionsWithResult.go(0, options), 'bad-option', 'go')
      expectMistake(() => register.createPipelineController('go', 0, options), 'bad-option', 'go')
    })
  }

  it('is refused by configure, which then changes nothing', () => {
    for (const bad of [{ defaultTimeout: 0 }, { maxConcurrentActions: 0 }, { maxConcurrentActions: 1.5 }, { max: 1 }]) {
      expectMistake(() => t.register.configure({ enableMetrics: false, ...bad }), 'bad-option', 'configure')
    }
    expect(t.register.dumpState().settings.enableMetrics).to.equal(true)
  })

  it('is refused as an argument', () => {
    const register = t.register as any
    expectMistake(() => new ActionRegister({ title: 'x' } as any), 'bad-option', 'title')
    expectMistake(() => register.createPipelineController('go', 0, { debounce: 5 }), 'bad-option', 'debounce')
    for (const call of [
      () => register.register('', () => {}),
      () => register.register('go'),
      () => register.register('go', () => {}, null),
      () => register.unregister('go', () => {}),
      () => register.dispatch({ type: 'go' }),
      () => register.dispatch('go', 0, null),
      () => register.onHandlerError(),
      () => register.setDebugMode(),
      () => register.attach({}),
      () => register.createPipelineController('go').modifyPayload(1),
    ]) {
      expectMistake(call, 'bad-argument')
    }
  })
})
