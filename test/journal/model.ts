// Random schedules in which up to four tabs use optimistic updates, mutations, external actions, undo and persistence together.
//
// The oracle only keeps a list of what was done. Each increment adds its own power of three to a counter, so a digit of
// the counter in base three says how often that increment has counted.

import { expect } from 'chai'
import fc from 'fast-check'
import { ActionCommand, ActionFactory, ObservableStore, optimistic } from 'leafdux'
import { createHistory } from 'leafdux/history'
import { Outbox, RejectedError } from 'leafdux/outbox'
import { attach } from '../addons/persist/fixtures.js'
import type { Browser, Connection } from '../addons/persist/schedules.js'
import { deferred, flush } from '../support/time.js'
import { Notes, Server, Votes } from './model-server.js'

/** A number holds no more digits in base three. */
const MOST_EDITS = 33

class Likes extends ActionFactory.of({ total: 0 }) {
  @ActionCommand() like(edit: number) {
    this.draft.total += 3 ** edit
  }
}

class Rows extends ActionFactory.of({
  list: [] as { id: number; total: number }[],
  comments: [] as { edit: number }[],
}) {
  @ActionCommand() add(edit: number) {
    this.draft.list.push({ id: edit, total: 0 })
  }
  @ActionCommand() count(edit: number, id: number) {
    const row = this.draft.list.find((each) => each.id === id)
    if (row) row.total += 3 ** edit
  }
  @ActionCommand() remove(_edit: number, id: number) {
    this.draft.list = this.draft.list.filter((each) => each.id !== id)
  }
  @ActionCommand() addAndLike(edit: number) {
    this.add(edit)
    this.peer(Likes).like(edit)
  }
  @ActionCommand({ external: true }) pushed(edit: number) {
    this.draft.comments.push({ edit })
  }
}

const SAVED = { likes: true, rows: true, notes: true, votes: true, outbox: true }

class Tab {
  isOpen = true
  isLoaded = false
  readonly connection: Connection
  readonly errors: unknown[] = []
  readonly store
  readonly history
  readonly persistence: ReturnType<typeof attach>

  constructor(browser: Browser, server: Server) {
    this.store = new ObservableStore({
      leaves: { likes: Likes, rows: Rows, notes: new Notes(server), votes: new Votes(server), outbox: Outbox },
      onError: (error) => error instanceof RejectedError || this.errors.push(error),
    })
    this.history = createHistory(this.store, { leaves: ['likes', 'rows'] })
    const { page, storage } = (this.connection = browser.connect())
    this.persistence = page.run(() => attach(this.store, storage, SAVED))
    void this.persistence.saved.ready.then(() => (this.isLoaded = true))
  }

  close() {
    this.isOpen = false
    this.connection.close()
    void this.persistence.saved.stop()
  }
}

/** What the oracle knows of an edit. */
interface Edit {
  readonly kind: 'like' | 'add' | 'addAndLike' | 'count' | 'remove' | 'pushed'
  readonly row?: number
  readonly tabs: Tab[]
  outcome: 'open' | 'confirmed' | 'refused'
  /** Whether its tab stayed open until it had been confirmed and all was quiet. */
  lasted?: boolean
  /** Whether the user has tried to undo it, which leaves a value alone that has changed since. */
  mayBeUndone?: boolean
  /** A reset that came after it has lasted, or a reset may have come after it in the order of the storage. */
  reset?: 'surely' | 'perhaps'
}

const tab = fc.nat(3)
const step = (weight: number, is: string, fields: object = { tab }) => ({
  weight,
  arbitrary: fc.record({ is: fc.constant(is), ...fields }),
})
const kind = fc.constantFrom('like', 'like', 'add', 'addAndLike', 'count', 'count', 'remove')

export const schedules = fc.array(
  fc.oneof(
    step(24, 'edit', { tab, kind, pick: fc.nat(), isOptimistic: fc.boolean(), flushes: fc.boolean() }),
    step(10, 'settle', { pick: fc.nat(), succeeds: fc.boolean() }),
    step(12, 'mutate', { tab, kind: fc.constantFrom('vote', 'create', 'bump', 'bump', 'mark'), pick: fc.nat() }),
    step(8, 'serve', {
      pick: fc.nat(),
      as: fc.constantFrom('takes', 'takes', 'pushes', 'fails', 'loses', 'rejects', 'rejects'),
    }),
    step(1, 'discard', { tab, pick: fc.nat() }),
    step(2, 'reload'),
    step(3, 'push'),
    step(3, 'undo'),
    step(1, 'redo'),
    step(20, 'deliver'),
    step(8, 'time', { milliseconds: fc.constantFrom(0, 1, 50, 1000) }),
    step(3, 'fail', { tab, lands: fc.boolean() }),
    step(2, 'close', { tab, isOrderly: fc.boolean() }),
    step(1, 'reset', { tab, clears: fc.boolean() }),
    step(4, 'quiet', { milliseconds: fc.constantFrom(0, 100_000) }),
  ),
  { minLength: 15, maxLength: 70, size: 'max' },
)

const digit = (total: number, edit: number) => Number(total.toString(3).at(-1 - edit) ?? 0)

export async function play(browser: Browser, size: number, schedule: any[], count: (name: string) => void) {
  const server: Server = new Server(() => tabs, count)
  const tabs = Array.from({ length: size }, () => new Tab(browser, server))
  await flush()
  const edits: Edit[] = []
  const requests: { edit: Edit; reply: ReturnType<typeof deferred> }[] = []
  /** The resets since all was last quiet, each with the edits that came before it. */
  let resets: { tab: Tab; earlier: Edit[] }[] = []

  /** How often each part of an edit shows in a state. */
  function timesIn({ likes, rows }, { kind, row }: Edit, number: number): number[] {
    const added = rows.list.filter(({ id }) => id === number).length
    const liked = digit(likes.total, number)
    const target = rows.list.find(({ id }) => id === row)
    return {
      like: [liked],
      add: [added],
      addAndLike: [liked, ...(added === 0 && mayBeRemoved(number) ? [] : [added])],
      count: target ? [digit(target.total, number)] : [],
      remove: [],
      pushed: [rows.comments.filter(({ edit }) => edit === number).length],
    }[kind]
  }

  const mayBeRemoved = (id: number) =>
    edits.some(({ kind, row, outcome }) => kind === 'remove' && row === id && outcome === 'confirmed')

  function allowed(edit: Edit, number: number) {
    if (edit.outcome !== 'confirmed' || edit.reset === 'surely') return [0]
    const added = edit.row === undefined ? undefined : edits[edit.row]!
    // A row may be restored as it was, and localStorage may lose a row for a moment while another tab counts on it.
    const isRowInDoubt =
      added &&
      (mayBeRemoved(edit.row!) || added.mayBeUndone || (!browser.keepsFlushed && added.tabs[0] !== edit.tabs[0]))
    const isInDoubt = !edit.lasted || edit.mayBeUndone || edit.reset || isRowInDoubt
    return isInDoubt || (edit.kind === 'add' && mayBeRemoved(number)) ? [0, 1] : [1]
  }

  function check(state) {
    edits.forEach((edit, number) => {
      const expected = allowed(edit, number)
      for (const times of timesIn(state, edit, number)) {
        expect(times, `edit ${number} (${edit.kind}, ${edit.outcome})`).to.be.oneOf(expected)
        if (expected.length === 1) count(edit.reset === 'surely' ? 'reset' : edit.outcome)
      }
      const isRemoved = edit.kind === 'remove' && expected.join() === '1'
      if (isRemoved) expect(state.rows.list.map(({ id }) => id)).to.not.include(edit.row)
    })
  }

  function close(place: number) {
    const closing = tabs[place]!
    closing.close()
    for (const request of requests.filter(({ edit }) => edit.tabs[0] === closing))
      requests.splice(requests.indexOf(request), 1)
    tabs[place] = new Tab(browser, server)
  }

  /** Lets the tabs save and hear of each other, while the server answers nothing. */
  async function calm() {
    for (let round = 0; round < 12; round++) {
      for (const { connection, persistence } of tabs) {
        if (round % 4 === 0) void persistence.saved.flush()
        for (let heard = 0; heard < 50; heard++) connection.deliver()
      }
      await browser.pass(1)
    }
  }

  async function quiet() {
    server.answerAll(true)
    // A write that failed is tried again at a flush, and one of those may meet the last of the faults.
    for (let round = 0; round < 3; round++) {
      for (const { persistence } of tabs) void persistence.saved.flush()
      await browser.settle()
    }
    for (const edit of edits) if (edit.outcome === 'confirmed') edit.lasted ??= edit.tabs.some(({ isOpen }) => isOpen)
    for (const { tab, earlier } of resets) if (tab.isOpen) for (const edit of earlier) edit.reset = 'surely'
    server.noteQuiet((sender) => sender.isOpen)
    resets = []

    const reader = new Tab(browser, server)
    await browser.settle()
    reader.close()
    const stored = reader.store.getState()
    check(stored)
    server.check(stored)
    for (const each of tabs) {
      const open = requests.filter(({ edit }) => edit.tabs[0] === each).map(({ edit }) => edit)
      if (open.length === 0) expect(each.store.getState()).to.deep.equal(stored)
      for (const edit of open.filter(({ kind, reset, mayBeUndone }) => kind === 'like' && !reset && !mayBeUndone)) {
        expect(timesIn(each.store.getState(), edit, edits.indexOf(edit)), 'an open like').to.deep.equal([1])
        count('shown')
      }
      expect([
        ...each.errors,
        ...each.persistence.reports.filter((code) => !/^(write|clear)-failed/.test(code)),
      ]).to.deep.equal([])
    }
    server.answerAll(false)
  }

  function begin(edit: Edit) {
    if (resets.length > 0) edit.reset = 'perhaps'
    return edits.push(edit) - 1
  }

  async function settle(place: number, succeeds: boolean) {
    const [{ edit, reply }] = requests.splice(place, 1) as [(typeof requests)[0]]
    edit.outcome = succeeds ? 'confirmed' : 'refused'
    if (succeeds) reply.resolve()
    else reply.reject(new Error('403'))
    await flush()
  }

  for (const event of schedule) {
    const place = event.tab % size
    const current = tabs[place]!
    if (event.is === 'edit' && edits.length < MOST_EDITS) {
      const { likes, rows } = current.store.actions
      const row = /count|remove/.test(event.kind)
        ? (rows.state.list[event.pick % rows.state.list.length]?.id ?? -1)
        : undefined
      if (row === -1) continue
      const edit: Edit = { kind: event.kind, row, tabs: [current], outcome: event.isOptimistic ? 'open' : 'confirmed' }
      const number = begin(edit)
      const act = () => (event.kind === 'like' ? likes.like(number) : rows[event.kind](number, row))
      if (event.isOptimistic) {
        const reply = deferred()
        requests.push({ edit, reply })
        optimistic(current.store, act, () => reply.promise).catch(() => {})
      } else act()
      if (event.flushes) void current.persistence.saved.flush()
    } else if (event.is === 'push' && edits.length < MOST_EDITS) {
      const number = begin({ kind: 'pushed', tabs: [...tabs], outcome: 'confirmed' })
      for (const { store } of tabs) store.actions.rows.pushed(number)
    } else if (event.is === 'undo' || event.is === 'redo') {
      for (const { payload } of current.history[`${event.is}Actions`]) edits[payload[0]]!.mayBeUndone = true
      if (current.history[event.is]()) count(event.is)
    } else if (event.is === 'settle' && requests.length > 0) await settle(event.pick % requests.length, event.succeeds)
    else if (event.is === 'deliver') current.connection.deliver()
    else if (event.is === 'time') await browser.pass(event.milliseconds)
    else if (event.is === 'fail') current.connection.failNextWrite(event.lands)
    else if (event.is === 'close') {
      if (event.isOrderly) current.connection.page.leave()
      close(place)
    } else if (event.is === 'mutate') server.call(current, event.kind, event.pick, resets.length > 0)
    else if (event.is === 'serve')
      await browser
        .pass(0)
        .then(() => browser.pass(0))
        .then(() => server.serve(event.pick, event.as))
    else if (event.is === 'discard') server.discard(current, event.pick)
    else if (event.is === 'reload') {
      const shown = () => {
        const { notes, votes, outbox } = tabs[place]!.store.actions
        return [notes.state, votes.state, outbox.pending.map(({ id }) => id)]
      }
      await calm()
      const before = shown()
      close(place)
      await calm()
      expect(shown(), 'after a reload').to.deep.equal(before)
      if (current.store.actions.outbox.pending.length > 0) count('reloaded')
    } else if (event.is === 'reset') {
      // Only their times tell which of two resets is the later.
      if (resets.length > 0) await browser.pass(100)
      for (const edit of edits) edit.reset ??= 'perhaps'
      // A tab that has yet to load cannot tell this reset from an old one, and has seen nothing from before it.
      resets.push({ tab: current, earlier: edits.filter((edit) => edit.tabs.every(({ isLoaded }) => isLoaded)) })
      server.noteReset()
      current.store.reset()
      if (event.clears) void current.persistence.saved.clear()
    } else if (event.is === 'quiet') {
      await quiet()
      await browser.pass(event.milliseconds)
    }
  }
  await quiet()
  while (requests.length > 0) await settle(0, requests.length % 2 === 0)
  await quiet()
  for (const each of tabs) each.close()
  await browser.settle()
}
