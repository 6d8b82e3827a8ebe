// The journal is the one log of a store's commits. It knows which of them are confirmed, and it makes every replay: for a
// rollback, for saved state that arrives late, and for another tab's edits. docs/architecture.md has a picture.

import type { UnknownAction } from 'redux'
import { differingKeys, mergeRoots, pick, type States, withStatesOf, withWritten } from '../changes/roots.js'
import type { CommitRecord, Preparation, StorePort } from '../store/port.js'
import { storeActions } from '../store/store-actions.js'
import { ConfirmedState, withIdentitiesOf } from './confirmed-state.js'
import type { Follower, JournalCommit, Rewrite, Saver } from './followers.js'
import { snapshotOf } from './kept-action.js'
import { isConfirmed, type Log, type LoggedCommit, type OptimisticChange, type Recipe } from './log.js'
import { LogKeeper } from './log-keeper.js'
import type { Overlay, Split } from './overlay.js'
import { OwnLoads } from './own-loads.js'
import { rebaseAll, type StoredLeaf } from './rebase.js'
import { actionRecipeOf, type Note, recipeOf } from './recipes.js'
import { type Failure, replayWith } from './replay.js'
import type { Span } from './spans.js'

/** What a replay has come to. */
interface Replayed {
  readonly log: Log
  readonly rewrite: Rewrite
  /** The leaves whose earlier states are over with it. */
  readonly replaced?: readonly string[]
  /** The serials of the commits that it has left out. */
  readonly rolledBack?: ReadonlySet<number>
}

export const journalOf = (port: StorePort): Journal => port.part(Journal)

/** It listens to its store only while it has a follower or a pending change, and keeps only the commits that those need. */
export class Journal {
  readonly #port: StorePort
  readonly #keeper: LogKeeper
  readonly #confirmed: ConfirmedState
  readonly #loads: OwnLoads
  readonly #followers = new Set<Follower>()
  /** The changes that have been neither confirmed nor rolled back. */
  readonly #pending = new Set<OptimisticChange>()
  /** Those of them that are being made right now. */
  #making: readonly OptimisticChange[] = []
  #overlay: Overlay | undefined
  #clock = 1
  #stopListening: (() => void) | undefined

  constructor(port: StorePort) {
    this.#port = port
    this.#keeper = new LogKeeper(port.atomic, () =>
      [...this.#followers].flatMap((follower) => follower.needs?.() ?? []),
    )
    this.#confirmed = new ConfirmedState(port)
    this.#loads = new OwnLoads(port, () => this.#beneath(port.currentRoot()))
  }

  /** The time on a clock that moves with each commit and each confirmation. */
  get now(): number {
    this.#catchUp()
    return this.#clock
  }

  /** The root that the store would have if every pending change were rolled back now, and DevTools had not travelled. */
  get confirmed(): States {
    return this.#confirmed.in(this.log)
  }

  get log(): Readonly<Log> {
    this.#catchUp()
    return this.#keeper.log
  }

  /** The store's root. It is the end of the log, unless an overlay shows something on top of that. */
  get shown(): States {
    const { head } = this.log
    const root = this.#port.currentRoot()
    return this.#beneath(root) === root ? head : root
  }

  get pendingChanges(): number {
    return this.#pending.size
  }

  /** Returns a function that stops it. */
  follow(follower: Follower): () => void {
    this.#listen()
    this.#followers.add(follower)
    this.#overlay?.onSaversChange()
    return () => {
      this.#catchUp()
      this.#followers.delete(follower)
      this.#overlay?.onSaversChange()
      this.trim()
    }
  }

  /** What saves that leaf, if anything does. */
  saverOf(key: string): Saver | undefined {
    for (const { keys, saver } of this.#followers) if (saver && keys.includes(key)) return saver
    return undefined
  }

  /** The overlay's owner has to be a follower too. */
  showOnTop(overlay: Overlay): void {
    this.#overlay = overlay
    overlay.onSaversChange()
  }

  /** Tells the followers that the overlay no longer shows the effect of that commit, and never will again. */
  forgetEffect(serial: number): void {
    this.#tellOfReplay((spans) => [...spans], new Set([serial]))
  }

  /** Runs the function, whose commits are then a part of that pending change. */
  make(change: OptimisticChange, work: () => void): void {
    this.#listen()
    this.#pending.add(change)
    const outer = this.#making
    this.#making = [...outer, change]
    try {
      work()
    } finally {
      this.#catchUp()
      this.#making = outer
    }
  }

  confirm(change: OptimisticChange): void {
    const { commits } = this.log
    change.confirmedAt = ++this.#clock
    this.#pending.delete(change)
    this.#confirmed.invalidate()
    const own = commits.filter((commit) => commit.changes.includes(change) && isConfirmed(commit))
    for (const follower of this.#followers) follower.onConfirm?.(own)
    this.trim()
  }

  /** Makes the state what it would be without those changes, in one replay. Returns the actions that now throw. */
  rollBack(changes: ReadonlySet<OptimisticChange>): readonly Failure[] {
    const { log } = this
    const isKept = (commit: LoggedCommit): boolean => !commit.changes.some((change) => changes.has(change))
    const rolledBack = new Set(log.commits.flatMap((commit) => (isKept(commit) ? [] : commit.serial)))
    const close = (): void => changes.forEach((change) => this.#pending.delete(change))
    try {
      if (rolledBack.size === 0) return []
      const replay = replayWith(
        this.#port,
        log,
        log.commits.findIndex((commit) => !isKept(commit)),
        isKept,
        this.#spans(),
      )
      this.#load({ log: replay.log, rewrite: replay.spans.rewrite, rolledBack }, close)
      return replay.failures
    } catch (error) {
      // Middleware has refused the load. The store goes on showing those commits, and no replay makes them again.
      const shown = this.#keeper.log
      const asShown = (commit: LoggedCommit): LoggedCommit =>
        isKept(commit) ? commit : { ...commit, recipe: { kind: 'travel' }, changes: [] }
      this.#keeper.replace({ ...shown, commits: shown.commits.map(asShown) })
      throw error
    } finally {
      close()
      this.trim()
    }
  }

  /**
   * Puts what a storage holds beneath the commits that it lacks, and loads the result. Returns the actions that now throw.
   * @param onAdopt Called once the store has taken that, and before anything else hears of it.
   */
  rebase(leaves: readonly StoredLeaf[], onAdopt: () => void): readonly Failure[] {
    const { log, rewrite, failures } = rebaseAll(this.#port, this.log, leaves, ++this.#clock, this.#spans())
    this.#load({ log, rewrite, replaced: leaves.flatMap(({ key, kind }) => (kind === 'changed' ? [] : key)) }, onAdopt)
    return failures
  }

  /** Loads the states that taking back those spans gave. A replay takes back what the spans have become by then. */
  revert(spans: readonly Span[], states: States): void {
    this.#loads.dispatch({ states, recipe: { kind: 'revert', spans }, replaced: Object.keys(states) })
  }

  /** Forgets the commits that nothing can need again. */
  trim(): void {
    this.#keeper.trim()
    if (this.#followers.size > 0 || this.#pending.size > 0) return
    this.#stopListening?.()
    this.#stopListening = undefined
    this.#confirmed.travelled.clear()
    this.#confirmed.set((this.#keeper.log.head = {}))
  }

  #listen(): void {
    this.#catchUp()
    this.#stopListening ??= this.#port.listen({
      prepare: (action, root, isExternal) => this.#prepare(action, root, isExternal),
      onCommit: (commit) => this.#hear(commit),
    })
  }

  /** Every way into the journal passes here, so that it has heard of all that the store has. */
  #catchUp(): void {
    const root = this.#port.currentRoot()
    if (!this.#stopListening) this.#confirmed.set((this.#keeper.log.head = root))
  }

  get #isSaved(): boolean {
    return [...this.#followers].some((follower) => follower.needs)
  }

  #spans(): Span[] {
    return [...this.#followers].flatMap((follower) => follower.spans?.() ?? [])
  }

  #beneath(root: States): States {
    return this.#overlay?.beneath(root) ?? root
  }

  #prepare(action: UnknownAction, root: States, isExternal: boolean): Preparation | undefined {
    const prepare = (on: States): Preparation | undefined =>
      isExternal ? this.#runBeneath(action, on) : this.#noteArguments(action)
    const split = this.#overlay?.split({ action, root, isExternal, undone: this.#loads.undoneBy(action), prepare })
    return split ? { next: split.shown, note: { split } satisfies Note } : prepare(root)
  }

  /** A commit as the log has it, which is beneath any overlay. */
  #asLogged(record: CommitRecord, split: Split | undefined): CommitRecord {
    const [previous, next] = [this.#beneath(record.previous), this.#beneath(record.next)]
    if (!split && previous === record.previous && next === record.next) return record
    const origin = split?.isOwn ? 'local' : record.origin
    return { ...record, note: undefined, ...split?.logged, previous, next, origin, changedKeys: undefined }
  }

  #tellOfReplay(rewrite: Rewrite, rolledBack: ReadonlySet<number>): void {
    const isGone = ({ isAbove, serials }: Span): boolean =>
      !!isAbove && serials.some((serial) => rolledBack.has(serial))
    for (const follower of this.#followers) {
      follower.onReplay?.((spans) => rewrite(spans).filter((span) => !isGone(span)), rolledBack)
    }
  }

  #noteArguments(action: UnknownAction): Preparation | undefined {
    const snapshot = (this.#pending.size > 0 || this.#isSaved) && !storeActions.load.match(action) && snapshotOf(action)
    return snapshot ? { note: { snapshot } satisfies Note } : undefined
  }

  /** Runs an external action on the confirmed state, and merges what it changed there into what is shown. */
  #runBeneath(action: UnknownAction, root: States): Preparation | undefined {
    const port = this.#port
    const { log } = this.#keeper
    // DevTools also run the reducer on earlier roots.
    if (this.#pending.size === 0 || root !== log.head) return undefined
    const before = this.#confirmed.in(log)
    const written = port.run(() => action, before, { methods: true, reducerOf: () => true, touched: new Set() })
    const beneath = { before, after: withWritten(before, written) }
    return {
      note: { beneath } satisfies Note,
      next: mergeRoots(beneath, root, { atomic: port.atomic, prefer: 'changed' }),
    }
  }

  #hear(heard: CommitRecord): void {
    const { action, step, depth, origin } = heard
    const { split } = (heard.note ?? {}) as Note
    const record = this.#asLogged(heard, split)
    const { previous, next, touched } = record
    const isOverlaid = previous !== heard.previous || next !== heard.next
    const own = this.#loads.take(action)
    own?.adopt?.(next, true)
    const spans = own?.recipe.kind === 'revert' ? own.recipe.spans : undefined
    // An overlay may have logged another action in the place of an undo.
    const recipe = own && record.action === action ? own.recipe : recipeOf(this.#port, record)
    const changed = record.changedKeys ?? differingKeys(previous, next)
    const replaced = own?.replaced ?? (recipe && 'keys' in recipe ? recipe.keys : [])
    const { beneath } = (record.note ?? {}) as Note
    const keys = [
      ...changed,
      ...replaced,
      ...(touched ?? []),
      ...(beneath ? differingKeys(beneath.before, beneath.after) : []),
    ]
    // A plain reducer sees every action.
    const isConcerned = (follower: Follower): boolean =>
      follower.keys.some((key) => keys.includes(key) || (!recipe && this.#port.leaf(key)?.hasReducer))
    const serial = ++this.#clock
    const concerned = [...this.#followers].filter(isConcerned)
    if (!own?.adopt) this.#advance(record, recipe, changed, keys, concerned, split?.isOwn ? [] : this.#making)

    const kind = own?.adopt ? 'replay' : (recipe?.kind ?? 'action')
    const commit: JournalCommit = {
      action,
      previous,
      next,
      step,
      depth,
      origin,
      touched,
      serial,
      kind,
      replaced,
      spans,
      shown: isOverlaid ? { before: heard.previous, after: heard.next } : undefined,
      effect: split?.effect,
    }
    for (const follower of this.#followers) follower.onCommit(commit, concerned.includes(follower))
  }

  /**
   * Moves the log and the confirmed state on by a commit. It is kept only if something may need it.
   * @param keys The leaves that it read or wrote.
   */
  #advance(
    record: CommitRecord,
    given: Recipe | undefined,
    changed: readonly string[],
    keys: readonly string[],
    concerned: readonly Follower[],
    making: readonly OptimisticChange[],
  ): void {
    const [keeper, confirmed] = [this.#keeper, this.#confirmed]
    const { previous: before, next: after, origin, note } = record
    const isTravel = given?.kind === 'travel'
    if (isTravel) confirmed.in(keeper.log)
    const isNeeded = this.#pending.size > 0 || concerned.some((follower) => follower.needs)
    let commit: LoggedCommit | undefined
    if (isNeeded || (keeper.log.commits.length > 0 && (concerned.length > 0 || keys.some((key) => keeper.has(key))))) {
      const recipe = given ?? actionRecipeOf(record, after, changed)
      const changes = origin === 'local' && recipe.kind !== 'mount' && recipe.kind !== 'unmount' ? making : []
      commit = keeper.append({ serial: this.#clock, recipe, changes }, after, { keys, changed, isBystander: !isNeeded })
    }
    keeper.log.head = after

    for (const key of changed) confirmed.travelled[isTravel ? 'add' : 'delete'](key)
    if (isTravel || (commit && !isConfirmed(commit))) return
    const { beneath } = (note ?? {}) as Note
    if (beneath) confirmed.set(beneath.after)
    else if (this.#pending.size === 0) confirmed.copy({ before, after }, changed)
    else if (this.#isSaved) confirmed.redo({ commit: commit!, before, after })
    else confirmed.invalidate()
    if (commit?.recipe.kind === 'reset') for (const follower of this.#followers) follower.onConfirm?.([commit])
  }

  /** Puts the end of a new log into the store, as one external load. A rollback is dispatched even if it changes nothing. */
  #load({ log, rewrite, replaced = [], rolledBack }: Replayed, onAdopt: () => void): void {
    const [keeper, confirmed] = [this.#keeper, this.#confirmed]
    const present = keeper.log.head
    const shown = withIdentitiesOf(present, log.head, this.#port.atomic)
    const states = pick(shown, [...differingKeys(present, shown), ...replaced, ...this.#loads.lateKeys])
    const keys = Object.keys(states)
    const leadTo = (kind: 'merge' | 'travel', after: States): void => {
      const isChange = keeper.log.commits.length > 0 && differingKeys(keeper.log.head, after).length > 0
      if (isChange) keeper.append({ serial: this.#clock, recipe: { kind }, changes: [] }, after)
      keeper.log.head = after
    }
    const adopt = (root: States, isLoaded: boolean): void => {
      keeper.replace(log)
      confirmed.invalidate()
      for (const key of keys) confirmed.travelled.delete(key)
      // Later actions are handed the rows that kept their identity, and middleware may have changed the load.
      leadTo('merge', isLoaded ? root : withStatesOf(root, keys, shown))
      if (!isLoaded) {
        confirmed.in(keeper.log)
        leadTo('travel', root)
        for (const key of keys) confirmed.travelled.add(key)
      }
      onAdopt()
      this.#tellOfReplay(rewrite, rolledBack ?? new Set())
    }
    if (!rolledBack && keys.length === 0) adopt(present, true)
    else this.#loads.dispatch({ states, replaced, recipe: { kind: 'travel' }, adopt })
  }
}
