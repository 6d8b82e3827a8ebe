import { expect } from 'chai'
import { is, List, Map as ImmutableMap, OrderedMap, Record, Set as ImmutableSet } from 'immutable'
import { ObservableStore } from 'leafdux'
import { collectConsole, development, expectMistake } from '../support/errors.js'
import { scriptable, storeOf } from '../support/stores.js'

class Address extends Record({ city: 'none', zip: 0 }) {}
class User extends Record({
  name: 'nobody',
  address: new Address(),
  tags: List<string>(),
  roles: ImmutableSet<string>(),
  places: OrderedMap({ home: new Address() }),
  settings: { theme: 'light', size: 1, since: new Date(0) },
}) {}

class Basket {
  owner = new User()
  counts = new Map([[1, 0]])
  seen = new Set<number>()
  note = 'none'
}

const loaded = (initial, state, options?) => {
  const { store, leaf } = storeOf(initial, options)
  store.load({ leaf: state })
  return leaf.state
}

describe('state from outside', () => {
  const ways = {
    preloaded: (initial, leaf) => storeOf(initial, { state: { leaf } as any }).leaf.state,
    loaded,
    waiting: (initial, leaf) =>
      new ObservableStore({ state: { leaf } as any }).mount('leaf', scriptable(initial)).getState().leaf,
    'given to the reducer': (initial, leaf) => storeOf(initial).store.reducer({ leaf }, { type: '@@INIT' }).leaf,
  }

  for (const [name, take] of Object.entries(ways)) {
    it(`is taken as it is where it has the leaf's class (${name})`, () => {
      for (const [initial, state] of [
        [User, new User({ name: 'a' })],
        [Basket, new Basket()],
        [{ a: 1 }, { b: 2 }],
        [User, null],
      ]) {
        expect(take(initial, state)).to.equal(state)
      }
    })

    it(`is revived field by field from JSON (${name})`, () => {
      const address = new Address({ city: 'Oslo' })
      const user = new User({
        address,
        tags: List(['a']),
        roles: ImmutableSet(['b']),
        places: OrderedMap({ home: address }),
      })
      const revived = take(User, JSON.parse(JSON.stringify(user)))
      expect(is(revived.delete('settings'), user)).to.equal(true)
      expect([revived, revived.address, revived.places.get('home')].map((value) => value.constructor)).to.eql([
        User,
        Address,
        Address,
      ])
      expect(revived.settings).to.deep.equal(user.settings)
    })
  }

  it('gets defaults for its missing fields, at any depth', () => {
    const basket = loaded(Basket, { owner: { address: { zip: 5 }, settings: { size: 2 } }, extra: true })
    expect(basket).to.be.instanceOf(Basket).and.include({ note: 'none', extra: true })
    expect(basket.owner.address.toObject()).to.deep.equal({ city: 'none', zip: 5 })
    expect(basket.owner.settings).to.include({ theme: 'light', size: 2 })
  })

  it('becomes a List, a Map or a Set, without the entries of the initial one', () => {
    expect(is(loaded(List([9]), [[1], 2]).map(String), List(['1', '2']))).to.equal(true)
    expect(is(loaded(ImmutableMap({ old: 1 }), { a: 2 }), ImmutableMap({ a: 2 }))).to.equal(true)
    const { counts, seen } = loaded(Basket, { counts: { 7: 2 }, seen: [3] })
    expect([counts, seen]).to.deep.equal([new Map([[7, 2]]), new Set([3])])
  })

  it('is refused where JSON has lost what the class needs, and nothing changes', () => {
    class Secret {
      #value = 1
      read = () => this.#value
    }
    expectMistake(() => loaded(Basket, { seen: {} }), 'cannot-revive', 'leaf.seen')
    expectMistake(() => loaded(User, { tags: { a: 1 } }), 'cannot-revive', 'leaf.tags')
    expectMistake(() => loaded(User, []), 'cannot-revive', 'leaf')
    expectMistake(() => loaded(User, '{ "name": "not parsed" }'), 'cannot-revive', 'leaf')
    expectMistake(() => loaded(Secret, {}, { atomic: [Secret] }), 'cannot-revive', 'leaf')
    const store = new ObservableStore({ state: { user: [] } as any })
    expectMistake(() => store.mount('user', scriptable(User)), 'cannot-revive', 'user')
    store.dispatch({ type: 'works' })
    expect([store.actions, store.getState()]).to.deep.equal([{}, { user: [] }])
  })

  it("may be any of the states that the leaf's own actions make, which are never revived", () => {
    for (const [initial, own] of [
      [new Date(0), 'never'],
      [new Date(0), '2020-01-01'],
      [new Map(), { error: 'x' }],
      [List(), [1]],
    ]) {
      const { store, leaf } = storeOf(initial)
      leaf.set(own)
      expect(() => leaf.reduce(() => JSON.parse(''))).to.throw(SyntaxError)
      store.mount('other', scriptable(0))
      store.reducer(undefined, { type: 'elsewhere' })
      store.actions.other.set(1)
      expect(leaf.state).to.equal(own)
      store.reset()
      store.load({ leaf: own })
      expect(leaf.state).to.equal(own)
    }
  })

  it('warns in development of a field that a Record cannot hold', async () => {
    const warnings = await collectConsole('warn', () => loaded(User, { address: { street: 'x' } }))
    expect(warnings.map(([text]) => text.includes('leaf.address.street'))).to.deep.equal(development ? [true] : [])
  })

  it('pollutes no prototype', async () => {
    const text = '{ "__proto__": { "polluted": 1 }, "constructor": { "prototype": { "polluted": 1 } } }'
    await collectConsole('warn', () => {
      for (const initial of [new Basket(), new User(), ImmutableMap(), new Map()]) {
        const state = loaded(initial, JSON.parse(text))
        expect(Object.getPrototypeOf(state)).to.equal(Object.getPrototypeOf(initial))
        expect([state.polluted, ({} as any).polluted]).to.deep.equal([undefined, undefined])
      }
    })
  })
})

describe('what is revived', () => {
  it('does not depend on what the leaf has held before', () => {
    const { store, leaf } = storeOf(new Map())
    const failure = { error: 'offline' }
    leaf.set(failure)
    store.load({ leaf: { a: 1 } })
    expect(leaf.state).to.deep.equal(new Map([['a', 1]]))
    // A state that an action made is not JSON, wherever it comes back from.
    expect(store.reducer({ leaf: failure }, { type: 'any' }).leaf).to.equal(failure)
  })
})
