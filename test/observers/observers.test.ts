import { getEventListeners } from 'node:events'
import { expect } from 'chai'
import { ANY } from 'leafdux'
import { collectProcessEvents, expectMistake, thrownBy } from '../support/errors.js'
import { collectGarbage } from '../support/memory.js'
import { actionLog, record, storeOf } from '../support/stores.js'

function setUp(initial: unknown = 0, options = {}) {
  const errors: any[] = []
  return {
    ...storeOf(initial, { onError: (error, context) => errors.push({ error, ...context }), ...options }),
    errors,
  }
}

describe('an observer', () => {
  it('hears a change before the call returns, with its action, path and depth', () => {
    const { store, leaf } = setUp([1])
    const calls: unknown[] = []
    store.observe('leaf.0', (...args) => calls.push(args))
    leaf.set([2])
    expect(calls).to.deep.equal([
      [2, 1, { action: { type: 'leaf.set', payload: [[2]] }, path: ['leaf', 0], depth: 0, origin: 'local' }],
    ])
  })

  it('is called only when its value changed by Object.is', () => {
    const { store, leaf } = setUp({ n: NaN })
    const heard = record(store, 'leaf.n')
    for (const n of [NaN, 0, 0, -0]) leaf.set({ n })
    expect(heard.flat()).to.deep.equal([0, NaN, -0, 0])
  })

  it('with equals compares with the value that it last heard', () => {
    for (const target of ['leaf', (root) => root.leaf]) {
      const { store, leaf } = setUp()
      const heard = record(store, target, { equals: (a, b) => Math.abs(a - b) < 3 })
      for (let n = 1; n <= 7; n++) leaf.set(n)
      expect(heard.flat()).to.deep.equal([3, 0, 6, 3])
    }
  })

  it('with immediate is also called at the start, and is not re-entered by what it dispatches then', () => {
    const { store, leaf } = setUp()
    const events: unknown[] = []
    const listener = (next, previous, { action }) => {
      if (next === 0) leaf.set(1)
      events.push([next, previous, action?.type])
    }
    store.observe('leaf', listener, { immediate: true })
    expect(events).to.deep.equal([
      [0, undefined, undefined],
      [1, 0, 'leaf.set'],
    ])
    expect(record(store, 'missing', { immediate: true })).to.deep.equal([[undefined, undefined]])
  })

  it('stops when its signal is aborted, and leaves no listener on it', () => {
    const { store, leaf } = setUp()
    const controller = new AbortController()
    const { signal } = controller
    store.observe('leaf', () => expect.fail('stopped'), { signal })()
    expect(getEventListeners(signal, 'abort')).to.have.length(0)
    const heard = record(store, 'leaf', { signal })
    leaf.set(1)
    controller.abort()
    const late = record(store, 'leaf', { signal, immediate: true })
    leaf.set(2)
    expect([heard, late]).to.deep.equal([[[1, 0]], []])
  })

  it('can be a selector, which runs after every dispatch', () => {
    const { store, leaf } = setUp()
    let outside = 0
    const heard = record(store, (root) => Math.floor(root.leaf / 2) + outside)
    leaf.set(1)
    leaf.set(2)
    outside = 10
    store.dispatch({ type: 'changes nothing' })
    expect(heard.flat()).to.deep.equal([1, 0, 11, 1])
  })

  it('runs in the order in which it was added, whatever it observes', () => {
    const { store, leaf } = setUp({ a: 0, b: 0 })
    const order: number[] = []
    const targets = ['leaf.b', (root) => root.leaf.a, [], ['leaf', 'a'], 'leaf.b', 'leaf']
    targets.forEach((target, index) => store.observe(target, () => order.push(index)))
    leaf.set({ a: 1, b: 1 })
    expect(order).to.deep.equal([0, 1, 2, 3, 4, 5])
  })

  it('that dispatches changes the state at once, and everyone hears each commit in order', () => {
    const { store, leaf } = setUp()
    const events: string[] = []
    store.observe('leaf', (next, _, { depth }) => {
      if (next < 3) leaf.set(next + 1)
      events.push(`first ${next} at ${depth}, now ${leaf.state}`)
    })
    store.observe(
      (root) => root.leaf,
      (next) => events.push(`second ${next}`),
    )
    leaf.set(1)
    expect(events).to.deep.equal([
      'first 1 at 0, now 2',
      'second 1',
      'first 2 at 1, now 3',
      'second 2',
      'first 3 at 2, now 3',
      'second 3',
    ])
  })

  it('that was stopped is never called again, and one that was added hears only later commits', () => {
    const { store, leaf } = setUp()
    let added
    const stopFirst = store.observe('leaf', () => {
      stopFirst()
      stopSecond()
      leaf.set(2)
      added = record(store, 'leaf')
      leaf.set(3)
    })
    const stopSecond = store.observe('leaf', () => expect.fail('stopped'))
    leaf.set(1)
    expect(added).to.deep.equal([[3, 2]])
  })

  it('cannot take a chain of answers past a depth of 100', () => {
    const { store, leaf, errors } = setUp()
    store.observe('leaf', (next) => leaf.set(next + 1))
    leaf.set(1)
    expect([leaf.state, errors.map(({ error }) => error.code)]).to.deep.equal([101, ['observer-loop']])
  })

  it('cannot run away with another that also answers every commit', () => {
    const codes = new Set()
    const { store, leaf } = storeOf(0, { freeze: false, onError: (error: any) => codes.add(error.code) })
    for (let added = 0; added < 2; added++) store.observe('leaf', () => leaf.reduce((n) => n + 1))
    leaf.set(1)
    expect([...codes]).to.deep.equal(['observer-loop'])
  })

  it('that throws stops no other, and its error goes to onError instead of the caller', () => {
    const { store, leaf, errors } = setUp()
    const error = new Error('observer')
    const fail = () => {
      throw error
    }
    store.observe('leaf', fail)
    store.observe(
      (root) => root.leaf && fail(),
      () => {},
    )
    store.observe('leaf', () => {}, { equals: fail })
    const heard = record(store, 'leaf')
    leaf.set(1)
    const reported = { error, source: 'observer', action: { type: 'leaf.set', payload: [1] } }
    expect([leaf.state, heard, errors]).to.deep.equal([1, [[1, 0]], [reported, reported, reported]])
    store.observe('leaf', fail, { immediate: true })
    expect(errors[3]).to.deep.equal({ ...reported, action: undefined })
    expect(thrownBy(() => store.observe(fail, () => {}))).to.equal(error)
  })

  it('that throws is reported as uncaught when there is no onError, or that throws too', async () => {
    const throwing = (message) => () => {
      throw new Error(message)
    }
    const uncaught = await collectProcessEvents('uncaughtException', () => {
      for (const onError of [undefined, throwing('handler')]) {
        const { store, leaf } = storeOf(0, { onError })
        store.observe('leaf', throwing('observer'))
        leaf.set(1)
      }
    })
    expect(uncaught.map(String)).to.deep.equal(['Error: observer', 'Error: handler'])
  })

  it('is collected once stopped, with the trie nodes that only it needed', async () => {
    const { store, leaf } = setUp({})
    const staying = record(store, 'leaf.stays')
    const observeAndStop = (pathOf) => {
      const [key, listener] = [{}, () => {}]
      store.observe(pathOf(key), listener)()
      return [new WeakRef(key), new WeakRef(listener)]
    }
    // A node holds its key, so an object key is collected only if its node is.
    const references = [(key) => ['leaf', key], (key) => ['leaf', ANY, key, 'deep'], (key) => () => key].flatMap(
      observeAndStop,
    )
    await collectGarbage()
    expect(references.filter((reference) => reference.deref())).to.have.length(0)
    leaf.set({ stays: 1 })
    expect(staying).to.have.length(1)
  })

  it('leaves the memory flat after many come and go', async () => {
    const { store } = setUp({})
    const churn = (from) => {
      for (let id = from; id < from + 50_000; id++) store.observe(`leaf.${id}.row${id}`, () => {})()
    }
    churn(0)
    const before = await collectGarbage()
    churn(50_000)
    expect((await collectGarbage()) - before).to.be.below(500_000)
    expect(store.getState()).to.deep.equal({ leaf: {} })
  })
})

describe('a batch', () => {
  it('dispatches as usual, calls observers once at its end, and returns the result', () => {
    const log = actionLog()
    const { store, leaf } = setUp(0, { middleware: [log.middleware] })
    const calls: unknown[] = []
    store.observe('leaf', (next, previous, { action }) => calls.push([next, previous, action.payload]))
    const result = store.batch(() => {
      leaf.set(1)
      store.batch(() => leaf.set(2))
      return [leaf.state, log.actions.length, calls.length]
    })
    expect([result, calls]).to.deep.equal([[2, 2, 0], [[2, 0, [2]]]])
    expectMistake(() => store.batch(), 'bad-argument', 'batch')
  })

  it('calls observers also when it throws', () => {
    const { store, leaf } = setUp()
    const heard = record(store, 'leaf')
    expect(() => store.batch(() => [leaf.set(1), JSON.parse('')])).to.throw(SyntaxError)
    leaf.set(2)
    expect(heard.flat()).to.deep.equal([1, 0, 2, 1])
  })

  it('tells an observer that was added in it only what changed after that', () => {
    const { store, leaf } = setUp()
    const early = record(store, 'leaf')
    const [middle, last] = store.batch(() => [1, 0].map((value) => (leaf.set(value), record(store, 'leaf'))))
    expect([early, middle, last]).to.deep.equal([[], [[0, 1]], []])
  })
})

describe('select', () => {
  it('gives the present value, then each change, until it is unsubscribed', () => {
    const { store, leaf } = setUp()
    const values: unknown[] = []
    const subscriptions = [
      store.select('leaf').subscribe((value) => values.push(value)),
      store.select((root) => -root.leaf - 1).subscribe({ next: (value) => values.push(value) }),
      store.select().subscribe((root) => values.push(root)),
      store.select().subscribe({}),
    ]
    leaf.set(1)
    for (const subscription of subscriptions) subscription.unsubscribe()
    leaf.set(2)
    expect(values).to.deep.equal([0, -1, { leaf: 0 }, 1, -2, { leaf: 1 }])
  })

  it('is an interop Observable, as is the store', () => {
    const { store } = setUp()
    const key = Symbol.observable ?? '@@observable'
    const values: unknown[] = []
    for (const source of [store.select('leaf'), store]) source[key]().subscribe({ next: (value) => values.push(value) })
    expect(values).to.deep.equal([0, { leaf: 0 }])
  })
})
