import { expect } from 'chai'
import { List, Map as ImmutableMap, OrderedMap, Record } from 'immutable'
import { ANY } from 'leafdux'
import { expectMistake } from '../support/errors.js'
import { record, storeOf } from '../support/stores.js'

const numbers = (count) => Array.from({ length: count }, (_, index) => index)

describe('a path', () => {
  class Cart {
    price = 2
    get total() {
      if (this.price < 0) throw new RangeError('negative')
      return this.price * 3
    }
  }
  class Named extends Record({ name: 'a' }) {
    get loud() {
      return this.name.toUpperCase()
    }
  }
  const state = {
    array: [{ a: 1 }],
    map: new Map<unknown, string>([
      [1, 'number'],
      ['2', 'string'],
    ]),
    record: new Named(),
    immutable: ImmutableMap<unknown, unknown>([
      [3, List(['x', 'y'])],
      ['size', 'own'],
      [List([1]), 'by value'],
    ]),
    cart: new Cart(),
    set: new Set(['a']),
    text: 'abc',
    nothing: null,
  }
  const cases = [
    [['array', 0, 'a'], 1],
    [['array', '0', 'a'], 1],
    [['array', 'length'], 1],
    [['array', 'map'], undefined],
    [['map', 1], 'number'],
    [['map', '1'], undefined],
    [['map', 2], undefined],
    [['record', 'name'], 'a'],
    [['record', 'loud'], 'A'],
    [['immutable', 3, 1], 'y'],
    [['immutable', 3, -1], undefined],
    [['immutable', 'size'], 'own'],
    [['immutable', List([1])], 'by value'],
    [['cart', 'total'], 6],
    [['set', 'a'], undefined],
    [['text', 'length'], undefined],
    [['nothing', 'deeper', 'still'], undefined],
    [['constructor'], undefined],
    [['__proto__'], undefined],
    ['array.0.a', 1],
    ['map.1', 'number'],
    ['map.2', 'string'],
    ['map.01', undefined],
    ['immutable.3.0', 'x'],
  ] as const

  for (const [steps, value] of cases) {
    it(`${JSON.stringify(steps)} finds ${value}, for get and for observe`, () => {
      const path = typeof steps === 'string' ? `leaf.${steps}` : ['leaf', ...steps]
      const { store, leaf } = storeOf({})
      const heard = record(store, path)
      const before = store.getState()
      leaf.set(state)
      expect([store.get(path), store.get(path, before)]).to.deep.equal([value, undefined])
      expect(heard).to.deep.equal(value === undefined ? [] : [[value, undefined]])
    })
  }

  it('steps into JSON that has the brand of an Immutable Map as into any object', () => {
    const { store } = storeOf({ '@@__IMMUTABLE_MAP__@@': true, a: 1 })
    expect([store.get('leaf.a'), store.get('leaf.b')]).to.deep.equal([1, undefined])
  })

  it('is the root when it is empty', () => {
    const { store, leaf } = storeOf(1)
    const heard = record(store, [])
    leaf.set(2)
    expect([heard, store.get([])]).to.deep.equal([[[{ leaf: 2 }, { leaf: 1 }]], { leaf: 2 }])
  })

  it('is not affected by later changes to the array that was given', () => {
    const { store, leaf } = storeOf({ a: 1, b: 1 })
    const path = ['leaf', 'a']
    const heard = record(store, path, { equals: Object.is })
    path[1] = 'b'
    leaf.set({ a: 2, b: 3 })
    expect(heard).to.deep.equal([[2, 1]])
  })

  it('is refused when it is no path', () => {
    const { store } = storeOf(1)
    for (const path of [undefined, 3, '', {}]) expectMistake(() => store.observe(path, () => {}), 'bad-path', 'observe')
    expectMistake(() => store.get(['leaf', ANY]), 'bad-path', 'get')
    expectMistake(() => store.observe('leaf'), 'bad-argument', 'observe')
    expectMistake(() => store.observe('leaf', () => {}, { imediate: true }), 'bad-option', 'imediate')
  })

  it('through a getter that throws stops no other observer', () => {
    const errors: unknown[] = []
    const { store, leaf } = storeOf(Cart, { onError: (error) => errors.push(error) })
    const [totals, prices] = [record(store, 'leaf.total'), record(store, 'leaf.price')]
    leaf.command((cart) => (cart.price = -1))
    expect([totals, prices, errors.map(String)]).to.deep.equal([[], [[-1, 2]], ['RangeError: negative']])
  })

  describe('with ANY', () => {
    function recordPaths(store, path, options?) {
      const heard: unknown[] = []
      store.observe(path, (next, previous, { path }) => heard.push([path.slice(1).join('/'), next, previous]), options)
      return heard
    }

    it('is heard once for each key whose value differs, a missing one being undefined', () => {
      const { store, leaf } = storeOf({ a: { n: 1 }, b: { n: 2 }, c: { n: 3 }, e: { n: 5 } })
      const heard = recordPaths(store, ['leaf', ANY, 'n'])
      leaf.set({ a: { n: 1, other: 1 }, b: { n: 9 }, d: { n: 4 }, e: undefined })
      expect(heard).to.have.deep.members([
        ['b/n', 9, 2],
        ['c/n', undefined, 3],
        ['d/n', 4, undefined],
        ['e/n', undefined, 5],
      ])
    })

    it('can stand at several steps, and at the root', () => {
      const { store, leaf } = storeOf(ImmutableMap({ a: List([1, 2]) }))
      const heard = recordPaths(store, [ANY, ANY, ANY])
      leaf.reduce((map) => map.setIn(['a', 1], 3).set('b', [4]))
      expect(heard).to.have.deep.members([
        ['a/1', 3, 2],
        ['b/0', 4, undefined],
      ])
    })

    it('takes immediate and equals for each key apart', () => {
      const { store, leaf } = storeOf([1, 10])
      const heard = recordPaths(store, ['leaf', ANY], { immediate: true, equals: (a, b) => Math.abs(a - b) < 5 })
      leaf.set([2, 20])
      expect(heard).to.deep.equal([
        ['0', 1, undefined],
        ['1', 10, undefined],
        ['1', 20, 10],
      ])
    })
  })

  describe('among many', () => {
    it('is not visited when its branch is unchanged', () => {
      let reads = 0
      const spy = new Proxy({}, { getPrototypeOf: () => (reads++, Object.prototype) })
      const { store, leaf } = storeOf({ quiet: spy, n: 0 }, { freeze: false })
      record(store, 'leaf.quiet.deep')
      leaf.reduce((state) => ({ ...state, n: 1 }))
      expect(reads).to.equal(0)
    })

    const collections = {
      Map: (count) => ImmutableMap(numbers(count).entries()),
      OrderedMap: (count) => OrderedMap(numbers(count).entries()),
      List: (count) => List(numbers(count)),
    }
    for (const [name, create] of Object.entries(collections)) {
      it(`in an Immutable ${name} is found without reading the other observed keys`, () => {
        const rows: any = create(5000)
        const { store, leaf } = storeOf(rows)
        const heard = numbers(5000).map((key) => record(store, key % 2 ? ['leaf', key] : `leaf.${key}`))
        const any = record(store, ['leaf', ANY])
        const next = rows.set(1234, 'a').set(77, 'b')

        const prototype = Object.getPrototypeOf(rows)
        const { get } = prototype
        let reads = 0
        prototype.get = function (...args) {
          reads++
          return get.apply(this, args)
        }
        try {
          leaf.set(next)
        } finally {
          prototype.get = get
        }
        expect([heard.flat(), any.length]).to.deep.equal([
          [
            ['b', 77],
            ['a', 1234],
          ],
          2,
        ])
        expect(reads).to.be.below(200)
      })
    }

    it('in a List of holes has the previous value that the List gave', () => {
      const holes = List().setSize(40)
      const { store, leaf } = storeOf(holes)
      const heard = numbers(40).map((index) => record(store, ['leaf', index]))
      leaf.set(holes.set(0, 1))
      expect(heard[0]).to.deep.equal([[1, holes.get(0)]])
    })

    it('is compared key by key in a Map whose nodes have an unknown shape', () => {
      const opaqueMap = (map) => ({
        __proto__: { '@@__IMMUTABLE_MAP__@@': true },
        get: (key) => map.get(key),
        toSeq: () => map.toSeq(),
      })
      const rows = ImmutableMap(numbers(50).entries())
      const { store, leaf } = storeOf(opaqueMap(rows))
      const heard = [...numbers(50), ANY].map((key) => record(store, ['leaf', key]))
      leaf.set(opaqueMap(rows.set(7, -1)))
      expect(heard.flat(2)).to.deep.equal([-1, 7, -1, 7])
    })
  })
})
