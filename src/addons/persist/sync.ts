// Persistence is one loop: read what is new, rebase what is unsaved, write.
//
// The store's state is always some stored entry with this tab's later commits on top. Each entry says which of the tab's
// writes it holds, so whatever a read finds (saved state at the start, another tab's write, or a write that has
// overwritten this tab's own), the answer is the same: take its states, and replay the commits that it lacks.

import type { StoreCore } from '../../store/store-core.js'
import type { Codec } from '../codec/index.js'
import type { Write } from './backlog.js'
import { draftEntry } from './draft-entry.js'
import { ABSENT, type Entry } from './entry.js'
import { EntryStorage } from './entry-storage.js'
import { Follower } from './follower.js'
import { handOver } from './handover.js'
import { type KeptText, withKept } from './kept.js'
import type { PersistOptions } from './options.js'
import { stateAfter } from './rebase.js'
import type { Reporter } from './reporter.js'
import type { SavedLeaf } from './saved-leaf.js'
import { Scheduler } from './scheduler.js'
import { stamped } from './stamps.js'
import { start, type Steps, Turns, wait } from './steps.js'

/** How far the loop goes. To `discard` is to save without the kept text. */
type Goal = 'load' | 'save' | 'discard'

/** What a turn ends with: nothing if the goal is reached, and otherwise `true` or a promise to wait for. */
type Again = true | Promise<unknown> | undefined

/** Keeps the listed leaves of one store and one entry of a storage in step. */
export class Sync {
  readonly ready: Promise<void>
  readonly #leaves: readonly SavedLeaf[]
  readonly #reporter: Reporter
  readonly #follower: Follower
  readonly #storage: EntryStorage
  readonly #scheduler: Scheduler
  readonly #turns = new Turns()
  /** How many calls of `clear()` are waiting. They go first, so that nothing is loaded that they were to remove. */
  #clears = 0
  /** The last save, while it is under way after `stop()`. */
  #stopping: Promise<void> | undefined

  /** @param earlier A stopped one for the same store and key. */
  constructor(
    core: StoreCore,
    leaves: readonly SavedLeaf[],
    options: PersistOptions & { codec: Codec },
    reporter: Reporter,
    earlier?: Sync,
  ) {
    const load = (): void => void start(this.#run('load'))
    this.#leaves = leaves
    this.#reporter = reporter
    this.#storage = new EntryStorage(options, { core, leaves, codec: options.codec }, reporter, load)
    this.#scheduler = new Scheduler(options.throttle ?? 0, reporter, () => void start(this.#run('save')), load)
    this.#follower = new Follower(core, leaves, reporter, {
      onCommit: () => this.#saveSoon(),
      onMount: () => (load(), this.#loadFromLatest()),
    })
    if (earlier) void this.#turns.take(this.#takeOver(earlier))
    this.ready = start(this.#run('load')).catch(() => {})
  }

  get kept(): readonly KeptText[] {
    return withKept(
      this.#storage.latest?.kept ?? [],
      this.#leaves.map(({ base }) => base.refusal?.kept),
    )
  }

  flush(): Promise<void> {
    return start(this.#flush())
  }

  discardKept(): Promise<void> {
    return start(this.#run('discard'))
  }

  clear(): Promise<void> {
    this.#follower.catchUp()
    this.#clears++
    // What is changed after this call is saved, however long the removal waits for its turn.
    return this.#turns.take(this.#clear(this.#follower.backlog.count))
  }

  stop(): Promise<void> {
    this.#follower.stop()
    this.#scheduler.stop()
    this.#storage.close()
    return start(this.#saveLast())
  }

  /** The loop. It waits for a migration outside its turn, so that a slow one holds up neither `clear()` nor other tabs. */
  *#run(goal: Goal): Steps {
    for (let again: Again; (again = yield* this.#turns.inTurn(this.#turn(goal)));) yield* wait(again)
  }

  *#turn(goal: Goal): Steps<Again> {
    if (this.#clears > 0) return true
    this.#follower.catchUp()
    if (goal !== 'load') this.#scheduler.cancel()
    if (goal !== 'save' || this.#isAhead()) {
      const again = yield* this.#storage.exclusively(this.#readRebaseWrite(goal))
      if (again) return again
    }
    if (goal === 'load' || !this.#isAhead()) this.#saveSoon()
    if (goal === 'load') return undefined
    for (const { encodingError } of this.#leaves) if (encodingError) throw encodingError
    this.#scheduler.succeeded()
    return undefined
  }

  *#readRebaseWrite(goal: Goal): Steps<Again> {
    const entry = yield* this.#storage.read()
    if (this.#clears > 0) return true

    const migrations = this.#follower.rebaseOn(entry)
    if (migrations) return migrations
    this.#confirm(entry)

    if (goal === 'load') return undefined
    // An observer may have answered the rebase by clearing, or by mounting a leaf that is part of the same actions.
    if (this.#clears > 0 || this.#leaves.some((leaf) => leaf.isLoading)) return true
    yield* this.#write(entry, goal === 'discard')
    return undefined
  }

  /** Writes the leaves that have changed over the entry that was just read. Throws if any is left out. */
  *#write(over: Entry, discards: boolean): Steps {
    if (this.#storage.refusal) throw this.#storage.refusal
    const { backlog } = this.#follower
    const { count } = backlog
    const reset = this.#leaves.filter((leaf) => leaf.isAhead && leaf.isReset)
    this.#scheduler.cancel()
    const { entry: draft, states, behind } = draftEntry(over, this.#leaves, discards)
    const holds = new Map(this.#leaves.map((leaf) => [leaf.key, behind.has(leaf) ? leaf.held : count]))

    let entry = over
    if (draft === over) this.#extend(over, holds)
    else {
      const write = backlog.begin(over, holds)
      entry = this.#stamp(
        draft,
        write,
        reset.filter((leaf) => states.has(leaf)),
      )
      this.#scheduler.writing()
      yield* this.#storage.write(entry)
      write.isAcknowledged = true
    }
    for (const leaf of this.#leaves) {
      if (states.has(leaf)) leaf.written(entry, states.get(leaf), count)
      else if (leaf.isLoaded && leaf.takesPart(leaf.held)) leaf.held = holds.get(leaf.key)!
    }
    this.#confirm(entry)
    for (const error of behind.values()) throw error
  }

  *#clear(count: number): Steps {
    const { backlog } = this.#follower
    let write: Write
    const remainsOf = (entry: Entry): Entry => {
      write = backlog.begin(entry, new Map(this.#leaves.map(({ key }) => [key, count])))
      // Only the resets remain, for the tabs that have yet to hear of them.
      const remains = { ...ABSENT, horizon: write.stamp, resets: entry.resets }
      return this.#stamp(
        remains,
        write,
        this.#leaves.filter((leaf) => leaf.wasResetBy(count)),
      )
    }
    try {
      const entry = yield* this.#storage.exclusively(this.#storage.clear(remainsOf))
      write!.isAcknowledged = true
      for (const leaf of this.#leaves) leaf.written(entry, stateAfter(backlog, leaf, count), count)
    } finally {
      this.#clears--
    }
    this.#saveSoon()
  }

  *#flush(): Steps {
    const isStopped = this.#follower.last !== undefined
    yield* this.#run('save')
    if (isStopped && this.#follower.hasMovedOn) throw this.#reporter.report('stopped')
  }

  *#saveLast(): Steps {
    let end!: () => void
    const stopping = (this.#stopping = new Promise((resolve) => (end = resolve)))
    try {
      yield* this.#run('save')
    } finally {
      if (this.#stopping === stopping) this.#stopping = undefined
      end()
    }
  }

  *#takeOver(earlier: Sync): Steps {
    yield* wait(earlier.#stopping)
    handOver(earlier.#follower, this.#follower)
  }

  #isAhead(): boolean {
    const isImported = this.#storage.latest?.condition === 'imported'
    return isImported || this.#leaves.some((leaf) => leaf.isAhead && !leaf.encodingError)
  }

  /** Asks for a save if there is anything to save. If not, the commits so far have done all that they ever will. */
  #saveSoon(): void {
    const { latest } = this.#storage
    if (this.#scheduler.isPending || this.#isAhead()) this.#scheduler.request()
    else if (latest) {
      const { count } = this.#follower.backlog
      const clean = this.#leaves.filter((leaf) => leaf.isMounted && !leaf.isAhead)
      this.#extend(latest, new Map(clean.map(({ key }) => [key, count])))
      for (const leaf of clean) leaf.held = count
      this.#follower.release()
    }
  }

  /** A leaf that is mounted later cannot wait for a slow storage, so it gets what was last read. */
  #loadFromLatest(): void {
    const { latest } = this.#storage
    const loading = this.#leaves.filter((leaf) => leaf.isLoading)
    try {
      if (latest && this.#clears === 0) void this.#follower.rebaseOn(latest, loading)
    } catch {
      // It has been reported, and the loop tries again.
    }
  }

  /** Counts commits that changed nothing as part of the last write that an entry holds. */
  #extend(entry: Entry, holds: ReadonlyMap<string, number>): void {
    const write = this.#follower.backlog.heldBy(entry)
    for (const [key, number] of holds) write.holds.set(key, number)
  }

  #stamp(entry: Entry, { stamp }: Write, reset: readonly SavedLeaf[]): Entry {
    const { tab } = this.#follower.backlog
    const resets = new Map([...entry.resets, ...reset.map(({ key }) => [key, `${tab}@${stamp}`] as const)])
    return stamped({ ...entry, resets }, tab, stamp)
  }

  #confirm(entry: Entry): void {
    this.#follower.backlog.confirm(entry, this.#storage.isFinal)
    this.#follower.release()
  }
}
