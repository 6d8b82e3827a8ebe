import { expect } from 'chai'
import fc from 'fast-check'
import { List, Map as ImmutableMap, Record } from 'immutable'
import { ActionCommand, ActionFactory, ActionReducer, ObservableStore } from 'leafdux'
import { thrownBy } from '../support/errors.js'
import { seeded } from '../support/properties.js'
import { actionLog, Counter, record, scriptable } from '../support/stores.js'

describe('a commit', () => {
  function setUp() {
    const log = actionLog()
    const seen = (types: string[] = [], { type }) => (type.startsWith('@@') ? types : [...types, type])
    const leaves = { outer: scriptable({ n: 0 }), counter: Counter, map: scriptable(ImmutableMap()) }
    const store = new ObservableStore({ leaves, reducers: { seen }, middleware: [log.middleware] })
    return { store, log, heard: record(store, []), ...store.actions }
  }

  it('is one action to middleware and plain reducers, and one change to observers', () => {
    const { store, log, heard, outer, counter } = setUp()
    outer.command((draft) => {
      counter.add(2)
      counter.bump(3)
      draft.n = counter.state.count
    })
    expect(store.getState()).to.deep.include({ outer: { n: 5 }, counter: { count: 5 }, seen: ['outer.command'] })
    expect(log.types()).to.deep.equal(['outer.command'])
    expect(heard).to.have.length(1)
  })

  it("gives a reducer's updater the state after the actions that its body called", () => {
    class Twice extends Counter {
      @ActionReducer() bumpThenDouble() {
        this.bump(3)
        return ({ count }) => ({ count: count * 2 })
      }
    }
    const { c } = new ObservableStore({ leaves: { c: Twice } }).actions
    c.bumpThenDouble()
    expect(c.state.count).to.equal(6)
  })

  for (const handling of ['passed on', 'caught', 'replaced']) {
    it(`changes no leaf when a joined action throws and the error is ${handling}`, () => {
      const { store, heard, outer, counter, map } = setUp()
      const before = store.getState()
      const error = { not: 'an Error' }
      const thrown = thrownBy(() =>
        outer.command((draft) => {
          draft.n++
          counter.add()
          try {
            map.command((mutable) => {
              mutable.set('a', 1)
              throw error
            })
          } catch (caught) {
            if (handling !== 'caught') throw handling === 'replaced' ? new Error('other') : caught
          }
          counter.add()
        }),
      )
      expect(thrown).to.equal(error)
      expect(store.getState()).to.equal(before)
      expect([heard, map.state.size, counter.state.count]).to.deep.equal([[], 0, 0])
      counter.add()
      expect(store.getState()).to.deep.include({ outer: { n: 0 }, counter: { count: 1 } })
    })
  }

  it('changes no leaf when a listener or a plain reducer throws', () => {
    const error = new Error('no')
    class Objector extends Counter {
      @ActionCommand({ on: 'counter.add' }) object() {
        throw error
      }
    }
    const picky = (state = 0, { type }) => {
      if (type === 'counter.bump') throw error
      return state
    }
    const store = new ObservableStore({ leaves: { counter: Counter, objector: Objector }, reducers: { picky } })
    expect([thrownBy(store.actions.counter.add), thrownBy(store.actions.counter.bump)]).to.have.members([error, error])
    expect(store.getState().counter.count).to.equal(0)
  })

  it('keeps the root when its actions cancel out', () => {
    const store = new ObservableStore({ leaves: { outer: scriptable({}), n: scriptable(0) } })
    const { outer, n } = store.actions
    const before = store.getState()
    outer.command(() => [n.set(1), n.set(0)])
    expect(store.getState()).to.equal(before)
  })

  it("does not take in another store's actions", () => {
    const [one, two] = [setUp(), setUp()]
    thrownBy(() => one.outer.command(() => [two.counter.add(), JSON.parse('')]))
    expect([two.log.types(), two.counter.state.count, one.counter.state.count]).to.eql([['counter.add'], 1, 0])
  })
})

describe('any sequence of actions, some of which throw', () => {
  type Step = { leaf: string; method: string; value: number; steps: Step[]; fails: boolean; catches: boolean }

  const Totals = Record({ sum: 0, values: List<number>() })
  class Tally {
    counts = new Map<number, { n: number }>()
  }

  function leafOf(initial, write: (draft, value) => void, reduce: (state, value) => unknown) {
    class Leaf extends ActionFactory.of<any>(initial) {
      declare siblings: any
      @ActionCommand() command(step: Step) {
        write(this.draft, step.value)
        this.#nested(step)
        write(this.draft, step.value + 1)
      }
      @ActionReducer() reducer(step: Step) {
        this.#nested(step)
        return (state) => reduce(state, step.value)
      }
      @ActionCommand({ on: 'plain.reducer' }) heard() {
        write(this.draft, 0)
      }
      #nested({ steps, fails, catches }: Step) {
        for (const step of steps) {
          try {
            this.siblings[step.leaf][step.method](step)
          } catch (error) {
            if (!catches) throw error
          }
        }
        if (fails) throw new RangeError('planned')
      }
    }
    return Leaf
  }

  const leaves = {
    plain: leafOf(
      { rows: [{ n: 0 }], last: 0 },
      (draft, value) =>
        value % 3 ? (draft.rows[value % draft.rows.length].n += value) : draft.rows.unshift({ n: value }),
      (state, last) => ({ ...state, last }),
    ),
    record: leafOf(
      Totals,
      (draft, value) => draft.set('sum', draft.sum + value).update('values', (values) => values.push(value)),
      (state, value) => state.set('sum', value),
    ),
    tally: leafOf(
      Tally,
      ({ counts }, value) => (counts.has(value) ? counts.get(value).n++ : counts.set(value, { n: 1 })),
      (state, value) => ({ counts: new Map([...state.counts].filter(([key]) => key !== value)) }),
    ),
  }

  function createStore(middleware: any[] = []) {
    const store = new ObservableStore({ leaves, middleware })
    for (const factory of Object.values(store.actions)) factory.siblings = store.actions
    return store
  }

  const text = (root) => JSON.stringify(root, (_, value) => (value instanceof Map ? [...value] : value))
  const fails = (step: Step) => step.fails || step.steps.some(fails)

  const { step } = fc.letrec<{ step: Step }>((tie) => ({
    step: fc.record({
      leaf: fc.constantFrom(...Object.keys(leaves)),
      method: fc.constantFrom('command', 'reducer'),
      value: fc.nat(6),
      steps: fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(tie('step'), { maxLength: 2 })),
      fails: fc.nat(9).map((roll) => roll === 9),
      catches: fc.boolean(),
    }),
  }))

  it('gives the same state as replaying its log, and never alters an earlier state', () => {
    const property = fc.property(fc.array(step, { maxLength: 15 }), (steps) => {
      const log = actionLog()
      const store = createStore([log.middleware])
      const history = [[store.getState(), text(store.getState())]]
      for (const next of steps) {
        const before = store.getState()
        const call = () => store.actions[next.leaf][next.method](next)
        if (fails(next)) {
          expect(call).to.throw(RangeError)
          expect(store.getState()).to.equal(before)
        } else call()
        history.push([store.getState(), text(store.getState())])
      }

      const replica = createStore()
      let root = replica.getState()
      for (const action of JSON.parse(JSON.stringify(log.actions))) {
        try {
          replica.dispatch(action)
          // The pure reducer is given roots that are not the store's, between the store's own dispatches.
          root = store.reducer(root, action)
        } catch (error) {
          expect(error).to.be.instanceOf(RangeError)
        }
      }
      expect(text(replica.getState())).to.equal(text(store.getState())).and.equal(text(root))
      expect(store.getState().tally).to.be.instanceOf(Tally)
      for (const [state, written] of history) expect(text(state)).to.equal(written)
    })
    fc.assert(property, seeded(20261, 200))
  })
})
