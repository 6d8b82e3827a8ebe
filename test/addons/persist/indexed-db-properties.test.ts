import { expect } from 'chai'
import fc from 'fast-check'
import * as Immutable from 'immutable'
import { ANY } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { often, seeded } from '../../support/properties.js'
import { fakeTime, flush } from '../../support/time.js'
import { withIndexedDb } from './disk.js'
import { MemoryStorage, openValue } from './fixtures.js'

const codec = createCodec({ immutable: Immutable })

type Pairs = [string, unknown][]

/** Each kind of container, made from pairs. The lists take only the values. */
const valuesOf = (pairs: Pairs) => pairs.map(([, value]) => value)
const containers: ((pairs: Pairs) => unknown)[] = [
  (pairs) => Object.fromEntries(pairs),
  (pairs) => new Map(pairs),
  (pairs) => Immutable.Map(pairs),
  (pairs) => Immutable.OrderedMap(pairs),
  (pairs) => valuesOf(pairs),
  (pairs) => Immutable.List(valuesOf(pairs)),
]

/** A container's kind and its pairs, or `undefined` for anything else. */
function partsOf(value: any): [kind: number, pairs: Pairs] | undefined {
  const tests = [
    value?.constructor === Object,
    value instanceof Map,
    Immutable.Map.isMap(value),
    Immutable.OrderedMap.isOrderedMap(value),
    Array.isArray(value),
    Immutable.List.isList(value),
  ]
  const kind = tests.lastIndexOf(true)
  return kind < 0 ? undefined : [kind, kind === 0 ? Object.entries(value) : [...value.entries()]]
}

const key = fc.constantFrom('a', 'b', 'c', 'open', 'id')
const { value: anyValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(
      fc.nat(3),
      fc.constantFrom(null, NaN, 'text'),
      fc.nat(2).map((time) => new Date(time)),
      fc.array(fc.nat(3)).map((items) => new Set(items)),
    ),
    fc
      .tuple(fc.nat(5), fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }))
      .map(([kind, pairs]) => containers[kind]!(pairs as Pairs)),
  ),
}))
const edit = fc.record({
  path: fc.array(fc.nat(4), { maxLength: 3 }),
  how: fc.constantFrom('add', 'add', 'replace', 'delete', 'move'),
  key,
  value: anyValue,
})

function edited(state: unknown, change: any, [step = 0, ...path] = change.path): unknown {
  const [kind, pairs] = partsOf(state) ?? []
  if (!pairs) return change.value
  const place = step % Math.max(pairs.length, 1)
  if (!pairs[place] || (path.length === 0 && change.how === 'add')) pairs.push([change.key, change.value])
  else if (path.length > 0) pairs[place] = [pairs[place][0], edited(pairs[place][1], change, path)]
  else if (change.how === 'replace') pairs[place] = [pairs[place][0], change.value]
  else pairs.push(...pairs.splice(place, 1).filter(() => change.how === 'move'))
  return containers[kind!]!(pairs)
}

/** Plain data that is equal just where two states are, in their types and in any order that they have. */
function spelled(value: unknown): unknown {
  const [kind, pairs] = partsOf(value) ?? []
  if (!pairs) return value instanceof Set ? ['Set', ...value] : value
  if (kind === 2) pairs.sort(([a], [b]) => a.localeCompare(b))
  return [kind, pairs.map(([name, inner]) => [name, spelled(inner)])]
}

describe('indexedDbStorage: properties', () => {
  const disk = withIndexedDb()
  let clock: ReturnType<typeof fakeTime>
  beforeEach(() => void (clock = fakeTime()))
  afterEach(() => clock.uninstall())
  const seed = 13

  it('loads from its diffs what one whole save of the last state loads, in a tab that follows and in a new one', async () => {
    const leaves = fc.constantFrom(
      {},
      {
        exclude: [
          [ANY, 'open'],
          ['b', ANY, 'c'],
        ],
      },
    )
    const steps = fc.array(
      fc.record({ edit, then: fc.constantFrom('save', 'save', 'save', 'hear', 'restart', 'go on') }),
      { minLength: 5, maxLength: 30 },
    )
    let patches = 0
    const property = fc.asyncProperty(fc.nat(5), leaves, steps, async (kind, leaf, schedule) => {
      disk.reset()
      const start = async (storage: unknown = disk.connect().storage) => {
        const app = openValue(storage, containers[kind]!([]), leaf, { codec })
        await app.saved.ready
        return app
      }
      const follower = await start()
      let app = await start()
      for (const { edit: change, then } of schedule) {
        app.value.update((state) => edited(state, change))
        if (then === 'hear') await disk.settle(clock)
        else if (then !== 'go on') await app.saved.flush()
        if (then === 'restart') app = await app.saved.stop().then(() => start())
      }
      await disk.settle(clock)
      patches += (await disk.dump()).filter(([, text]) => String(text).includes('"patches"')).length

      const memory = new MemoryStorage()
      const whole = await start(memory)
      whole.value.set(app.value.state)
      await whole.saved.stop()
      const expected = spelled((await start(memory)).value.state)
      for (const { value, reports } of [follower, await start()])
        expect([spelled(value.state), reports]).to.deep.equal([expected, []])
    })
    await fc.assert(property, seeded(seed, 400))
    expect(patches).to.be.above(often(1000))
  })

  it('loses nothing that was flushed through crashes, upgrades, rollbacks and migrations that fail', async () => {
    const tab = fc.nat(1)
    const event = fc.oneof(
      { weight: 8, arbitrary: fc.record({ is: fc.constant('edit'), tab, size: fc.constantFrom(0, 0, 20_000) }) },
      {
        weight: 8,
        arbitrary: fc.record({ is: fc.constantFrom('turn', 'turn', 'turn', 'hear', 'settle', 'fail'), tab }),
      },
      {
        weight: 3,
        arbitrary: fc.record({
          is: fc.constant('restart'),
          tab,
          change: fc.constantFrom(0, 0, 1, 1, -1),
          migrates: fc.boolean(),
        }),
      },
    )
    const tally = new Map<string, number>()
    const property = fc.asyncProperty(fc.array(event, { minLength: 20, maxLength: 60 }), async (schedule: any[]) => {
      disk.reset()
      clock.reset()
      const start = (version: number, migrates: boolean) => {
        const connection = disk.connect()
        const migrate = async (state, from) => (migrates ? { [version]: state[from] } : expect.fail('on purpose'))
        return { connection, version, ...openValue(connection.storage, { [version]: [] }, { version, migrate }) }
      }
      const tabs = [start(0, true), start(0, true)]
      const flushed: number[] = []
      for (const [number, step] of schedule.entries()) {
        const { connection, version, value, saved, reports } = tabs[step.tab]!
        if (step.is === 'edit') {
          value.update((state) => ({ [version]: [...state[version], [number, 'x'.repeat(step.size)]] }))
          saved.flush().then(
            () => flushed.push(number),
            () => {},
          )
        } else if (step.is === 'turn') for (let turn = 0; turn < 10; turn++) await flush()
        else if (step.is === 'hear') connection.deliver()
        else if (step.is === 'settle') await disk.settle(clock)
        else if (step.is === 'fail') connection.failNextWrite()
        else {
          connection.close()
          for (const report of reports) tally.set(report, (tally.get(report) ?? 0) + 1)
          tabs[step.tab] = start(Math.max(0, version + step.change), step.migrates)
        }
      }
      await disk.settle(clock)
      const last = start(100, true)
      await disk.settle(clock)
      const kept = last.saved.kept.flatMap(({ text, version }) => (codec.parse(text) as object)[version!])
      const current = last.value.state[100].map(([number]) => number)
      expect([...current, ...kept.map(([number]) => number)]).to.include.members(flushed)
      expect(new Set(current).size).to.equal(current.length)
    })
    await fc.assert(property, seeded(seed, 300))
    for (const name of ['newer-version value', 'not-migrated value', 'write-failed'])
      expect(tally.get(name), name).to.be.above(often(10))
  })
})
