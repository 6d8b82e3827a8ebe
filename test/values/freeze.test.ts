import { expect } from 'chai'
import { List, Map as ImmutableMap, Range, Record, Set as ImmutableSet } from 'immutable'
import { development } from '../support/errors.js'
import { storeOf } from '../support/stores.js'

const frozen = (initial, options = {}) => storeOf(initial, { freeze: true, ...options })

describe('freezing', () => {
  it('is on in development, unless the option says otherwise', () => {
    const isFrozen = (freeze) => Object.isFrozen(storeOf({ a: {} }, { freeze }).leaf.state.a)
    expect([undefined, true, false].map(isFrozen)).to.deep.equal([development, true, false])
  })

  it('reaches the root, and all that actions and loads put in it', () => {
    const { store, leaf } = frozen({ list: [] })
    leaf.command((draft) => draft.list.push(Object.freeze({ deep: [{}] })))
    store.load({ waiting: { deep: {} } })
    const root = store.getState()
    for (const value of [root, root.leaf.list, root.leaf.list[0].deep[0], root.waiting.deep]) expect(value).to.be.frozen
  })

  it('locks Maps, Sets and instances, and what is in them', () => {
    class Box {
      inner = {}
    }
    const { map, set, box } = frozen({ map: new Map([[1, {}]]), set: new Set([{}]), box: new Box() }).leaf.state
    for (const write of [() => map.set(2, 2), () => map.delete(1), () => set.add(1), () => set.clear()]) {
      expect(write).to.throw(TypeError, 'frozen')
    }
    for (const value of [map.get(1), ...set, box, box.inner]) expect(value).to.be.frozen
  })

  it('reaches plain data inside Immutable values, and leaves those working', () => {
    const inner = [{}, {}, {}, {}]
    const record = Record({
      a: inner[0],
      list: List([inner[1]]),
      members: ImmutableSet([inner[2]]),
      endless: Range(0, Infinity),
    })()
    const { leaf } = frozen(ImmutableMap({ record, list: List([1]) }))
    leaf.reduce((map) => map.set('later', inner[3]))
    for (const value of inner) expect(value).to.be.frozen
    expect(leaf.state.get('list').hashCode()).to.equal(List([1]).hashCode())
  })

  it('leaves built-ins and atomic instances alone', () => {
    class Moment {
      cache = {}
    }
    const { state } = frozen(
      { moment: new Moment(), date: new Date(), bytes: new Uint8Array(2) },
      { atomic: [Moment] },
    ).leaf
    for (const value of [state.moment, state.moment.cache, state.date, state.bytes]) expect(value).not.to.be.frozen
  })

  it('copes with cycles, and with any depth', () => {
    const cycle: any = { list: [] }
    cycle.list.push(cycle, List([cycle]))
    const innermost = {}
    let chain = innermost
    for (let depth = 0; depth < 50_000; depth++) chain = { chain }
    const { leaf } = frozen({ cycle })
    leaf.reduce((state) => ({ ...state, chain }))
    for (const value of [cycle, cycle.list, innermost]) expect(value).to.be.frozen
  })

  it('does not walk the holes of a sparse array', () => {
    const sparse = (item) => Object.assign([], { [2 ** 32 - 2]: item })
    const [first, second] = [{}, {}]
    frozen(sparse(first)).leaf.set(sparse(second))
    for (const value of [first, second]) expect(value).to.be.frozen
  })

  it('does not walk the holes of a sparse List', () => {
    const items = [{}, {}]
    frozen(null).leaf.set(List().set(1_000_000_000, items[0]).set(12_345, items[1]))
    for (const value of items) expect(value).to.be.frozen
  })

  it('does not look again at what has not changed', () => {
    let looks = 0
    const row = () => new Proxy({}, { getPrototypeOf: (target) => (looks++, Reflect.getPrototypeOf(target)) })
    const rows = Array.from({ length: 100 }, row)
    const { leaf } = frozen({ rows, map: ImmutableMap(rows.entries()) })
    looks = 0
    leaf.reduce((state) => ({ rows: [null, ...state.rows, {}], map: state.map.set(-1, {}) }))
    expect(looks).to.equal(0)
  })
})
