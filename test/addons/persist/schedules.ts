// Random schedules in which two to four tabs edit the same leaves, on any storage. Each edit has a number of its own.

import { expect } from 'chai'
import fc from 'fast-check'
import { ActionCommand, ActionFactory, ObservableStore, valueLeaf } from 'leafdux'
import { often, seeded } from '../../support/properties.js'
import type { FakePage } from './browser.js'
import { attach, Counter } from './fixtures.js'

/** One tab's way to the storage, with its faults. */
export interface Connection {
  readonly storage: unknown
  readonly page: FakePage
  /** Lets the tab hear of something that another did. */
  deliver(): void
  failNextWrite(lands: boolean): void
  /** The tab is gone, and nothing more of its reaches the storage. */
  close(): void
}

export interface Browser {
  /** Whether a write that has been flushed lasts though its tab closes. */
  readonly keepsFlushed: boolean
  connect(): Connection
  /** Lets that many milliseconds pass, and the storage get on a little. */
  pass(milliseconds: number): Promise<void>
  /** Delivers and runs everything, until nothing more comes. */
  settle(): Promise<void>
}

/** Each version keeps its list under another name, so a state that missed its migration cannot pass for one that had it. */
const fieldOf = (version: number) => `edits${version}`

const releases: ReturnType<typeof leavesOf>[] = []

function leavesOf(version: number) {
  const field = fieldOf(version)
  class Log extends ActionFactory.of<Record<string, any>>({ [field]: [], draft: 0 }) {
    @ActionCommand()
    add(edit: number) {
      this.draft[field].push(edit)
    }

    @ActionCommand()
    type() {
      this.draft.draft++
    }
  }
  class Counted extends Log {
    @ActionCommand()
    addAndCount(edit: number) {
      this.add(edit)
      this.peer(Counter).increment()
    }
  }
  return { list: Counted, count: Counter, session: Log, bulk: valueLeaf('') }
}

const tab = fc.nat(3)
const step = <T extends object>(weight: number, is: string, fields: T) => ({
  weight,
  arbitrary: fc.record({ is: fc.constant(is), ...fields }),
})

const schedules = fc.array(
  fc.oneof(
    step(24, 'edit', { tab, on: fc.constantFrom('list', 'list', 'session'), flushes: fc.boolean() }),
    step(3, 'type', { tab }),
    step(2, 'bulk', { tab }),
    step(24, 'deliver', { tab }),
    step(8, 'time', { milliseconds: fc.constantFrom(0, 1, 50, 1000) }),
    step(4, 'fail', { tab, lands: fc.boolean() }),
    step(1, 'hide', { tab }),
    step(2, 'close', { tab, isOrderly: fc.boolean() }),
    step(2, 'reset', { tab, signsOut: fc.constantFrom(false, false, true) }),
    step(3, 'quiet', { milliseconds: fc.constantFrom(0, 100_000, 10_000_000), upgrades: fc.boolean() }),
  ),
  { minLength: 20, maxLength: 100, size: 'max' },
)

class Tab {
  isOpen = true
  readonly connection: Connection
  readonly store: any
  readonly saved: ReturnType<typeof attach>['saved']
  readonly reports: string[]
  readonly version: number

  constructor(browser: Browser, version: number, migrated: () => void) {
    this.version = version
    this.connection = browser.connect()
    this.store = new ObservableStore({ leaves: (releases[version] ??= leavesOf(version)) })
    const migrate = (state, from) => {
      migrated()
      const next = { [fieldOf(version)]: state[fieldOf(from)] }
      return version % 2 === 0 ? Promise.resolve(next) : next
    }
    const log = { version, migrate, exclude: [['draft']] }
    const { page, storage } = this.connection
    const attached = page.run(() => attach(this.store, storage, { list: log, count: true, session: log, bulk: true }))
    this.saved = attached.saved
    this.reports = attached.reports
  }

  get state() {
    const { list, count, session } = this.store.getState()
    const field = fieldOf(this.version)
    return { list: list[field] as number[], session: session[field] as number[], count: count as number }
  }
}

/** Something that a tab did, in one of the periods that lie between quiet times. */
interface Deed {
  tab: Tab
  leaf: string
  period: number
  /** Whether its tab stayed open until all was quiet. */
  lasted?: boolean
}

async function play(browser: Browser, size: number, schedule: any[], count: (name: string) => void) {
  let version = 0
  let period = 0
  const open = () => new Tab(browser, version, () => count('migrations'))
  const tabs = Array.from({ length: size }, open)
  const edits: Deed[] = []
  const resets: Deed[] = []
  const typed = new Map<Tab, number>()

  function reopen(place: number) {
    const old = tabs[place]!
    old.isOpen = false
    old.connection.close()
    void old.saved.stop()
    tabs[place] = open()
  }

  async function quiet() {
    // A write that failed is tried again at a flush, and one of those may meet the last of the faults.
    for (let round = 0; round < 3; round++) {
      for (const { saved } of tabs) void saved.flush()
      await browser.settle()
    }
    for (const deed of [...edits, ...resets]) deed.lasted ??= deed.tab.isOpen
    period++
    check(tabs[0]!.state)
    for (const each of tabs) {
      expect(each.state).to.deep.equal(tabs[0]!.state)
      expect(each.reports.filter((report) => !/^(write|clear)-failed/.test(report))).to.deep.equal([])
      if (!resets.some(({ leaf }) => leaf === 'list'))
        expect(each.store.getState().list.draft).to.equal(typed.get(each) ?? 0)
    }
  }

  function check(state: Tab['state']) {
    expect(state.count).to.equal(state.list.length)
    edits.forEach(({ leaf, lasted, period: made }, edit) => {
      const times = state[leaf].filter((each) => each === edit).length
      // An edit and a reset in one period may take effect in either order.
      const later = resets.filter((reset) => reset.leaf === leaf && reset.period >= made)
      const isGone = later.some((reset) => reset.lasted && reset.period > made)
      const expected = isGone ? [0] : lasted && later.length === 0 ? [1] : [0, 1]
      expect(times, `edit ${edit} of ${leaf}`).to.be.oneOf(expected)
      if (expected.length === 1) count(isGone ? 'edits that a reset removed' : 'edits that had to be there')
    })
  }

  for (const event of schedule) {
    const place = event.tab % size
    const current = tabs[place]!
    if (event.is === 'edit') {
      const edit = edits.push({ tab: current, leaf: event.on, period }) - 1
      if (event.on === 'list') current.store.actions.list.addAndCount(edit)
      else current.store.actions.session.add(edit)
      const flushed = () => browser.keepsFlushed && current.isOpen && (edits[edit]!.lasted = true)
      if (event.flushes) current.saved.flush().then(flushed, ({ code }) => count(code))
    } else if (event.is === 'bulk') {
      // Enough to fill a log.
      current.store.actions.bulk.update((text) => (text[0] === 'a' ? 'b' : 'a').repeat(20_000))
    } else if (event.is === 'type') {
      typed.set(current, (typed.get(current) ?? 0) + 1)
      current.store.actions.list.type()
    } else if (event.is === 'deliver') current.connection.deliver()
    else if (event.is === 'time') await browser.pass(event.milliseconds)
    else if (event.is === 'fail') current.connection.failNextWrite(event.lands)
    else if (event.is === 'hide') current.connection.page.hide()
    else if (event.is === 'close') {
      if (event.isOrderly) current.connection.page.leave()
      reopen(place)
    } else if (event.is === 'reset') {
      for (const leaf of event.signsOut ? ['list', 'session'] : ['session']) resets.push({ tab: current, leaf, period })
      current.store.reset(...(event.signsOut ? [] : ['session']))
      if (event.signsOut) void current.saved.clear()
    } else {
      await quiet()
      await browser.pass(event.milliseconds)
      if (!event.upgrades) continue
      version++
      for (let each = 0; each < size; each++) reopen(each)
    }
  }
  await quiet()
  const { state } = tabs[0]!
  for (let each = 0; each < size; each++) reopen(each)
  await browser.settle()
  expect(tabs[0]!.state).to.deep.equal(state)
  for (const { saved } of tabs) void saved.stop()
  await browser.settle()
}

/** Plays that many schedules. Once all is quiet the tabs must agree, and have each edit of an open tab exactly once. */
export async function expectConvergence(
  makeBrowser: (count: (name: string) => void) => Browser,
  numRuns: number,
  alsoReached: string[],
) {
  const tally: Record<string, number> = {}
  const count = (name: string) => void (tally[name] = (tally[name] ?? 0) + 1)
  const property = fc.asyncProperty(fc.integer({ min: 2, max: 4 }), schedules, (size, schedule) =>
    play(makeBrowser(count), size, schedule, count),
  )
  const { stackTraceLimit } = Error
  // Thousands of failures are made on purpose, and mapping their stacks to the source would take most of the time.
  Error.stackTraceLimit = 0
  try {
    await fc.assert(property, seeded(11, numRuns))
  } finally {
    Error.stackTraceLimit = stackTraceLimit
  }
  // The schedules have to reach what they are for.
  const reached = [
    'edits that had to be there',
    'edits that a reset removed',
    'write-failed',
    'migrations',
    ...alsoReached,
  ]
  for (const name of reached) expect(tally[name], name).to.be.above(often(20))
}
