import { concerns } from '../../changes/reach.js'
import type { CommitRecord, LoadNote, Root } from '../../store/commit.js'
import { notedLoad } from '../../store/loads.js'
import { cancelThunks } from '../../store/mounting.js'
import { storeActions } from '../../store/store-actions.js'
import type { StoreCore } from '../../store/store-core.js'
import { readKey } from '../../values/keys.js'
import { Backlog } from './backlog.js'
import type { Entry } from './entry.js'
import { rebase } from './rebase.js'
import type { Reporter } from './reporter.js'
import type { Footing, SavedLeaf } from './saved-leaf.js'

export interface FollowerListener {
  /** A commit has been kept. Nothing may be dispatched. */
  onCommit(): void
  /** Listed leaves have been mounted, and wait for their saved state. */
  onMount(): void
}

/** The store's side of persistence: it keeps the commits that bear on the listed leaves, and loads each rebase. */
export class Follower {
  readonly backlog = new Backlog()
  readonly leaves: readonly SavedLeaf[]
  /** The root when it began to follow the store. */
  readonly first: Root
  /** The root when it stopped, and the leaves that had been loaded by then. */
  last: { readonly root: Root; readonly loaded: readonly SavedLeaf[] } | undefined
  readonly #core: StoreCore
  readonly #reporter: Reporter
  readonly #listener: FollowerListener
  readonly #stopListening: () => void
  /** The leaves that have begun afresh since `stop()`, and whose states so no longer stem from the saved ones. */
  readonly restarted = new Set<string>()
  #stopWatching: (() => void) | undefined
  /** The load that is being dispatched. */
  #loading: { readonly note: LoadNote; adopt(): void } | undefined

  constructor(core: StoreCore, leaves: readonly SavedLeaf[], reporter: Reporter, listener: FollowerListener) {
    this.#core = core
    this.leaves = leaves
    this.#reporter = reporter
    this.#listener = listener
    core.catchUp()
    this.first = core.getState()
    for (const leaf of leaves) this.#mount(leaf, this.first)
    this.#stopListening = core.commits.listen((commit) => this.#hear(commit))
    core.beforeMount.add(this.#beforeMount)
  }

  /** Whether a listed leaf has changed in the store since `stop()`. */
  get hasMovedOn(): boolean {
    const root = this.#core.getState()
    return this.leaves.some(
      ({ key, coding, isMounted }) => isMounted && key in root && !coding.same(root[key], this.last?.root[key]),
    )
  }

  /** Takes in any commit that a host has not yet told the store of. */
  catchUp(): void {
    this.#core.catchUp()
  }

  /** From now on the store is left alone, and a rebase changes only what is to be saved. */
  stop(): void {
    this.catchUp()
    this.#stopWatching ??= this.#core.commits.listen((commit) => this.#noteRestarts(commit))
    this.last ??= { root: this.#core.getState(), loaded: this.leaves.filter((leaf) => leaf.isLoaded) }
    this.#stopListening()
    this.#core.beforeMount.delete(this.#beforeMount)
  }

  /** Ends the watch that `stop` keeps for a later `persist`. */
  end(): void {
    this.#stopWatching?.()
  }

  /** Puts those leaves on what an entry holds. Where one has to be migrated first, returns what to wait for instead. */
  rebaseOn(entry: Entry, leaves = this.leaves): Promise<unknown> | undefined {
    const { holds } = this.backlog.heldBy(entry)
    const footings = new Map<SavedLeaf, Footing>()
    const waits: Promise<void>[] = []
    for (const leaf of leaves) {
      const held = holds.get(leaf.key) ?? 0
      const footing = leaf.takesPart(held) && leaf.footingIn(entry, held)
      if (footing instanceof Promise) waits.push(footing)
      else if (footing) footings.set(leaf, footing)
    }
    if (waits.length > 0) return Promise.all(waits)
    if ([...footings.values()].some(({ news }) => news !== 'none')) this.#load(entry, footings)
    return undefined
  }

  /** Forgets the commits that no leaf can need again. */
  release(): void {
    const needed = this.leaves.map(({ key, settled, parked, mountedAt }) => {
      const final = Math.max(settled, this.backlog.finalFor(key))
      return final < (parked?.at ?? 0) ? final : Math.max(final, mountedAt)
    })
    this.backlog.release(Math.min(...needed))
  }

  #load(entry: Entry, footings: ReadonlyMap<SavedLeaf, Footing>): void {
    const core = this.#core
    let isIn = false
    let failures: ReturnType<typeof rebase>['failures'] = []
    try {
      if (!this.last) this.#endThunks(footings)
      const rebased = rebase(core, this.backlog, entry, footings)
      const adopt = (): void => {
        if (!isIn) rebased.adopt()
        isIn = true
      }
      failures = rebased.failures
      this.#loading = { note: rebased.note, adopt }
      if (!this.last && Object.keys(rebased.states).length > 0) core.dispatch(notedLoad(rebased.states, rebased.note))
      adopt()
    } catch (cause) {
      const error = this.#reporter.report('read-failed', { cause })
      // A subscriber can throw after the commit, which stands.
      if (!isIn) throw error
    } finally {
      this.#loading = undefined
    }
    for (const { action, error } of failures)
      this.#reporter.report('replay-failed', { action: action?.type, cause: error })
  }

  /** As in the tab that did reset: a request that is under way must not sign the user in again. */
  #endThunks(footings: ReadonlyMap<SavedLeaf, Footing>): void {
    for (const [{ key }, { news }] of footings) {
      const mounted = news === 'reset' && this.#core.table.leaves.get(key)
      if (mounted) cancelThunks(mounted)
    }
  }

  #hear(commit: CommitRecord): void {
    const { action, previous, next, note, origin } = commit
    if (origin === 'travel') return
    const { backlog, leaves } = this
    const isOwn = note !== undefined && note === this.#loading?.note
    // Here and not after the dispatch, since subscribers and observers may answer it.
    if (isOwn) this.#loading!.adopt()
    // A classic factory that is first used inside another's action is mounted by that action.
    for (const leaf of leaves) {
      if (!leaf.isMounted && leaf.key in next && this.#mount(leaf, previous))
        this.#core.observers.afterwards(this.#listener.onMount)
    }
    const mounted = leaves.filter((leaf) => leaf.isMounted)
    for (const leaf of mounted)
      if (leaf.key in next && next[leaf.key] !== previous[leaf.key]) leaf.state = next[leaf.key]
    if (storeActions.reset.match(action)) {
      const { all, keys } = action.payload
      for (const leaf of leaves) if (all || keys.includes(leaf.key)) leaf.noteReset(backlog.count + 1)
    }
    if (
      isOwn ||
      !concerns(
        this.#core,
        commit,
        mounted.map(({ key }) => key),
      )
    )
      return

    const isUnmount = storeActions.unmount.match(action)
    const named = isUnmount || storeActions.mount.match(action) ? action.payload.keys : []
    backlog.add(commit, named, () => leaves.flatMap(({ held, mountedAt }) => [held, mountedAt]))
    for (const leaf of mounted) if (isUnmount && named.includes(leaf.key)) leaf.unmount(backlog.count)
    this.#listener.onCommit()
  }

  #noteRestarts({ action, previous, next, touched, note }: CommitRecord): void {
    const isSavedState = note?.kind === 'rebase' && note.baseline && storeActions.load.match(action)
    const isNamed = isSavedState || storeActions.reset.match(action) || storeActions.unmount.match(action)
    for (const { key, initial } of this.leaves) {
      // A host signs out by dropping its state, which brings back the initial one with no action of the leaf's.
      const isDropped = next[key] === initial && previous[key] !== initial && !touched?.has(key) && !note
      if (isNamed ? action.payload.keys.includes(key) : isDropped && !this.#core.table.leaves.get(key)?.reducer)
        this.restarted.add(key)
    }
    if (this.restarted.size === this.leaves.length) this.end()
  }

  /** Before the mount's own action, so that not even a Redux subscriber sees the leaf's defaults. */
  readonly #beforeMount = (key: string): void => {
    const leaf = this.leaves.find((each) => each.key === key)
    if (leaf && this.#mount(leaf, this.#core.getState()) && leaf.isLoading) this.#listener.onMount()
  }

  #mount(leaf: SavedLeaf, root: Root): boolean {
    const mounted = this.#core.table.leaves.get(leaf.key)
    if (!mounted) return false
    leaf.mount(mounted.initial, mounted.accept(readKey(root, leaf.key)), this.backlog.count)
    return true
  }
}
