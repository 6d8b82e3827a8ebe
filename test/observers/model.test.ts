// Holds the trie, with all of its fast paths, equal to a model that checks every path after every commit.
import { expect } from 'chai'
import fc from 'fast-check'
import { hash, List, Map as ImmutableMap, OrderedMap, Record } from 'immutable'
import { ANY } from 'leafdux'
import { often, seeded } from '../support/properties.js'
import { storeOf } from '../support/stores.js'

// 'Aa' and 'BB' hash alike, and so does any string that is made of the same number of them.
const colliding = ['AaAa', 'AaBB', 'BBAa', 'BBBB']
const fields = ['a', 'b', 'c']
const Row = Record({ a: 0, b: 0, c: 0 })
const range = (count) => Array.from({ length: count }, (_, index) => index)
const keyPool = [...range(70), ...fields, ...colliding, '1', '2', 1055, 1056]
const entriesOf = (size) => keyPool.slice(-size || Infinity).map((key, index) => [key, index] as [unknown, unknown])

const containers = {
  object: (size) => Object.fromEntries(entriesOf(size)),
  array: (size) => range(size),
  map: (size) => new Map(entriesOf(size)),
  record: () => Row(),
  immutable: (size) => ImmutableMap([...range(size).entries(), ...entriesOf(Math.min(size, 12))]),
  ordered: (size) => OrderedMap(entriesOf(size)),
  list: (size) => List(range(size)),
}

function read(value, key) {
  if (value instanceof Map || ImmutableMap.isMap(value) || Record.isRecord(value)) return (value as any).get(key)
  if (List.isList(value)) return /^\d+$/.test(key) ? value.get(Number(key)) : undefined
  return typeof value === 'object' && value !== null && Object.hasOwn(value, key) ? value[key] : undefined
}

function keys(value): unknown[] {
  if (Record.isRecord(value)) return fields
  return typeof value?.keys === 'function' ? [...value.keys()] : Object.keys(value ?? {})
}

/** A copy of the container with one edit. Sequences take the key as a position. */
function edit(container, { operation, key }, value) {
  const at = typeof key === 'number' ? key : 3
  if (Array.isArray(container) || List.isList(container)) {
    const list = List<unknown>(container)
    const edited = {
      set: () => list.set(at, value),
      remove: () => (at % 2 ? list.pop() : list.setSize(Math.min(at, list.size))),
      shift: () => list.slice(1 + (at % 40)),
      unshift: () => list.unshift(value),
      push: () => list.push(...range(1 + (at % 40)).fill(value)),
    }[operation]()
    return Array.isArray(container) ? edited.toArray() : edited
  }
  const removes = operation === 'remove' || operation === 'shift'
  if (Record.isRecord(container) || ImmutableMap.isMap(container)) {
    if (operation === 'shift' && !Record.isRecord(container)) return container.deleteAll(range(at))
    return removes ? (container as any).delete(key) : (container as any).set(key, value)
  }
  const entries = new Map<unknown, unknown>(container instanceof Map ? container : Object.entries(container))
  const name = container instanceof Map ? key : String(key)
  if (removes) entries.delete(name)
  else entries.set(name, value)
  return container instanceof Map ? entries : Object.fromEntries(entries)
}

const make = (value) => (typeof value === 'object' && value ? containers[value.kind](value.size) : value)

/** Edits the leaf's `rows`, or a container inside it, or replaces it with one of another kind. */
function apply({ rows }, change) {
  const value = make(change.value)
  if (change.where === 'whole') return { rows: value }
  if (typeof rows !== 'object' || !rows) return { rows: containers.immutable(20) }
  const inner = change.where === 'inner' && read(rows, change.outer)
  if (typeof inner !== 'object' || !inner) return { rows: edit(rows, change, value) }
  return { rows: edit(rows, { operation: 'set', key: change.outer }, edit(inner, change, value)) }
}

/** Each concrete path that the steps stand for in either value, with the two values there. */
function* expand(steps, dotted, previous, next, path: unknown[] = []) {
  if (steps.length === 0) return yield [path, next, previous]
  const [step, ...rest] = steps
  const held = (value) => keys(value).filter((key) => read(value, key) !== undefined)
  const found =
    step === ANY ? [...held(next), ...held(previous).filter((key) => read(next, key) === undefined)] : [step]
  for (const key of found) {
    const at = (value) => {
      if (!dotted || !/^\d+$/.test(key)) return read(value, key)
      return read(value, String(key)) === undefined ? read(value, Number(key)) : read(value, String(key))
    }
    yield* expand(rest, dotted, at(previous), at(next), [...path, key])
  }
}

/** The same interface as the real store's, in the plainest way. */
function createModel(initial, onError) {
  let root = { leaf: initial }
  let depth = 0
  const observers = new Set<any>()
  const queue: any[] = []
  let batch: Map<any, unknown> | undefined

  function announce(starts: Map<any, unknown>) {
    queue.push({ starts, next: root, at: depth })
    if (depth > 0) return
    for (let commit; (commit = queue.shift());) {
      depth = commit.at + 1
      for (const [observer, start] of commit.starts) {
        for (const [path, next, previous] of expand(observer.steps, observer.dotted, start, commit.next)) {
          try {
            if (observers.has(observer) && !Object.is(next, previous))
              observer.listener(next, previous, { path, depth: commit.at })
          } catch (error) {
            onError(error)
          }
        }
      }
    }
    depth = 0
  }
  const starts = () => new Map([...observers].map((observer) => [observer, root]))

  return {
    reduce(updater) {
      const before = starts()
      root = { leaf: updater(root.leaf) }
      if (!batch) announce(before)
    },
    observe(steps, style, listener) {
      const observer = { steps, dotted: style === 'dotted', listener }
      observers.add(observer)
      batch?.set(observer, root)
      return () => observers.delete(observer)
    },
    batch(work) {
      const before = (batch = starts())
      work()
      batch = undefined
      announce(before)
    },
  }
}

function createReal(initial, onError) {
  const { store, leaf } = storeOf(initial, { onError })
  const targets = {
    array: (steps) => steps,
    dotted: (steps) => steps.join('.'),
    selector: (steps) => (root) => steps.reduce(read, root),
  }
  return {
    reduce: leaf.reduce,
    batch: store.batch,
    observe: (steps, style, listener) => store.observe(targets[style](steps), listener),
  }
}

/** Plays a scenario, and returns what was heard. */
function play(create, { initial, crowd, commands }, made: Map<unknown, Map<unknown, unknown>>) {
  const heard: any[] = []
  const stops: (() => void)[] = []
  const target = create({ rows: initial }, (error) => heard.push(['error', error]))
  // Both players get the very same states, so that what they hear can be compared by identity.
  const applyOnce = (state, change) => {
    const results = made.get(change) ?? made.set(change, new Map()).get(change)!
    return results.get(state.rows) ?? results.set(state.rows, apply(state, change)).get(state.rows)
  }

  function perform(command) {
    if (command.change) target.reduce((state) => applyOnce(state, command.change))
    else if (command.batch) target.batch(() => command.batch.forEach(perform))
    else if ('stop' in command) stops[command.stop % stops.length]?.()
    else if (command.fail) throw 'planned'
    else {
      const id = stops.length
      const wild = command.steps.includes(ANY)
      // The order of the keys under ANY is not fixed, so only other observers answer.
      const answers = wild ? [] : [...command.answers]
      const listener = (next, previous, { path, depth }) => {
        heard.push([id, depth, wild ? JSON.stringify(path) : '', next, previous])
        if (answers.length > 0) perform(answers.shift())
      }
      stops.push(target.observe(['leaf', 'rows', ...command.steps], wild ? 'array' : command.style, listener))
    }
  }

  if (crowd) for (const key of [...keyPool, 'length']) perform({ steps: [key], style: crowd, answers: [] })
  for (const command of commands) {
    const from = heard.length
    perform(command)
    for (let start = from, end; start < heard.length; start = end) {
      for (end = start + 1; heard[start][2] && heard[end]?.[0] === heard[start][0];) end++
      heard.splice(start, end - start, ...heard.slice(start, end).sort((a, b) => a[2].localeCompare(b[2])))
    }
  }
  return heard
}

const key = fc.oneof(fc.constantFrom(...keyPool), fc.constantFrom(0, 1, '1', 'a', ...colliding))
const container = fc.record({
  kind: fc.constantFrom(...Object.keys(containers)),
  size: fc.constantFrom(0, 3, 10, 32, 33, 70, 1056),
})
const change = fc.record({
  change: fc.record({
    where: fc.constantFrom(...range(6).map(() => 'outer'), 'inner', 'inner', 'whole'),
    operation: fc.constantFrom('set', 'set', 'set', 'remove', 'shift', 'unshift', 'push'),
    outer: fc.constantFrom(0, 1, 'a'),
    key,
    value: fc.oneof(fc.nat(3), fc.constantFrom(undefined, null, NaN, -0), container),
  }),
})
const stop = fc.record({ stop: fc.nat(200) })
const observer = (answer) =>
  fc.record({
    steps: fc.array(fc.oneof(key, fc.constant(ANY)), { maxLength: 2 }),
    style: fc.constantFrom('array', 'dotted', 'selector'),
    answers: fc.array(answer, { maxLength: 3 }),
  })
const batchOf = (...commands) => fc.record({ batch: fc.array(fc.oneof(...commands), { maxLength: 4 }) })
const answer = fc.oneof(change, stop, fc.constant({ fail: true }), observer(change), batchOf(change, observer(stop)))
const scenario = fc.record({
  initial: container.map(make),
  crowd: fc.constantFrom(undefined, 'array', 'array', 'dotted'),
  commands: fc.array(
    fc.oneof(change, change, change, stop, observer(answer), observer(answer), batchOf(change, observer(answer))),
    { minLength: 5, maxLength: 40, size: 'max' },
  ),
})

describe('what observers hear', () => {
  it('is tested with keys whose hashes collide', () => {
    expect(new Set(colliding.map(hash)).size).to.equal(1)
  })

  it('is what a model that checks every path gives', () => {
    let calls = 0
    const property = fc.property(scenario, (given) => {
      const made = new Map()
      const expected = play(createModel, given, made)
      const actual = play(createReal, given, made)
      calls += expected.length
      const differs = (call, index) => call.some((part, at) => !Object.is(part, actual[index]?.[at]))
      const first = expected.findIndex(differs)
      if (first >= 0)
        expect.fail(`call ${first} should be ${expected[first].map(String)}, but is ${actual[first]?.map(String)}`)
      expect(actual).to.have.length(expected.length)
    })
    fc.assert(property, seeded(20262, 300))
    expect(calls).to.be.above(often(10_000))
  })
})
