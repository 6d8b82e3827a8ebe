import assert from 'node:assert/strict'
import fc from 'fast-check'
import * as Immutable from 'immutable'
import { shallowEqual } from 'leafdux'
import { query } from 'leafdux/query'
import { seeded } from '../../support/properties.js'
import { range } from './collections.js'
import { entriesOf, exactSum, type Form, plainly } from './plain.js'

const SEED = 7

// Few values, so that ties, equal results and emptied groups are common.
const value = fc.oneof(
  fc.constantFrom(0, -0, 1, 2.5, Infinity, NaN, '', '1', 'a', true, false, null, undefined),
  fc.nat(2).map((time) => new Date(time)),
)
const amount = fc.oneof(
  { arbitrary: fc.constantFrom(0.1, 0.2, -0.3, 1, -7, 1e20, 2 ** 53 - 1), weight: 30 },
  { arbitrary: fc.constantFrom(NaN, Infinity, -Infinity, 1e308), weight: 1 },
)
const row = fc.record({ level: fc.nat(3), first: value, second: value, lane: value, amount })

const direction = fc.constantFrom<'asc' | 'desc'>('asc', 'desc')
const sortValue = fc.constantFrom(
  (it) => it.first,
  (it) => it.second,
  (it, parameter) => it.level % parameter,
)
const forms: fc.Arbitrary<Form> = fc.record({
  where: fc.constantFrom(undefined, (it, parameter) => it.level >= parameter),
  sorts: fc.array(fc.tuple(sortValue, direction), { maxLength: 3 }),
  groupBy: fc.constantFrom(
    undefined,
    (it) => it.lane,
    (it, parameter) => it.level > parameter,
  ),
  ending: fc.constantFrom('keys', 'rows', 'count', 'sum'),
})

function build({ where, sorts, groupBy, ending }: Form) {
  let steps: any = query(where)
  for (const sort of sorts) steps = steps.sortBy(...sort)
  if (groupBy) steps = steps.groupBy(groupBy)
  return ending === 'sum' ? steps.sum((it, parameter) => it.amount * parameter) : steps[ending]()
}

const mixedKey = (at: number) => [at, String(at), -at / 2][at % 3]
const keyed = (rows, keyAt: (at: number) => any = mixedKey) => rows.map((it, at) => [keyAt(at), it])
const immutableMap = (create) => ({
  of: (rows) => create(keyed(rows)),
  set: (rows, at, it) => rows.set(mixedKey(at), it),
  remove: (rows, at) => rows.delete(mixedKey(at)),
})

/** Edits share what they can with the collection before them, as an application's do. */
const kinds = {
  array: {
    of: (rows) => rows,
    set: (rows, at, it) => rows.toSpliced(at, 1, it),
    insert: (rows, at, it) => rows.toSpliced(at, 0, it),
    remove: (rows, at) => rows.toSpliced(at % rows.length, 1),
  },
  object: {
    of: (rows) => Object.fromEntries(keyed(rows, String)),
    set: (rows, at, it) => ({ ...rows, [at]: it }),
    remove: (rows, at) => Object.fromEntries(Object.entries(rows).filter(([key]) => key !== String(at))),
  },
  Map: {
    of: (rows) => new Map(keyed(rows)),
    set: (rows, at, it) => new Map(rows).set(mixedKey(at), it),
    remove: (rows, at) => new Map([...rows].filter(([key]) => key !== mixedKey(at))),
  },
  'Immutable Map': immutableMap(Immutable.Map),
  OrderedMap: immutableMap(Immutable.OrderedMap),
  List: {
    of: (rows) => Immutable.List(rows),
    set: (rows, at, it) => rows.set(Math.min(at, rows.size), it),
    insert: (rows, at, it) => (at % 4 ? rows.insert(at, it) : rows.unshift(it)),
    remove: (rows, at) => (at % 4 ? rows.delete(at) : rows.shift()),
  },
}

const place = fc.nat(80)
const edit = fc.record({
  type: fc.constantFrom('set', 'set', 'insert', 'remove'),
  at: place,
  it: fc.option(row, { nil: undefined, freq: 10 }),
})
const newParameter = fc.integer({ min: 1, max: 3 })
const step = fc.oneof(
  { arbitrary: fc.record({ edits: fc.array(edit, { maxLength: 2 }) }), weight: 8 },
  fc.record({ edits: fc.array(edit, { maxLength: 60, size: 'max' }) }),
  fc.record({ parameter: newParameter }),
  fc.record({ parameter: newParameter, edits: fc.array(edit, { maxLength: 4 }) }),
  fc.record({ backTo: fc.nat() }),
  fc.record({ kind: fc.constantFrom(...Object.values(kinds)) }),
  fc.record({ throwAt: place, it: row, throwWith: newParameter }),
)

/** Asserts that a result is the plain one, and that it is the earlier one wherever that was equal. */
function check(form: Form, result, last, rows, parameter) {
  assert.deepEqual(form.groupBy ? [...result] : result, plainly(form, rows, parameter))
  if (last === undefined) return
  if (!form.groupBy) return assert.equal(Object.is(result, last), shallowEqual(result, last))
  const kept = [...result].filter(([group, items]) => {
    const before = [...last].find(([other]) => isSameGroup(group, other))?.[1]
    assert.equal(Object.is(items, before), shallowEqual(items, before))
    return Object.is(items, before)
  })
  assert.equal(result === last, kept.length === result.size && kept.length === last.size)
}

const isSameGroup = (a, b) => (a instanceof Date && b instanceof Date ? +a === +b : Object.is(a, b))

const unreadable = {
  get level() {
    return assert.fail('unreadable')
  },
  get lane() {
    return assert.fail('unreadable')
  },
}

describe('a query equals the plain computation', () => {
  for (const [name, firstKind] of Object.entries<any>(kinds)) {
    const histories = (numRuns: number) => () => {
      const start = fc.array(row, { maxLength: 70, size: 'max' })
      const property = fc.property(
        forms,
        start,
        fc.array(step, { maxLength: 25, size: 'max' }),
        (form, first, steps) => {
          const run = build(form)
          const states = [{ kind: firstKind, rows: firstKind.of(first), parameter: 1 }]
          const lastFor = new Map()
          let last
          for (const next of [{}, ...steps] as any[]) {
            let { kind, rows, parameter } = states.at(next.backTo === undefined ? -1 : next.backTo % states.length)!
            if (next.kind) rows = (kind = next.kind).of(entriesOf(rows).map(([, it]) => it))
            for (const { type, at, it } of next.edits ?? []) rows = (kind[type] ?? kind.set)(rows, at, it)
            parameter = next.parameter ?? parameter
            if (next.throwAt !== undefined && (form.where || form.groupBy)) {
              const broken = kind.set(kind.set(rows, 0, next.it), next.throwAt, unreadable)
              assert.throws(() => run(broken, next.throwWith), /unreadable/)
              if (!lastFor.has(next.throwWith)) lastFor.set(next.throwWith, last)
            }
            states.push({ kind, rows, parameter })
            const result = run(rows, parameter)
            check(form, result, lastFor.has(parameter) ? lastFor.get(parameter) : last, rows, parameter)
            lastFor.set(parameter, (last = result))
          }
        },
      )
      fc.assert(property, seeded(SEED + numRuns, numRuns))
    }
    it(`through edits, parameters, errors and jumps back, from a first ${name}`, histories(30))
    it(`through many more of them, from a first ${name}`, histories(250))
  }

  it('while long lists grow and shrink in bursts, at one place or all over', () => {
    const burst = fc.record({
      from: fc.nat(1500),
      count: fc.nat(600),
      stride: fc.constantFrom(1, 7),
      grow: fc.boolean(),
    })
    const form: Form = { sorts: [[(rank) => rank, 'asc']], ending: 'keys' }
    const property = fc.property(fc.nat(1500), fc.array(burst, { minLength: 3, maxLength: 6 }), (size, bursts) => {
      const run = build(form)
      let rows = Immutable.Map(range(size).map((key) => [key, key]))
      let added = size
      for (const { from, count, stride, grow } of bursts) {
        for (const index of range(count)) {
          const rank = from + index * stride
          rows = grow ? rows.set(added++, stride === 1 ? from : rank) : rows.delete(rank)
          const result = run(rows, 1)
          if (index % 100 === 0 || index === count - 1) assert.deepEqual(result, plainly(form, rows, 1))
        }
      }
    })
    fc.assert(property, seeded(SEED, 25))
  })

  it('in a sum of any numbers, as they come and go', () => {
    const near = (exponent) => fc.integer().map((whole) => whole * 2 ** exponent)
    const number = fc.oneof(fc.double(), fc.maxSafeInteger(), near(-1074), near(-60), near(-20), near(992))
    const property = fc.property(fc.array(fc.tuple(fc.nat(4), number), { maxLength: 20 }), (edits) => {
      const sum = query<number>().sum((it) => it)
      const rows = new Map<number, number>()
      for (const [key, it] of edits) assert.equal(sum(rows.set(key, it)), exactSum([...rows.values()]))
    })
    fc.assert(property, seeded(SEED, 1000))
  })
})
