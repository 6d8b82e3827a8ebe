// Persistence is one loop: read what is new, rebase what is unsaved, write.
//
// The confirmed state is always some stored entry with this tab's later commits on top. Each entry says which of the tab's
// writes it includes. So whatever a read finds, be it saved state at the start, another tab's write, or a write that has
// overwritten this tab's own, the journal does the same: it takes those states, and replays the commits that they lack.

import type { StorePort } from '../../../store/port.js'
import type { Codec } from '../../codec/index.js'
import { type KeptText, withKept } from '../format/kept.js'
import { Mutex, type Operation, start, wait } from '../operations.js'
import type { PersistOptions } from '../options.js'
import { Page } from '../../../timing/page.js'
import type { Reporter } from '../reporter.js'
import { EntryStorage } from '../storages/entry-storage.js'
import type { SavedLeaf } from './saved-leaf.js'
import { type LeavesListener, SavedLeaves } from './saved-leaves.js'
import { Scheduler } from './scheduler.js'
import { Writer } from './writer.js'

/** How far the loop goes. To `discard` is to save without the kept text. */
type Goal = 'load' | 'save' | 'discard'

/** What a round of the loop ends with: nothing if the goal is reached, and otherwise `true` or a promise to wait for. */
type Again = true | Promise<unknown> | undefined

/** Keeps the listed leaves of one store and one entry of a storage in step. */
export class Sync {
  readonly ready: Promise<void>
  readonly #leaves: SavedLeaves
  readonly #reporter: Reporter
  readonly #storage: EntryStorage
  readonly #writer: Writer
  readonly #scheduler: Scheduler
  readonly #mutex = new Mutex()
  readonly #page = new Page()
  readonly #pageRemovers: (() => void)[]
  /** How many calls of `clear()` are waiting. They go first, so that nothing is loaded that they were to remove. */
  #clears = 0
  /** Whether a load is waiting for the mutex. It will find whatever other tabs write until then. */
  #isLoadQueued = false
  /** The last save, while it is under way after `stop()`. */
  #stopping: Promise<void> | undefined

  /** @param earlier A stopped one for the same store and key. */
  constructor(
    port: StorePort,
    leaves: readonly SavedLeaf[],
    options: PersistOptions & { codec: Codec },
    reporter: Reporter,
    earlier?: Sync,
  ) {
    const load = (): void => this.#loadSoon()
    this.#reporter = reporter
    this.#storage = new EntryStorage(options, { port, leaves, codec: options.codec }, reporter, this.#page, load)
    this.#scheduler = new Scheduler(options.throttle ?? 0, reporter, this.#page, () => this.#saveNow())
    // Firefox may stop a script at any point while it closes a tab, but goes on to call the next listener.
    const onHide = (): void => {
      this.#mutex.recover()
      this.#saveNow()
    }
    this.#pageRemovers = [this.#page.follow({ onHide, onReturn: load }), this.#page.follow({ onHide })]
    const listener: LeavesListener = {
      onCommit: (isConcerned) => this.#saveSoon(isConcerned),
      onMount: () => this.#loadMounted(),
    }
    const attempt = (goal: Goal) => (): Promise<void> => start(this.#run(goal)).catch(() => {})
    this.#leaves = new SavedLeaves(port, leaves, reporter, listener, {
      name: options.key,
      copy: (value) => options.codec.parse(options.codec.stringify(value)),
      // It can be asked for before this constructor has ended.
      loaded: () => Promise.resolve().then(() => this.ready),
      load: attempt('load'),
      save: attempt('save'),
    })
    this.#writer = new Writer(this.#leaves, this.#storage)
    if (earlier) void start(this.#mutex.hold(this.#takeOver(earlier)))
    this.ready = attempt('load')()
  }

  get kept(): readonly KeptText[] {
    return withKept(
      this.#storage.latest?.kept ?? [],
      this.#leaves.all.map(({ base }) => base.refusal?.kept),
    )
  }

  flush(): Promise<void> {
    return start(this.#flush())
  }

  discardKept(): Promise<void> {
    return start(this.#run('discard'))
  }

  clear(): Promise<void> {
    const removal = this.#writer.clear()
    this.#clears++
    return start(this.#mutex.hold(this.#clear(removal)))
  }

  stop(): Promise<void> {
    this.#leaves.stop()
    this.#scheduler.stop()
    for (const remove of this.#pageRemovers) remove()
    return start(this.#saveLast())
  }

  /** The loop. It waits for a migration without the mutex, so that a slow one holds up neither `clear()` nor other tabs. */
  *#run(goal: Goal): Operation {
    for (let again: Again; (again = yield* this.#mutex.hold(this.#round(goal)));) yield* wait(again)
  }

  *#round(goal: Goal): Operation<Again> {
    if (this.#clears > 0) return true
    this.#leaves.refresh()
    if (goal === 'load') this.#isLoadQueued = false
    else this.#scheduler.cancel()
    if (goal !== 'save' || this.#writer.hasWork) {
      const again = yield* this.#storage.exclusively(this.#readRebaseWrite(goal))
      if (again) return again
    }
    this.#leaves.release()
    this.#saveSoon()
    if (goal === 'load') return undefined
    for (const { isMounted, writer, state } of this.#leaves.all)
      if (isMounted && writer.errorFor(state)) throw writer.errorFor(state)
    this.#scheduler.succeeded()
    return undefined
  }

  *#readRebaseWrite(goal: Goal): Operation<Again> {
    const entry = yield* this.#storage.read(goal === 'save')
    if (this.#clears > 0) return true

    const migrations = this.#leaves.rebaseOn(entry)
    if (migrations) return migrations
    this.#writer.restOn(entry)
    if (goal === 'load') return undefined
    // An observer of the rebase may have cleared the storage, or mounted a leaf that is part of the same actions.
    if (this.#clears > 0 || this.#leaves.loading.length > 0) return true

    this.#scheduler.writing()
    const cameFirst = yield* this.#writer.write(goal === 'discard')
    return cameFirst ? undefined : true
  }

  *#clear(removal: Operation): Operation {
    try {
      yield* this.#storage.exclusively(removal)
    } finally {
      this.#clears--
    }
    this.#saveSoon()
  }

  *#flush(): Operation {
    const { stopped } = this.#leaves
    yield* this.#run('save')
    if (stopped?.handover.hasMovedOn) throw this.#reporter.report('stopped')
  }

  *#saveLast(): Operation {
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

  *#takeOver(earlier: Sync): Operation {
    const { handover } = earlier.#leaves.stopped!
    handover.stopWatching()
    yield* wait(earlier.#stopping)
    try {
      // It has the actions that it could not save, of which this one would only know the result.
      yield* earlier.#run('save')
    } catch {
      // It has reported that, and its result is merged.
    }
    handover.giveTo(this.#leaves.all, this.#leaves.start)
  }

  /** @param mayRetry Whether this is an occasion to try again where a save has failed. */
  #saveSoon(mayRetry = true): void {
    const isClean = !this.#scheduler.isPending && !this.#writer.hasWork
    if (!isClean) return mayRetry ? this.#scheduler.request() : undefined
    this.#writer.skip()
    this.#leaves.release()
  }

  #saveNow(): void {
    // A page that is being left does not live to see the running operation end.
    if (this.#page.isLeft && this.#mutex.busy && this.#clears === 0) {
      this.#scheduler.cancel()
      this.#writer.writeEarly()
    }
    void start(this.#run('save'))
  }

  #loadSoon(): void {
    if (this.#isLoadQueued || this.#leaves.stopped) return
    this.#isLoadQueued = true
    void start(this.#run('load'))
  }

  /** A leaf that is mounted later cannot wait for a slow storage, so it gets what was last read. */
  #loadMounted(): void {
    this.#loadSoon()
    const { latest } = this.#storage
    try {
      if (latest && this.#clears === 0) void this.#leaves.rebaseOn(latest, this.#leaves.loading)
    } catch {
      // It has been reported, and the loop tries again.
    }
  }
}
