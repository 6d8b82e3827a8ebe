// Random recipes run three ways: through our draft, through Immer's, and as plain mutation of a deep copy.
import { types } from 'node:util'
import { expect } from 'chai'
import fc from 'fast-check'
import { enableMapSet, Immer } from 'immer'
import { seeded } from '../support/properties.js'
import { storeOf } from '../support/stores.js'

enableMapSet()
const immer = new Immer({ autoFreeze: false })

const isContainer = (value) => typeof value === 'object' && value !== null
const partsOf = (value): any[] =>
  value instanceof Map || value instanceof Set ? [...value.values()] : Object.values(value)

/** Plain data for a value, draft or not, that shows its order, and a cycle as a step back. */
function show(value, above: unknown[] = []) {
  if (!isContainer(value)) return value
  if (above.includes(value)) return `up ${above.length - above.indexOf(value)}`
  const entries =
    value instanceof Map
      ? [...value]
      : value instanceof Set || Array.isArray(value)
        ? [...value].map((item) => [0, item])
        : Object.entries(value)
  return [
    value instanceof Map ? 'map' : value instanceof Set ? 'set' : Array.isArray(value),
    entries.map(([key, item]) => [key, show(item, [...above, value])]),
  ]
}

function reachable(value) {
  const found = new Set([value])
  for (const each of found) for (const part of partsOf(each)) if (isContainer(part)) found.add(part)
  return found
}

const key = fc.constantFrom('a', 'b', 'c')
const tree = fc.letrec<{ value: unknown; container: unknown }>((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, fc.nat(5), tie('container')),
  container: fc.oneof(
    fc.array(tie('value'), { maxLength: 5 }),
    fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }).map((entries) => Object.fromEntries(entries)),
    fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }).map((entries) => new Map(entries)),
    fc.array(tie('value'), { maxLength: 3 }).map((items) => new Set(items)),
  ),
}))

const rank = (item) => (isContainer(item) ? partsOf(item).length : item)
function mark(item) {
  if (item?.constructor === Object) item.c = 9
}
const isOdd = (item) => rank(item) % 2 === 1
const reader = (name) => (list) => list[name]((item) => (mark(item), isOdd(item)))

const operations = {
  array: [
    (list, value) => list.push(value, 1),
    (list) => list.pop(),
    (list) => list.shift(),
    (list, value) => list.unshift(value),
    (list, value, { i, j }) => list.splice(i, j, value),
    (list, _, { i, j }) => list.splice(i, j),
    (list, _, { i }) => list.splice(i),
    (list) => list.reverse(),
    (list) => list.sort((a, b) => rank(a) - rank(b)),
    (list, value, { i }) => list.fill(value, i),
    (list, _, { i, j }) => list.copyWithin(i, j),
    (list, value, { i }) => (list[Math.min(Math.abs(i), list.length)] = value),
    (list, _, { i }) => (list.length = Math.min(Math.abs(i), list.length)),
    (list, value) => [list.indexOf(value), list.lastIndexOf(value), list.includes(value)],
    (list, value, { i, j }) => [
      list.slice(i, j),
      list.concat([value]),
      list.at(i),
      list.flat(0),
      list.toReversed(),
      list.toSpliced(i, 1),
      [...list.entries()],
    ],
    (list) =>
      list.reduce((sum, item) => (mark(item), sum + rank(item)), 0) +
      list.reduceRight((sum, item) => sum + rank(item), 0),
    ...'every filter find findIndex findLast findLastIndex flatMap forEach map some'.split(' ').map(reader),
  ],
  map: [
    (map, value, { key }) => map.set(key, value),
    (map, _, { key }) => map.delete(key),
    (map) => map.clear(),
    (map, _, { key }) => [map.has(key), map.get(key), map.size, [...map.keys()], [...map.entries()]],
    (map) => map.forEach(mark),
  ],
  set: [
    (set, value) => set.add(value),
    (set, value) => [set.has(value), set.delete(value)],
    (set, _, { i }) => set.delete([...set].at(i)),
    (set) => set.clear(),
    (set) => [set.size, [...set.keys()], [...set.entries()]],
    (set) => set.forEach(mark),
  ],
  object: [
    (object, value, { key }) => (object[key] = value),
    (object, _, { key }) => delete object[key],
    (object, value, { key }) => [key in object, Object.assign(object, { [key]: value }), { ...object }],
  ],
}

const path = fc.array(fc.nat(), { maxLength: 3 })
const step = fc.record({
  path,
  from: path,
  source: fc.constantFrom('fresh', 'fresh', 'shared', 'wrapped'),
  fresh: tree.value,
  operation: fc.nat(),
  key,
  i: fc.integer({ min: -3, max: 5 }),
  j: fc.integer({ min: -1, max: 3 }),
})

function follow(root, steps: number[]) {
  return steps.reduce((value, index) => {
    const parts = partsOf(value).filter(isContainer)
    return parts[index % parts.length] ?? value
  }, root)
}

/** Runs the recipe, and returns what each step gave and what the state then was. */
function perform(root, recipe, { cycles }, read = () => root) {
  return recipe.map((each) => {
    const target = follow(root, each.path)
    const other = follow(root, each.from)
    const isShared = each.source !== 'fresh' && (cycles || !reachable(other).has(target))
    const value = !isShared ? structuredClone(each.fresh) : each.source === 'wrapped' ? { a: [other] } : other
    const kind =
      target instanceof Map ? 'map' : target instanceof Set ? 'set' : Array.isArray(target) ? 'array' : 'object'
    const result = operations[kind][each.operation % operations[kind].length]!(target, value, each)
    return [show(result), show(read())]
  })
}

describe('a random recipe', () => {
  for (const cycles of [false, true]) {
    it(
      cycles ? 'that makes cycles ends as plain mutation does' : 'ends as it does in Immer and by plain mutation',
      () => {
        const property = fc.property(tree.container, fc.array(step, { maxLength: cycles ? 5 : 8 }), (given, recipe) => {
          const [initial, plain] = [structuredClone(given), structuredClone(given)]
          const contentsOf = (each) =>
            each instanceof Set ? [...each] : [...(each instanceof Map ? each : Object.entries(each))].flat()
          const originals = [...reachable(initial)]
          const copies = [...reachable(plain)].map((copy) => ({
            copy,
            contents: contentsOf(copy),
            below: reachable(copy),
          }))
          const touched = new Set()
          const expected = perform(plain, recipe, { cycles }, () => {
            for (const { copy, contents } of copies) {
              const now = contentsOf(copy)
              if (now.length !== contents.length || now.some((part, index) => part !== contents[index]))
                touched.add(copy)
            }
            return plain
          })

          const { leaf } = storeOf(initial)
          leaf.command((draft, self) =>
            expect(perform(draft, recipe, { cycles }, () => self.state)).to.deep.equal(expected),
          )
          expect(show(leaf.state)).to.deep.equal(show(plain))
          expect(show(initial)).to.deep.equal(show(given))
          const parts = reachable(leaf.state)
          expect([...parts].filter(types.isProxy)).to.deep.equal([])

          const left = reachable(plain)
          for (const [index, { copy, below }] of copies.entries()) {
            if (left.has(copy) && ![...below].some((each) => touched.has(each)))
              expect(parts.has(originals[index])).to.equal(true)
          }
          if (cycles) return
          const produced = immer.produce(structuredClone(given), (draft) => void perform(draft, recipe, { cycles }))
          expect(show(leaf.state)).to.deep.equal(show(produced))
        })
        fc.assert(property, seeded(6, 1500))
      },
    )
  }
})
