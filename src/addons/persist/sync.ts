// Persistence is one loop: read what is new, rebase what is unsaved, write.
//
// The store's state is always some stored entry with this tab's later commits on top. Each entry says which of the tab's
// writes it holds, so whatever a read finds (saved state at the start, another tab's write, or a write that has
// overwritten this tab's own), the answer is the same: take its states, and replay the commits that it lacks.

import type { StoreCore } from '../../store/store-core.js'
import type { Codec } from '../codec/index.js'
import { EntryStorage } from './entry-storage.js'
import { Follower } from './follower.js'
import { handOver } from './handover.js'
import { type KeptText, withKept } from './kept.js'
import type { PersistOptions } from './options.js'
import { Page } from './page.js'
import type { Reporter } from './reporter.js'
import type { SavedLeaf } from './saved-leaf.js'
import { Scheduler } from './scheduler.js'
import { start, type Steps, Turns, wait } from './steps.js'
import { Writer } from './writer.js'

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
  readonly #writer: Writer
  readonly #scheduler: Scheduler
  readonly #turns = new Turns()
  readonly #page = new Page()
  readonly #pageRemovers: (() => void)[]
  /** How many calls of `clear()` are waiting. They go first, so that nothing is loaded that they were to remove. */
  #clears = 0
  /** Whether a load is waiting for its turn, which will cover any news until then. */
  #isLoadQueued = false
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
    const load = (): void => this.#loadSoon()
    this.#leaves = leaves
    this.#reporter = reporter
    this.#storage = new EntryStorage(options, { core, leaves, codec: options.codec }, reporter, this.#page, load)
    this.#scheduler = new Scheduler(options.throttle ?? 0, reporter, this.#page, () => this.#saveNow())
    // Firefox may stop a script at any point while it closes a tab, but goes on to call the next listener.
    const onHide = (): void => {
      this.#turns.recover()
      this.#saveNow()
    }
    this.#pageRemovers = [this.#page.follow({ onHide, onReturn: load }), this.#page.follow({ onHide })]
    this.#follower = new Follower(core, leaves, reporter, {
      onCommit: () => this.#saveSoon(),
      onMount: () => this.#loadMounted(),
    })
    this.#writer = new Writer(leaves, this.#follower.backlog, this.#storage)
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
    for (const remove of this.#pageRemovers) remove()
    return start(this.#saveLast())
  }

  /** The loop. It waits for a migration outside its turn, so that a slow one holds up neither `clear()` nor other tabs. */
  *#run(goal: Goal): Steps {
    for (let again: Again; (again = yield* this.#turns.inTurn(this.#turn(goal)));) yield* wait(again)
  }

  *#turn(goal: Goal): Steps<Again> {
    if (this.#clears > 0) return true
    this.#follower.catchUp()
    if (goal === 'load') this.#isLoadQueued = false
    else this.#scheduler.cancel()
    if (goal !== 'save' || this.#writer.hasWork) {
      const again = yield* this.#storage.exclusively(this.#readRebaseWrite(goal))
      if (again) return again
    }
    this.#saveSoon()
    if (goal === 'load') return undefined
    for (const { encodingError } of this.#leaves) if (encodingError) throw encodingError
    this.#scheduler.succeeded()
    return undefined
  }

  *#readRebaseWrite(goal: Goal): Steps<Again> {
    const entry = yield* this.#storage.read(goal === 'save')
    if (this.#clears > 0) return true

    const migrations = this.#follower.rebaseOn(entry)
    if (migrations) return migrations
    this.#writer.restOn(entry)
    if (goal === 'load') return undefined
    // An observer may have answered the rebase by clearing, or by mounting a leaf that is part of the same actions.
    if (this.#clears > 0 || this.#leaves.some((leaf) => leaf.isLoading)) return true

    this.#scheduler.writing()
    const cameFirst = yield* this.#writer.write(goal === 'discard')
    return cameFirst ? undefined : true
  }

  *#clear(count: number): Steps {
    try {
      yield* this.#storage.exclusively(this.#writer.clear(count))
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
      this.#storage.close()
      end()
    }
  }

  *#takeOver(earlier: Sync): Steps {
    yield* wait(earlier.#stopping)
    handOver(earlier.#follower, this.#follower)
  }

  #saveSoon(): void {
    if (this.#scheduler.isPending || this.#writer.hasWork) this.#scheduler.request()
    else this.#writer.skip()
    this.#follower.release()
  }

  #saveNow(): void {
    // A page that is being left does not live to see the running turn end.
    if (this.#page.isLeft && this.#turns.busy && this.#clears === 0) {
      this.#scheduler.cancel()
      this.#writer.writeEarly()
    }
    void start(this.#run('save'))
  }

  #loadSoon(): void {
    if (this.#isLoadQueued || this.#follower.last) return
    this.#isLoadQueued = true
    void start(this.#run('load'))
  }

  /** A leaf that is mounted later cannot wait for a slow storage, so it gets what was last read. */
  #loadMounted(): void {
    this.#loadSoon()
    const { latest } = this.#storage
    const loading = this.#leaves.filter((leaf) => leaf.isLoading)
    try {
      if (latest && this.#clears === 0) void this.#follower.rebaseOn(latest, loading)
    } catch {
      // It has been reported, and the loop tries again.
    }
  }
}
