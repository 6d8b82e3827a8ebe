import { expect } from 'chai'
import { ActionCommand, ActionFactory, ActionThunk, Computed, ObservableStore, valueLeaf } from 'leafdux'
import { collectConsole, describeInDevelopment, expectMistake } from '../support/errors.js'
import { Counter, record } from '../support/stores.js'
import { deferred } from '../support/time.js'

/** A store with a getter for each formula, and the names of those that have run. */
function storeWith(formulas: Record<string, (store: any) => unknown>) {
  const runs: string[] = []
  const getterFor = (name) => {
    class Derived extends ActionFactory.of(null) {
      @Computed() get value() {
        runs.push(name)
        return formulas[name]!(store)
      }
    }
    return [name, Derived]
  }
  class Work extends ActionFactory.of({ a: 1, b: 1 }) {
    @ActionCommand() edit(body) {
      body(this.draft)
    }
    @ActionThunk() async load(promise) {
      await promise
    }
  }
  const store: any = new ObservableStore({
    leaves: {
      rate: valueLeaf(2),
      counter: Counter,
      work: Work,
      ...Object.fromEntries(Object.keys(formulas).map(getterFor)),
    },
    reducers: { ticks: (state = 0, action) => state + Number(action.type === 'tick') },
  })
  return { store, runs, ...store.actions }
}

describe('a computed value follows', () => {
  it('one path from store.get, and no other part of its leaf', () => {
    const { work, runs, a } = storeWith({ a: (store) => store.get('work.a') })
    a.value
    work.edit((draft) => draft.b++)
    expect([a.value, runs.length]).to.deep.equal([1, 1])
    work.edit((draft) => draft.a++)
    expect(a.value).to.equal(2)
  })

  it('the path as it was given, though its array is changed later', () => {
    const path = ['work', 'a']
    const { work, a } = storeWith({ a: (store) => store.get(path.length ? path : 'work.a') })
    a.value
    path.length = 0
    work.edit((draft) => draft.a++)
    expect(a.value).to.equal(2)
  })

  it("the root from getState, and so a plain reducer's state", () => {
    const { store, seen } = storeWith({ seen: (own) => own.getState().ticks })
    const heard = record(store, () => seen.value)
    store.dispatch({ type: 'tick' })
    expect(heard).to.deep.equal([[1, 0]])
  })

  it('both of those through the changes made so far in a command', () => {
    const { work, rate, both } = storeWith({ both: (store) => [store.get('work.a'), store.getState().rate] })
    const seen: unknown[] = [both.value]
    work.edit((draft) => {
      draft.a = 5
      seen.push(both.value)
      rate.set(7)
      seen.push(both.value)
    })
    expect(seen.join(' ')).to.equal('1,2 5,2 5,7')
  })

  it("a thunk's status, which changes while the root does not", async () => {
    const { store, work, busy } = storeWith({ busy: (own) => own.status(own.actions.work.load).pending })
    const heard = record(store, () => busy.value)
    const reply = deferred()
    const run = work.load(reply.promise)
    reply.resolve()
    await run
    expect(heard.map(([next]) => next)).to.deep.equal([true, false])
  })

  it('another store, also by way of a getter that has come to read it', () => {
    const other = new ObservableStore({ leaves: { rate: valueLeaf(1) } })
    const { rate, outer } = storeWith({
      inner: (store) => (store.get('rate') === 2 ? 1 : other.get('rate')),
      outer: (store) => store.actions.inner.value * 10,
    })
    outer.value
    rate.set(3)
    expect(outer.value).to.equal(10)
    other.actions.rate.set(4)
    expect(outer.value).to.equal(40)
  })

  it('what led to an error that it has caught, and nothing else', () => {
    const { rate, counter, runs, safe } = storeWith({
      risky: (store) => (store.get('rate') === 2 ? expect.fail('two') : 'fine'),
      safe(store) {
        try {
          return store.actions.risky.value
        } catch {
          return 'failed'
        }
      },
    })
    safe.value
    counter.add()
    expect([safe.value, runs]).to.deep.equal(['failed', ['safe', 'risky']])
    rate.set(3)
    expect(safe.value).to.equal('fine')
  })

  it('a peer that it did not find, once that is mounted', () => {
    class Optional extends ActionFactory.of(null) {
      @Computed() get count() {
        try {
          return this.peer(Counter).state.count
        } catch {
          return 'none'
        }
      }
    }
    const store = new ObservableStore({ leaves: { optional: Optional } })
    expect(store.actions.optional.count).to.equal('none')
    store.mount('counter', Counter)
    expect(store.actions.optional.count).to.equal(0)
  })
})

describe('a computed value does not run', () => {
  it('while the results that it read are unchanged', () => {
    const { store, work, runs, sorted } = storeWith({
      open: (own) => own.actions.work.state.a,
      sorted: (own) => [own.actions.open.value],
    })
    const heard = record(store, () => sorted.value)
    for (let edit = 0; edit < 10; edit++) work.edit((draft) => draft.b++)
    expect([heard, runs.filter((name) => name === 'sorted')]).to.deep.equal([[], ['sorted']])
  })

  it('twice for one root, while observers read an older root than their callbacks do', () => {
    const { store, rate, runs, boxed } = storeWith({ boxed: (own) => [own.actions.rate.state] })
    const heard: string[] = []
    for (let index = 0; index < 100; index++) {
      store.observe(
        () => boxed.value,
        ([next]) => {
          if (index === 0 && next === 3) rate.set(4)
          heard.push(`${next} ${boxed.value}`)
        },
      )
    }
    runs.length = 0
    rate.set(3)
    expect(runs).to.have.length(2)
    expect(heard).to.deep.equal([...Array(100).fill('3 4'), ...Array(100).fill('4 4')])
  })

  it('again for the state that it had before a command read it and failed', () => {
    const { work, a } = storeWith({ a: (store) => [store.get('work.a')] })
    const before = a.value
    expect(() => work.edit((draft) => (draft.a++, expect.fail(`${a.value}`)))).to.throw('2')
    expect(a.value).to.equal(before)
  })

  it('more than once for one read of a long chain that throws', () => {
    const links = Array.from({ length: 30 }, (_, at) => [`n${at + 1}`, (store) => store.actions[`n${at}`].value])
    const { store, rate, runs } = storeWith({
      n0: (own) => own.get('rate') || expect.fail('zero'),
      ...Object.fromEntries(links),
    })
    store.actions.n30.value
    rate.set(0)
    runs.length = 0
    expect(() => store.actions.n30.value).to.throw('zero')
    expect(runs).to.have.length(31)
  })
})

describe('computed values that read each other', () => {
  it('throw an error that names them, and work again once they do not', () => {
    const { rate, top } = storeWith({
      top: (store) => store.actions.a.value,
      a: (store) => store.actions.b.value,
      b: (store) => (store.get('rate') === 2 ? 'end' : store.actions.a.value),
    })
    top.value
    rate.set(3)
    expectMistake(() => top.value, 'computed-cycle', '(a.value → b.value → a.value)')
    rate.set(2)
    expect(top.value).to.equal('end')
  })

  it('are no cycle where they take turns', () => {
    const { rate, a, b } = storeWith({
      a: (store) => (store.get('rate') === 2 ? store.actions.b.value : 'a'),
      b: (store) => (store.get('rate') === 2 ? 'b' : store.actions.a.value),
    })
    expect(a.value).to.equal('b')
    rate.set(3)
    expect(b.value).to.equal('a')
  })

  it('are no cycle where one dispatches, and an observer reads it', () => {
    const { store, rate, lazy } = storeWith({
      lazy: (own) => (own.get('rate') === 3 && own.actions.rate.set(4), own.get('rate')),
    })
    rate.set(3)
    const heard: unknown[] = []
    store.observe('rate', () => heard.push(lazy.value))
    expect([lazy.value, heard]).to.deep.equal([4, [4]])
  })
})

describeInDevelopment("a field of a computed value's factory", () => {
  class Prices extends ActionFactory.of(10) {
    rate = 2
    unread = 0
    runs = 0
    #hidden = 1
    @Computed() get taxed() {
      this.runs++
      return this.state * this.rate * this.#hidden
    }
    @Computed() get doubled() {
      this.runs++
      return this.taxed * 2
    }
  }
  const open = () => new ObservableStore({ leaves: { prices: Prices } }).actions.prices

  it('draws one warning once it has been read and then assigned', async () => {
    const prices = open()
    const warnings = await collectConsole('warn', () => [prices.taxed, (prices.rate = 3), prices.taxed, prices.taxed])
    expect(warnings).to.have.length(1)
    expect(warnings[0]![0]).to.include('prices.taxed is computed from this.rate')
  })

  it('draws none if it was not read, or if the getter assigns it itself, and stays a plain field', async () => {
    const prices = open()
    const warnings = await collectConsole('warn', () => [prices.taxed, prices.unread++, prices.doubled, prices.taxed])
    expect(warnings).to.deep.equal([])
    expect(Object.getOwnPropertyDescriptor(prices, 'runs')).to.include({ value: 2, writable: true, enumerable: true })
  })
})
