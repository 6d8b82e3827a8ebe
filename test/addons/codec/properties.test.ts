import { expect } from 'chai'
import fc from 'fast-check'
import * as Immutable from 'immutable'
import { LeafduxError } from 'leafdux'
import { collectConsole } from '../../support/errors.js'
import { seeded } from '../../support/properties.js'
import { Admin, codec, everyKind, expectSame, Money, Todo, UserRecord } from './every-kind.js'

const seed = 8
const key = fc.oneof(fc.string({ maxLength: 3 }), fc.constantFrom('constructor', 'length', 'size', 'then', '0'))

const { value: supported } = fc.letrec<{ value: unknown }>((tie) => {
  const items = fc.array(tie('value'), { maxLength: 4 })
  const entries = fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 3 })
  const fields = fc.dictionary(key, tie('value'), { maxKeys: 4 })
  const user = fc.record({ name: tie('value'), tags: tie('value') }, { noNullPrototype: true })
  const leaf = fc.oneof(
    fc.constantFrom(null, undefined, true, -0, NaN),
    fc.double(),
    fc.bigInt(),
    fc.string({ unit: 'binary' }),
    fc.date(),
    fc.float64Array({ maxLength: 3 }),
  )
  return {
    value: fc.oneof(
      { maxDepth: 4, depthSize: 'medium' },
      leaf,
      items,
      fields,
      user.map((values) => UserRecord(values)),
      user.map((values) => new Admin(values)),
      fc.sparseArray(tie('value'), { maxLength: 50, maxNumElements: 3 }),
      fields.map((values) => new Todo(values)),
      tie('value').map((inner) => new Money(inner as number)),
      tie('value').map((shared) => [shared, { shared }]),
      fields.map((values) => ((todo: any) => Object.assign(todo, { self: [todo] }))(new Todo(values))),
      entries.map((pairs) => new Map(pairs)),
      items.map((all) => new Set(all)),
      ...[Immutable.List, Immutable.Stack].map((make: any) => items.map((all) => make(all))),
      // Immutable compares and hashes by valueOf(), which an object without a prototype lacks.
      ...[Immutable.Set, Immutable.OrderedSet].map((make: any) =>
        fc.array(leaf, { maxLength: 4 }).map((all) => make(all)),
      ),
      ...[Immutable.Map, Immutable.OrderedMap].map((make: any) =>
        fc.array(fc.tuple(leaf, tie('value')), { maxLength: 4 }).map((pairs) => make(pairs)),
      ),
    ),
  }
})

/** Runs the function, and says whether it returned. Any error but one with these codes is thrown on. */
function succeeds(work: () => unknown, ...codes: string[]) {
  try {
    work()
    return true
  } catch (error) {
    if (!(error instanceof LeafduxError) || !codes.includes(error.code)) throw error
    expect(error.message).not.to.include('call stack')
    return false
  }
}

describe('codec: properties', () => {
  it('brings back every supported value equal and of the same classes, in text with no "<"', () => {
    const property = fc.property(supported, (value) => {
      const text = codec.stringify(value)
      expect(text).not.to.include('<')
      expectSame(codec.parse(text), value)
    })
    fc.assert(property, seeded(seed, 400))
  })

  it('brings back whatever else it accepts', () => {
    const anything = fc.anything({
      withBigInt: true,
      withBoxedValues: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withNullPrototype: true,
      withSparseArray: true,
      withTypedArray: true,
      key: fc.oneof({ arbitrary: key, weight: 20 }, fc.constant('__proto__')),
    })
    const outcomes = new Set<boolean>()
    const property = fc.property(anything, (value) => {
      let text = ''
      const accepted = succeeds(() => (text = codec.stringify(value)), 'cannot-encode')
      if (accepted) expectSame(codec.parse(text), value)
      outcomes.add(accepted)
    })
    fc.assert(property, seeded(seed, 400))
    expect(outcomes.size).to.equal(2)
  })

  it('keeps the order of large Immutable maps and sets', () => {
    const property = fc.property(
      fc.array(fc.oneof(fc.integer(), fc.string()), { minLength: 40, maxLength: 80 }),
      (keys) => {
        const pairs = keys.map((each, place) => [each, place] as [unknown, number])
        const value = [
          Immutable.Map(pairs),
          Immutable.OrderedMap(pairs),
          Immutable.Set(keys),
          Immutable.OrderedSet(keys),
        ]
        expectSame(codec.parse(codec.stringify(value)), value)
      },
    )
    fc.assert(property, seeded(seed, 30))
  })

  describe('damaged text', () => {
    const text = codec.stringify(everyKind())
    const parses = (damaged: string) =>
      succeeds(() => codec.parse(damaged), 'cannot-decode', 'unknown-class', 'too-deep')

    it('is refused wherever it is cut', () => {
      for (let length = 0; length < text.length; length++) expect(parses(text.slice(0, length))).to.equal(false)
    })

    // Most changes of a character only break the JSON. Changing a number redirects a reference or alters a length.
    const numbers = [...text.matchAll(/-?\d+/g)].map((match) => ({ at: match.index, length: match[0].length }))
    const edits = {
      characters: fc.record({ at: fc.nat(text.length), length: fc.nat(3), insert: fc.string({ maxLength: 2 }) }),
      numbers: fc
        .tuple(fc.constantFrom(...numbers), fc.oneof(fc.integer({ min: -8, max: 200 }), fc.constant(2 ** 32 - 2)))
        .map(([place, number]) => ({ ...place, insert: String(number) })),
    }
    for (const [name, edit] of Object.entries(edits)) {
      it(`gives a value or a clear error when ${name} are altered`, async () => {
        const outcomes = new Set<boolean>()
        const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (changes) => {
          const damaged = changes
            .toSorted((a, b) => b.at - a.at)
            .reduce((result, { at, length, insert }) => result.slice(0, at) + insert + result.slice(at + length), text)
          outcomes.add(parses(damaged))
        })
        await collectConsole('warn', () => fc.assert(property, seeded(seed, 3000)))
        expect(outcomes.size).to.equal(2)
      })
    }
  })
})
