import { expect } from 'chai'
import fc from 'fast-check'
import { deltaOf, follow } from '../../src/changes/delta.js'
import { footprintOf, overlaps } from '../../src/changes/footprint.js'
import { seeded } from '../support/properties.js'
import { storeOf } from '../support/stores.js'
import { anyEdit, anyValue, edit, keyed, listed, show } from './values.js'

const many = Array.from({ length: 300 }, (_, id) => ({ id }))

/** Checks that the deltas between the versions lead from the last to the first and on again, and change none of them. */
function expectRoundTrip(versions, deltas) {
  const shown = versions.map(show)
  const copies = new Set()
  let value = deltas.reduceRight((later, delta) => follow(later, delta, 'before', copies), versions.at(-1))
  expect(JSON.stringify(show(value))).to.equal(JSON.stringify(shown[0]))
  deltas.forEach((delta, place) => {
    value = follow(value, delta, 'after')
    expect(JSON.stringify(show(value))).to.equal(JSON.stringify(shown[place + 1]))
  })
  expect(JSON.stringify(versions.map(show))).to.equal(JSON.stringify(shown))
}

describe('a delta', () => {
  for (const [kind, build] of Object.entries({ ...keyed, ...listed })) {
    it(`leads both ways between the versions of a large ${kind}, alone or inside another value`, () => {
      // The second is large only with the fields of its rows.
      const larges = [many, many.slice(0, 130)].map((rows) =>
        build(kind in keyed ? rows.map((row) => [`row ${row.id}`, row]) : rows),
      )
      const property = fc.property(
        fc.constantFrom(0, 1),
        fc.option(anyValue),
        fc.array(anyEdit, { maxLength: 5 }),
        (size, beside, edits) => {
          const large = larges[size]
          const versions = [beside === null ? large : { large, beside }]
          for (const change of edits) versions.push(edit(versions.at(-1), change))
          expectRoundTrip(
            versions,
            edits.map((_, place) => deltaOf(versions[place], versions[place + 1], [])),
          )
        },
      )
      fc.assert(property, seeded(7, kind === 'Map' ? 3 : 30))
    })
  }

  for (const kind of ['object', 'map']) {
    it(`keeps the order of a large ${kind} in which a command has deleted a key and added it again`, () => {
      const { leaf } = storeOf(keyed[kind](many.map((row) => [`row ${row.id}`, row])))
      const before = leaf.state
      leaf.command((draft) =>
        kind === 'map' ? draft.delete('row 0') && draft.set('row 0', 1) : delete draft['row 0'] && (draft['row 0'] = 1),
      )
      expectRoundTrip([before, leaf.state], [deltaOf(before, leaf.state, [])])
    })
  }
})

describe('two footprints', () => {
  const [a, b] = [
    { id: 'a', n: 0, m: 0 },
    { id: 'b', n: 0, m: 0 },
  ]
  const cases = {
    'one field of a row': [[a, b], [{ ...a, n: 1 }, b], [b, { ...a, n: 2 }], true],
    'two fields of a row': [[a, b], [{ ...a, n: 1 }, b], [{ ...a, m: 1 }, b], false],
    'a row, and its removal': [[a, b], [{ ...a, n: 1 }, b], [b], true],
    'a row, and an insertion before it': [[a], [{ ...a, n: 1 }], [b, a], false],
    'two cells': [[0, 0], [1, 0], [0, 1], false],
    'a cell, and an insertion before it': [[0, 0], [0, 1], [2, 0, 0], true],
    'a cell, and an append': [[0, 5], [1, 5], [0, 5, 2], false],
    'a key, and an equal copy of the whole': [{ a }, { a: 1 }, { a: { ...a } }, false],
  } as const
  for (const [name, [base, one, other, isOverlap]] of Object.entries(cases)) {
    it(`${isOverlap ? 'overlap' : 'do not overlap'} for ${name}`, () => {
      expect(overlaps(footprintOf(base, one, []), footprintOf(base, other, []))).to.equal(isOverlap)
    })
  }
})
