import { keepIdentity } from '../../../changes/identity.js'
import { merge } from '../../../changes/merge.js'
import type { States } from '../../../changes/roots.js'
import type { JournalCommit, Saver } from '../../../journal/followers.js'
import { type Journal, journalOf } from '../../../journal/journal.js'
import { confirmedAt, isConfirmed, type Log, type LoggedCommit, rootAt } from '../../../journal/log.js'
import { rebaseAll, type StoredLeaf } from '../../../journal/rebase.js'
import { type Failure, replayWith, rootWith } from '../../../journal/replay.js'
import type { StorePort } from '../../../store/port.js'
import { readKey } from '../../../values/keys.js'
import type { Entry } from '../format/entry.js'
import type { Reporter } from '../reporter.js'
import { Handover } from './handover.js'
import { OwnWrites } from './own-writes.js'
import type { SavedLeaf, Update } from './saved-leaf.js'

export interface LeavesListener {
  /**
   * A commit has been made, or a change confirmed. Nothing may be dispatched.
   * @param isConcerned Whether it bears on a listed leaf.
   */
  onCommit(isConcerned: boolean): void
  /** Listed leaves have been mounted, and wait for their saved state. */
  onMount(): void
}

/** The store's side of persistence: it follows the listed leaves in the journal, and rebases them on what is read. */
export class SavedLeaves {
  readonly all: readonly SavedLeaf[]
  readonly writes = new OwnWrites()
  /** The confirmed root when it began to follow the store, and the time then. */
  readonly start: { readonly root: States; readonly time: number }
  /** After `stop()` the store is left alone, and what is still to be saved is rebased in a log of its own. */
  stopped: { log: Log; now: number; readonly handover: Handover } | undefined
  readonly #port: StorePort
  readonly #journal: Journal
  readonly #reporter: Reporter
  readonly #listener: LeavesListener
  readonly #removers: (() => void)[]

  constructor(
    port: StorePort,
    leaves: readonly SavedLeaf[],
    reporter: Reporter,
    listener: LeavesListener,
    saver: Saver,
  ) {
    const journal = (this.#journal = journalOf(port))
    this.all = leaves
    this.#port = port
    this.#reporter = reporter
    this.#listener = listener
    this.start = { root: journal.confirmed, time: journal.now }
    for (const leaf of leaves) this.#mount(leaf, this.start.root, this.start.time)
    this.#removers = [
      journal.follow({
        keys: leaves.map(({ key }) => key),
        saver,
        onCommit: (commit, isConcerned) => this.#hear(commit, isConcerned),
        onConfirm: (commits) => this.#confirmed(commits),
        needs: () => this.#needs(),
      }),
      // Before the mount's own action, so that not even a Redux subscriber sees the leaf's defaults.
      port.beforeMount((key) => {
        const leaf = leaves.find((each) => each.key === key)
        if (leaf && this.#mount(leaf, journal.confirmed, journal.now) && leaf.status.kind === 'loading')
          listener.onMount()
      }),
    ]
  }

  get loading(): SavedLeaf[] {
    return this.all.filter(({ status }) => status.kind === 'loading')
  }

  /** Gives each leaf its confirmed state, and returns the time up to which those hold the commits. */
  refresh(): number {
    const root = this.stopped?.log.head ?? this.#journal.confirmed
    for (const leaf of this.all) if (leaf.isMounted && leaf.key in root) leaf.state = root[leaf.key]
    return this.stopped?.now ?? this.#journal.now
  }

  stop(): void {
    if (this.stopped) return
    const now = this.refresh()
    const { log, confirmed } = this.#journal
    const place = log.commits.findIndex((commit) => !isConfirmed(commit))
    const { commits } = place < 0 ? log : replayWith(this.#port, log, place, isConfirmed).log
    const own =
      place < 0 && log.head !== confirmed
        ? { commits: [], head: confirmed }
        : { commits: [...commits], head: confirmed }
    this.stopped = { log: own, now, handover: new Handover(this.#port, this.all, confirmed) }
    for (const remove of this.#removers) remove()
  }

  /** Puts those leaves on what an entry holds. Where one has to be migrated first, returns what to wait for instead. */
  rebaseOn(entry: Entry, leaves = this.all): Promise<unknown> | undefined {
    const { holds } = this.writes.lastIn(entry)
    const updates = new Map<SavedLeaf, Update>()
    const waits: Promise<void>[] = []
    for (const leaf of leaves) {
      const savedUpTo = holds.get(leaf.key) ?? 0
      const update = leaf.takesPart(savedUpTo) && leaf.updateFrom(entry, savedUpTo)
      if (update instanceof Promise) waits.push(update)
      else if (update) updates.set(leaf, update)
    }
    if (waits.length > 0) return Promise.all(waits)
    if ([...updates.values()].some(({ kind }) => kind !== 'none')) this.#rebase(entry, updates)
    return undefined
  }

  /** The other leaves that an unsaved commit has changed together with this one. A reset does not wait for anything. */
  changedWith(leaf: SavedLeaf): SavedLeaf[] {
    const commits = this.#log.commits.filter(
      (commit) =>
        commit.deltas.has(leaf.key) &&
        isConfirmed(commit) &&
        confirmedAt(commit) > leaf.savedUpTo &&
        commit.recipe.kind !== 'stored',
    )
    return this.all.filter((other) =>
      commits.some(
        (commit) => commit.deltas.has(other.key) && confirmedAt(commit) > Math.max(other.savedUpTo, other.resetAt),
      ),
    )
  }

  /** Lets the journal forget the commits that no leaf can need again. */
  release(): void {
    for (const leaf of this.all) leaf.leftover = leaf.leftoverAfter(this.writes.finalFor(leaf.key))
    this.#journal.trim()
  }

  get #log(): Log {
    return this.stopped?.log ?? this.#journal.log
  }

  #needs(): number[] {
    return this.all.flatMap((leaf) => {
      const final = this.writes.finalFor(leaf.key)
      const earliest = leaf.leftoverAfter(final) ? final : leaf.replaysAfter(final)
      const later = [leaf.savedUpTo, this.writes.last.holds.get(leaf.key) ?? 0]
      return [earliest, ...later.map((time) => leaf.replaysAfter(Math.max(time, earliest)))]
    })
  }

  #rebase(entry: Entry, updates: Map<SavedLeaf, Update>): void {
    const { stopped } = this
    let isAdopted = false
    let failures: readonly Failure[] = []
    try {
      const changed = [...updates].flatMap(([leaf, { kind, savedUpTo }]) =>
        kind === 'none' || kind === 'lost'
          ? []
          : {
              leaf,
              kind,
              key: leaf.key,
              holds: leaf.replaysAfter(savedUpTo),
              stateOver: this.#stateOver(leaf, updates),
            },
      )
      const mounted: StoredLeaf[] = changed.filter(({ leaf }) => leaf.isMounted)
      const unmounted = changed.flatMap(({ leaf, stateOver }) =>
        leaf.isMounted ? [] : { leaf, state: stateOver(leaf.state) },
      )
      const adopt = (): void => {
        isAdopted = true
        const now = this.refresh()
        for (const [leaf, update] of updates) leaf.adopt(entry, update, now)
        for (const { leaf, state } of unmounted) leaf.state = state
      }
      if (stopped) {
        ;({ log: stopped.log, failures } = rebaseAll(this.#port, stopped.log, mounted, ++stopped.now))
        adopt()
      } else {
        // As in the tab that made the reset, a request that is under way must not sign the user in again.
        for (const { key, kind } of mounted) if (kind === 'reset') this.#port.leaf(key)?.endThunks()
        failures = this.#journal.rebase(mounted, adopt)
      }
    } catch (cause) {
      const error = this.#reporter.report('read-failed', { cause })
      // A subscriber can throw after the commit, which stands.
      if (!isAdopted) throw error
    }
    for (const { action, error } of failures)
      this.#reporter.report('replay-failed', { action: action.type, cause: error })
  }

  /** The base of the leaf's update gets the store's own excluded values, and its own objects wherever they are equal. */
  #stateOver(leaf: SavedLeaf, updates: Map<SavedLeaf, Update>): StoredLeaf['stateOver'] {
    const { atomic } = this.#port
    const { coding, status } = leaf
    const update = updates.get(leaf)!
    const { base, savedUpTo, kind } = update
    const leftover = leaf.leftoverAfter(savedUpTo)
    const keepsExcluded = kind !== 'reset' && (status.kind === 'loaded' || status.wasLoaded !== undefined)
    return (own) => {
      const stored = keepsExcluded ? coding.withExcluded(base.state, own) : base.state
      const state = keepIdentity(own, stored, { atomic, isAlike: coding.encodesAlike })
      updates.set(leaf, { ...update, base: { ...base, state } })
      if (kind === 'reset') return leaf.resetAt > savedUpTo ? leaf.writer.initial : state
      return leftover
        ? merge(leftover.before(savedUpTo), leftover.after, state, { atomic, prefer: leftover.prefer })
        : state
    }
  }

  #hear({ kind, previous, next, replaced, serial }: JournalCommit, isConcerned: boolean): void {
    if (kind === 'travel') return
    for (const leaf of this.all) {
      const { key } = leaf
      if (kind === 'unmount' && replaced.includes(key))
        leaf.unmount(serial, (time) => this.#stateBefore(serial, leaf, time))
      // A classic factory that is first used inside another's action is mounted by that action.
      else if (!leaf.isMounted && key in next && this.#mount(leaf, previous, serial - 1))
        this.#port.afterObservers(this.#listener.onMount)
    }
    this.#listener.onCommit(isConcerned)
  }

  #confirmed(commits: readonly LoggedCommit[]): void {
    const { now } = this.#journal
    for (const leaf of this.all) {
      const { key } = leaf
      if (commits.some(({ recipe }) => recipe.kind === 'reset' && (recipe.all || recipe.keys.includes(key))))
        leaf.resetAt = now
      const changed = commits.find(({ deltas }) => deltas.has(key))
      if (changed && leaf.confirmBeforeUnmount(changed.serial, now, this.#port.atomic)) this.#listener.onMount()
    }
    this.#listener.onCommit(true)
  }

  /** A leaf's state just before the commit of that serial, with only the commits that were confirmed up to that time. */
  #stateBefore(serial: number, { key, writer }: SavedLeaf, time: number): unknown {
    const log = this.#log
    const place = Math.max(
      0,
      log.commits.findIndex((commit) => commit.serial === serial),
    )
    const earlier = { commits: log.commits.slice(0, place), head: rootAt(log, place) }
    const root = rootWith(this.#port, earlier, (commit) => confirmedAt(commit) <= time)
    return key in root ? root[key] : writer.initial
  }

  #mount(leaf: SavedLeaf, root: States, time: number): boolean {
    const mounted = this.#port.leaf(leaf.key)
    if (mounted) leaf.mount(mounted.initial, mounted.accept(readKey(root, leaf.key)), time)
    return mounted !== undefined
  }
}
