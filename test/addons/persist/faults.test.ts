import { expect } from 'chai'
import fc from 'fast-check'
import { ActionCommand, ActionFactory, ObservableStore } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { often, seeded } from '../../support/properties.js'
import { withoutStacks } from '../../support/stacks.js'
import { fakeTime, flush } from '../../support/time.js'
import { attach } from './fixtures.js'

// Two users, each with a store, share one storage. Every edit has a number of its own and adds it to one leaf, or to
// both of the user's leaves in one action. Both stores also write `common`, where the last writer wins.

const USERS = ['a', 'b'] as const
type User = (typeof USERS)[number]

/** Each version keeps its list under another name, so a state that missed its migration cannot pass for one that had it. */
const fieldOf = (version: number) => `edits${version}`

const factories: ReturnType<typeof factoriesOf>[] = []

function leavesFor(user: User, version: number) {
  const { Left, Right, Log } = (factories[version] ??= factoriesOf(version))
  return { [`${user}Left`]: Left, [`${user}Right`]: Right, common: Log }
}

function factoriesOf(version: number) {
  const field = fieldOf(version)
  class Log extends ActionFactory.of<Record<string, number[]>>({ [field]: [] }) {
    @ActionCommand()
    add(edit: number) {
      this.draft[field]!.push(edit)
    }
  }
  class Right extends Log {}
  class Left extends Log {
    @ActionCommand()
    addToBoth(edit: number) {
      this.add(edit)
      this.peer(Right).add(edit)
    }
  }
  return { Left, Right, Log }
}

const user = fc.constantFrom(...USERS)
const weighted = <T>(weight: number, arbitrary: fc.Arbitrary<T>) => ({ weight, arbitrary })
const event = fc.oneof(
  weighted(
    6,
    fc.record({ is: fc.constant('edit'), user, on: fc.constantFrom('Left', 'Right', 'both', 'both', 'common') }),
  ),
  weighted(4, fc.record({ is: fc.constant('flush'), user })),
  weighted(
    10,
    fc.record({
      is: fc.constant('answer'),
      how: fc.constantFrom('well', 'well', 'well', 'well', 'fails', 'lands and fails'),
    }),
  ),
  weighted(2, fc.record({ is: fc.constant('time') })),
  weighted(1, fc.record({ is: fc.constant('fail next'), user })),
  weighted(
    2,
    fc.record({
      is: fc.constant('restart'),
      user,
      lastWriteLands: fc.boolean(),
      sync: fc.boolean(),
      versionChange: fc.constantFrom(0, 0, 0, 1, 1, -1),
      migration: fc.constantFrom('sync', 'sync', 'slow', 'slow', 'throws', 'none'),
    }),
  ),
)

/** A storage call or a migration that has yet to answer. */
interface Call {
  run: Run
  isWrite: boolean
  answer(how: string): void
}

class World {
  text: string | null = null
  /** The text that was last checked against all that has been promised. */
  checked: string | null | undefined
  calls: Call[] = []
  lastEdit = 0
  /** The edits that went to both of a user's leaves, with the run that made each. */
  readonly pairs = new Map<number, Run>()
  /** For each leaf, the edits that a resolved flush() has covered. */
  readonly promised = new Map<string, Set<number>>()
  readonly tally: Record<string, number>
  readonly runs: Record<User, Run>

  constructor(tally: Record<string, number>, sync: boolean) {
    this.tally = tally
    this.runs = { a: new Run(this, 'a', 1, sync, 'sync'), b: new Run(this, 'b', 1, false, 'sync') }
  }

  count(name: string) {
    this.tally[name] = (this.tally[name] ?? 0) + 1
  }

  /** The stores take turns: while one is between its read and its write, the other's calls wait. */
  holder: Run | undefined

  answer(how: string) {
    const call = this.calls.find(({ run }) => run === this.holder) ?? this.calls[0]
    if (!call) return
    this.calls.splice(this.calls.indexOf(call), 1)
    this.holder = call.isWrite ? undefined : call.run
    call.answer(how)
  }

  get isMidTurn() {
    return this.calls.some(({ run, isWrite }) => isWrite && run === this.holder)
  }

  restart({ user: name, lastWriteLands, sync, versionChange, migration }) {
    const old = this.runs[name as User]
    old.alive = false
    const write = this.calls.find(({ run, isWrite }) => run === old && isWrite)
    if (write) this.count('restarts during a write')
    if (write && lastWriteLands) write.answer('well')
    this.calls = this.calls.filter(({ run }) => run !== old)
    this.runs[name as User] = new Run(this, name, Math.max(0, old.version + versionChange), sync, migration)
  }

  /** The edits in a leaf's record, and those in its kept text. */
  stored(leaf: string) {
    const { leaves = {}, kept = [] } = JSON.parse(this.text ?? '{}')
    const editsIn = ({ version, json, text }) => (json ?? parse(text))[fieldOf(version)] as number[]
    return {
      current: leaves[leaf] ? editsIn(leaves[leaf]) : [],
      kept: kept.filter((each) => each.leaf === leaf).flatMap(editsIn) as number[],
    }
  }

  check() {
    if (this.checked === this.text) return
    this.checked = this.text
    const pairs = [...this.pairs.keys()]
    for (const name of USERS) {
      const [left, right] = ['Left', 'Right'].map((side) => {
        const { current, kept } = this.stored(name + side)
        const all = new Set([...current, ...kept])
        const lost = [...(this.promised.get(name + side) ?? [])].filter((edit) => !all.has(edit))
        if (lost.length > 0) expect.fail(`${name}${side} has lost the flushed edits ${lost.join()}`)
        if (current.some((edit, place) => edit <= current[place - 1]!)) expect.fail(`edits repeat: ${current.join()}`)
        return pairs.filter((edit) => all.has(edit)).join()
      })
      if (left !== right) expect.fail(`half an action is saved: ${left} beside ${right}`)
    }
  }
}

const { parse } = createCodec()
let runCount = 0

/** One life of a user's application, from its start to its crash. */
class Run {
  alive = true
  failNext = false
  readonly world: World
  readonly user: User
  readonly version: number
  readonly store: any
  readonly saved: ReturnType<typeof attach>['saved']
  readonly reports: string[]
  readonly edits: [leaf: string, edit: number][] = []

  constructor(world: World, name: User, version: number, sync: boolean, migration: string) {
    this.world = world
    this.user = name
    this.version = version
    const leaves = leavesFor(name, version)
    this.store = new ObservableStore({ leaves })
    const call = (isWrite: boolean, work: () => unknown) => {
      if (!this.alive) return new Promise(() => {})
      // A synchronous storage cannot wait for its turn, so it is slow whenever it would have to.
      if (!sync || world.isMidTurn) return this.#slowly(isWrite, work)
      if (!this.failNext) return work()
      this.failNext = false
      throw new Error('out of order')
    }
    const storage = {
      // Each run stands for a process of its own, which shares no turns with the others.
      key: `run ${++runCount}`,
      getItem: () => call(false, () => world.text),
      setItem: (_, text) => call(true, () => (world.text = text)),
      removeItem: () => expect.fail('only clear() may remove'),
    }
    const convert = (state, from) => (world.count('migrations'), { [fieldOf(version)]: state[fieldOf(from)] })
    const migrate = {
      sync: convert,
      slow: (state, from) => new Promise((resolve) => setTimeout(() => resolve(convert(state, from)), 5)),
      throws: () => expect.fail('on purpose'),
    }[migration]
    const options = {
      [`${name}Left`]: { version, migrate },
      [`${name}Right`]: { version, migrate },
      common: { version, migrate },
    }
    ;({ saved: this.saved, reports: this.reports } = attach(this.store, storage, options))
  }

  edit(on: string) {
    const edit = ++this.world.lastEdit
    const { actions } = this.store
    if (on === 'common') return actions.common.add(edit)
    if (on === 'both') {
      this.world.pairs.set(edit, this)
      actions[`${this.user}Left`].addToBoth(edit)
    } else actions[this.user + on].add(edit)
    for (const side of on === 'both' ? ['Left', 'Right'] : [on]) this.edits.push([this.user + side, edit])
  }

  flush() {
    const { world } = this
    const covered = [...this.edits]
    this.saved.flush().then(
      () => {
        world.checked = undefined
        if (covered.length > 0) world.count('flushes that covered edits')
        for (const [leaf, edit] of covered) world.promised.set(leaf, (world.promised.get(leaf) ?? new Set()).add(edit))
      },
      ({ code }) => world.count(code),
    )
  }

  #slowly(isWrite: boolean, work: () => unknown) {
    return new Promise((resolve, reject) => {
      const answer = (how: string) => {
        const result = how === 'fails' ? undefined : work()
        if (how === 'well') resolve(result)
        else reject(new Error('out of order'))
      }
      this.world.calls.push({ run: this, isWrite, answer })
    })
  }
}

describe('persist: faults', () => {
  withoutStacks()
  let clock: ReturnType<typeof fakeTime>

  beforeEach(() => {
    clock = fakeTime()
  })

  afterEach(() => clock.uninstall())

  it('loses nothing that was flushed, and saves no action in part, in random schedules', async () => {
    const tally: Record<string, number> = {}
    const schedules = fc.array(event, { minLength: 10, maxLength: 80, size: 'max' })
    const property = fc.asyncProperty(fc.boolean(), schedules, async (sync, schedule: any[]) => {
      clock.reset()
      const world = new World(tally, sync)
      for (const step of schedule) {
        const run = world.runs[step.user as User]
        if (step.is === 'edit') run.edit(step.on)
        else if (step.is === 'flush') run.flush()
        else if (step.is === 'answer') world.answer(step.how)
        else if (step.is === 'time') clock.tick(5)
        else if (step.is === 'fail next') run.failNext = true
        else world.restart(step)
        await flush()
        world.check()
      }

      // Once the faults stop, everything is saved that may be, and the storage agrees with the stores.
      const runs = Object.values(world.runs)
      for (const round of [1, 2]) {
        for (const run of runs) {
          run.failNext = false
          if (round === 2) run.flush()
        }
        await flush()
        while (world.calls.length > 0 || clock.countTimers() > 0) {
          world.answer('well')
          await flush()
          clock.tick(5)
          await flush()
        }
      }
      world.check()
      for (const { user: name, version, store, reports, edits } of runs) {
        for (const leaf of [`${name}Left`, `${name}Right`]) {
          const hasPair = edits.some(([, edit]) => world.pairs.has(edit))
          const waitsFor = hasPair ? [`${name}Left`, `${name}Right`] : [leaf]
          if (waitsFor.some((each) => reports.includes(`newer-version ${each}`))) continue
          if (reports.includes(`not-migrated ${leaf}`) && !edits.some(([edited]) => edited === leaf)) continue
          expect(world.stored(leaf).current).to.deep.equal(store.getState()[leaf][fieldOf(version)])
        }
        if (!reports.some((report) => report.startsWith('not-migrated'))) continue
        world.count('runs with a failed migration')
      }
      // Only a failed migration may send a user's own edits to the kept list, out of the store's reach.
      if (!schedule.some(({ migration }) => migration === 'throws' || migration === 'none')) {
        for (const [leaf, edits] of world.promised) expect(world.stored(leaf).current).to.include.members([...edits])
      }
    })
    await fc.assert(property, seeded(6, 1000))

    // The schedules have to reach what they are for.
    const reached = [
      'flushes that covered edits',
      'restarts during a write',
      'migrations',
      'runs with a failed migration',
      'read-failed',
      'write-failed',
      'newer-version',
    ]
    for (const name of reached) expect(tally[name], name).to.be.above(often(20))
  })
})
