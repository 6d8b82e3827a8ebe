import { expect } from 'chai'
import { DefaultLeafReducer, ObservableStore } from 'leafdux/typedux'

const create = (...args: any[]) => ObservableStore.createObservableStore(...(args as []))

const clock = { leaf: () => 'clock', defaultState: () => 0, handle: (n, { type }) => (type === 'tick' ? n + 1 : n) }

class Tally {
  type = 'tally'
  count = 0
}

class TallyReducer extends DefaultLeafReducer {
  constructor() {
    super('tally', Tally)
  }

  handle(state, { type }) {
    return type === 'tick' ? { ...state, count: state.count + 1 } : state
  }
}

class Saved {
  type = 'saved'
  count = 0
  constructor(saved = {}) {
    Object.assign(this, saved)
  }
}

describe("leafdux/typedux's leaf reducers", () => {
  it('may set their state to null, from handle, init or a method', () => {
    const user = {
      leaf: () => 'user',
      defaultState: () => ({ name: 'Ada' }),
      init: () => null,
      handle: (_state, { type }) => (type === 'signOut' ? null : undefined),
      forget: () => null,
    }
    for (const message of [{ type: 'signOut' }, { type: '@INIT' }, { type: 'forget', args: [] }]) {
      const store = create([user])
      expect(store.getState().user).to.deep.equal({ name: 'Ada' })
      store.dispatch(message)
      store.dispatch({ type: 'other' })
      expect(store.getState().user, message.type).to.equal(null)
    }
  })

  it('keep what they write by spreading a class instance', () => {
    const store = create([new TallyReducer()])
    store.dispatch({ type: 'tick' })
    store.dispatch({ type: 'tick' })
    expect(store.getState().tally).to.deep.equal({ type: 'tally', count: 2 })
  })

  it('keep what a function of the root writes by spreading a class instance', () => {
    const tick = (root, { type }) =>
      type === 'tick' ? { ...root, tally: { ...root.tally, count: root.tally.count + 1 } } : root
    const store = create([new DefaultLeafReducer('tally', Tally), tick])
    for (const type of ['tick', 'tick', 'other']) store.dispatch({ type })
    expect(store.getState().tally).to.deep.equal({ type: 'tally', count: 2 })
  })

  it('keep a plain state that takes the place of null', () => {
    const user = {
      leaf: () => 'user',
      defaultState: () => null,
      handle: (state, { type, name }) => (type === 'signIn' ? { name } : state),
    }
    const store = create([user])
    store.dispatch({ type: 'signIn', name: 'Ada' })
    store.dispatch({ type: 'other' })
    expect(store.getState().user).to.deep.equal({ name: 'Ada' })
  })

  it('are stopped when an observer answers them without end', () => {
    const store = create([clock])
    let refusals = 0
    store.observe('clock', (count) => {
      if (count > 500) return
      try {
        store.dispatch({ type: 'tick' })
      } catch (error) {
        expect(error).to.include({ code: 'observer-loop' })
        refusals++
      }
    })
    store.rootReducer.onError = () => {}
    store.dispatch({ type: 'tick' })
    expect([store.getState().clock, refusals]).to.deep.equal([101, 1])
  })

  it('make their state anew from what another store wrote', () => {
    const earlier = create([new TallyReducer()])
    earlier.dispatch({ type: 'tick' })
    const store = create([new DefaultLeafReducer('tally', Saved)], null, null, earlier.getState())
    expect(store.getState().tally).to.be.instanceOf(Saved).and.include({ count: 1 })
  })

  it('make loaded state in the place of those that they replaced', () => {
    const store = create([new TallyReducer()])
    store.replaceReducers(new DefaultLeafReducer('tally', Saved))
    store.load({ tally: { count: 3 } })
    expect(store.getState().tally).to.be.instanceOf(Saved).and.include({ count: 3 })
  })
})
