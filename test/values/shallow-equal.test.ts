import { runInNewContext } from 'node:vm'
import { expect } from 'chai'
import * as Immutable from 'immutable'
import { shallowEqual } from 'leafdux'
import { record, storeOf } from '../support/stores.js'

const row = { id: 1 }
const tag = Symbol('tag')
class Point {
  x = 1
}
const mapOf = (fields) => new Map(Object.entries(fields))

describe('shallowEqual', () => {
  const equal = {
    'a value and itself': [row, row],
    'NaN and NaN': [NaN, NaN],
    'arrays of the same items': [Array.of<unknown>(row, NaN), Array.of<unknown>(row, NaN)],
    'objects of the same fields, in any order': [
      { a: row, b: NaN },
      { b: NaN, a: row },
    ],
    'an object and one with no prototype': [{ a: 1 }, Object.assign(Object.create(null), { a: 1 })],
    'an object and one of another realm': [{ a: 1 }, runInNewContext('({ a: 1 })')],
    'Maps of the same entries, in any order': [mapOf({ a: row, b: NaN }), mapOf({ b: NaN, a: row })],
    'Sets of the same members, in any order': [new Set([row, 1]), new Set([1, row])],
  }
  const unequal = {
    '0 and -0': [[0], [-0]],
    'null and an object': [null, {}],
    'arrays in another order': ['ab'.split(''), 'ba'.split('')],
    'an array and a longer one': [[1], [1, undefined]],
    'a hole and an item': [Array(1), [1]],
    'arrays of equal copies': [[row], [{ ...row }]],
    'objects of equal copies': [{ row }, { row: { ...row } }],
    'an object and one with a field more': [{}, { a: undefined }],
    'objects with other undefined fields': [{ a: undefined }, { b: undefined }],
    'objects that differ at a symbol': [{ [tag]: 1 }, { [tag]: 2 }],
    'Maps with other values': [mapOf({ a: 1 }), mapOf({ a: 2 })],
    'Maps with other undefined entries': [mapOf({ a: undefined }), mapOf({ b: undefined })],
    'a Map and a larger one': [mapOf({}), mapOf({ a: 1 })],
    'Sets of other members': [new Set([1]), new Set([2])],
    'a Set and a larger one': [new Set([1]), new Set([1, 2])],
    'an array and an object': [[], {}],
    'a Map and a Set': [new Map(), new Set()],
    'two Dates': [new Date(1), new Date(2)],
    'two instances of a class': [new Point(), new Point()],
    'two Immutable Lists': [Immutable.List([1]), Immutable.List([1])],
  }

  for (const [name, [a, b]] of Object.entries(equal)) {
    it(`holds for ${name}`, () => expect([shallowEqual(a, b), shallowEqual(b, a)]).to.deep.equal([true, true]))
  }
  for (const [name, [a, b]] of Object.entries(unequal)) {
    it(`fails for ${name}`, () => expect([shallowEqual(a, b), shallowEqual(b, a)]).to.deep.equal([false, false]))
  }

  it('spares an observer the new arrays of its selector', () => {
    const { store, leaf } = storeOf({ a: 1 })
    const heard = record(store, (state) => Object.keys(state.leaf), { equals: shallowEqual })
    leaf.set({ a: 2 })
    leaf.set({ b: 2 })
    expect(heard).to.deep.equal([[['b'], ['a']]])
  })
})
