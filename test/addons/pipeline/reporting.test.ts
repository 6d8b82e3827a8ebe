import { expect } from 'chai'
import { ActionRegister } from 'leafdux/pipeline'
import { collectConsole } from '../../support/errors.js'
import { after } from '../../support/time.js'
import { fails, useRegister } from './setup.js'

describe('what a pipeline reports', () => {
  const t = useRegister()
  const runSome = async () => {
    t.register.register('wait', (delay) => after(delay))
    t.register.register('wait', () => {})
    t.register.register('fail', fails('no'))
    for (const delay of [10, 20, 30]) void t.register.dispatch('wait', delay)
    void t.register.executePipeline('fail')
    await t.clock.runAllAsync()
  }

  it('counts and times runs, for all actions and for each', async () => {
    await runSome()
    const whole = { totalActions: 2, totalHandlers: 3, executionCount: 4, averageExecutionTime: 15, errorRate: 0.25 }
    expect([t.register.getStatistics(), t.register.getPerformanceMetrics()]).to.deep.equal([whole, whole])
    expect(t.register.getPerformanceMetrics('wait')).to.deep.equal({
      totalActions: 1,
      totalHandlers: 2,
      executionCount: 3,
      averageExecutionTime: 20,
      errorRate: 0,
    })
    expect(Object.values(t.register.getPerformanceMetrics('unknown'))).to.deep.equal([0, 0, 0, 0, 0])
  })

  it('forgets runs, but not handlers, at clearMetrics', async () => {
    await runSome()
    t.register.clearMetrics()
    expect(Object.values(t.register.getStatistics())).to.deep.equal([2, 3, 0, 0, 0])
    expect(t.register.getPerformanceMetrics('wait').executionCount).to.equal(0)
  })

  it('counts nothing with enableMetrics off', async () => {
    t.register.configure({ enableMetrics: false })
    await runSome()
    expect(t.register.getStatistics().executionCount).to.equal(0)
  })

  it('keeps the figures of a busy action while passing names come and go', async () => {
    for (let n = 0; n < 1500; n++) await Promise.all([t.register.dispatch('busy'), t.register.dispatch(`row/${n}`)])
    const countOf = (name) => t.register.getPerformanceMetrics(name).executionCount
    expect(['busy', 'row/0', 'row/1499', undefined].map(countOf)).to.deep.equal([1500, 0, 1, 3000])
  })

  it('tells onActionExecuted of each run until it is removed, though another callback throws', async () => {
    const heard: unknown[] = []
    const removeBroken = t.register.onActionExecuted(fails('broken'))
    const remove = t.register.onActionExecuted((...args) => heard.push(args))
    t.register.register('go', fails('no'))
    let result
    const logged = await collectConsole('error', async () => (result = await t.register.executePipeline('go', 1)))
    removeBroken()
    remove()
    await t.register.executePipeline('go', 2)
    expect(heard).to.deep.equal([[result, { name: 'go', payload: 1, metadata: {} }]])
    expect(logged.map((args) => args.at(-1))).to.deep.equal(['broken'])
  })

  it('traces runs only in debug mode, under the name of the register', async () => {
    const register = new ActionRegister({ name: 'shop' })
    register.register('pay', () => {}, { id: 'charge' })
    const lines = await collectConsole('debug', async () => {
      await register.dispatch('pay')
      for (const on of [true, false]) {
        register.setDebugMode(on)
        await register.dispatch('pay')
      }
    })
    expect(lines.flat()).to.deep.equal(['[leafdux] shop: pay runs charge', '[leafdux] shop: pay succeeded after 0 ms'])
  })
})
