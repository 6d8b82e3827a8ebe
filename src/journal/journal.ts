// The journal is the one log of a store's commits. It knows which of them are confirmed, and it makes every replay: for a
// rollback, for saved state that arrives late, and for another tab's edits. docs/architecture.md has a picture.

import type { UnknownAction } from 'redux'
import { keepIdentity } from '../changes/identity.js'
import { differingKeys, mergeRoots, pick, type States, withStates, withStatesOf } from '../changes/roots.js'
import type { CommitRecord, Preparation, StorePort } from '../store/port.js'
import { storeActions } from '../store/store-actions.js'
import type { Follower, JournalCommit, Rewrite } from './followers.js'
import { snapshotOf } from './kept-action.js'
import {
  compact,
  confirmedAt,
  deltasOf,
  isConfirmed,
  type Log,
  type LoggedCommit,
  type OptimisticChange,
  type Recipe,
} from './log.js'
import { rebaseAll, type StoredLeaf } from './rebase.js'
import { actionRecipeOf, type Note, recipeOf } from './recipes.js'
import { type Failure, Replay, replayWith, rootWith } from './replay.js'
import type { Span } from './spans.js'

/** A load that the journal has dispatched: an undo, or the result of a replay, whose log `adopt` makes the journal's. */
type OwnLoad = { readonly states: States; readonly replaced: readonly string[] } & (
  | { readonly spans: readonly Span[]; readonly adopt?: undefined }
  | { readonly spans?: undefined; adopt(root: States): void }
)

/** Beyond this many commits, the older half is compacted. */
const MOST_COMMITS = 50_000

/** Here and not in the store, so that a store with no use for a journal bundles none. */
const journals = /* @__PURE__ */ new WeakMap<StorePort, Journal>()

export const journalOf = (port: StorePort): Journal =>
  journals.get(port) ?? journals.set(port, new Journal(port)).get(port)!

/** It listens to its store only while it has a follower or an open change, and keeps only the commits that those need. */
export class Journal {
  readonly #port: StorePort
  readonly #followers = new Set<Follower>()
  /** The changes that have been neither confirmed nor rolled back. */
  readonly #open = new Set<OptimisticChange>()
  /** Those of them that are being made right now. */
  #making: readonly OptimisticChange[] = []
  #log: Log = { commits: [], head: {} }
  /** The leaves that the commits in the log have read or written. */
  readonly #loggedKeys = new Set<string>()
  #compactAt = MOST_COMMITS
  #clock = 1
  #confirmed: States = {}
  /** Whether `#confirmed` has to be worked out from the log again. */
  #isStale = false
  #ownLoad: OwnLoad | undefined
  #stopListening: (() => void) | undefined

  constructor(port: StorePort) {
    this.#port = port
  }

  /** The time on a clock that moves with each commit and each confirmation. */
  get now(): number {
    this.#catchUp()
    return this.#clock
  }

  /** The root that the store would have if every open change were rolled back now, and DevTools had not travelled. */
  get confirmed(): States {
    this.#catchUp()
    return this.#confirmedRoot()
  }

  get log(): Readonly<Log> {
    this.#catchUp()
    return this.#log
  }

  get openChanges(): number {
    return this.#open.size
  }

  /** Returns a function that stops it. */
  follow(follower: Follower): () => void {
    this.#listen()
    this.#followers.add(follower)
    return () => {
      this.#catchUp()
      this.#followers.delete(follower)
      this.trim()
    }
  }

  /** Runs the function, whose commits are then a part of that open change. */
  make(change: OptimisticChange, work: () => void): void {
    this.#listen()
    this.#open.add(change)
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
    change.confirmedAt = this.now + 1
    this.#clock++
    this.#open.delete(change)
    this.#isStale = true
    const own = this.#log.commits.filter((commit) => commit.changes.includes(change) && isConfirmed(commit))
    const resets = own.flatMap(({ recipe }) => (recipe.kind === 'reset' ? recipe : []))
    for (const follower of this.#followers) follower.onConfirm?.(resets)
    this.trim()
  }

  /** Makes the state what it would be without those changes, in one replay. Returns the actions that now throw. */
  rollBack(changes: ReadonlySet<OptimisticChange>): readonly Failure[] {
    const { log } = this
    const isKept = (commit: LoggedCommit): boolean => !commit.changes.some((change) => changes.has(change))
    const rolledBack = new Set(log.commits.flatMap((commit) => (isKept(commit) ? [] : commit.serial)))
    const close = (): void => changes.forEach((change) => this.#open.delete(change))
    try {
      if (rolledBack.size === 0) return []
      const replay = replayWith(
        this.#port,
        log,
        log.commits.findIndex((commit) => !isKept(commit)),
        isKept,
        this.#spans(),
      )
      this.#load(replay.log, replay.spans.rewrite, { rolledBack, onAdopt: close })
      return replay.failures
    } finally {
      close()
      this.#log = { ...this.#log, commits: this.#log.commits.filter(isKept) }
      this.trim()
    }
  }

  /**
   * Puts what a storage holds beneath the commits that it lacks, and loads the result. Returns the actions that now throw.
   * @param onAdopt Called once the store has taken that, and before anything else hears of it.
   */
  rebase(leaves: readonly StoredLeaf[], onAdopt: () => void): readonly Failure[] {
    const { log, rewrite, failures } = rebaseAll(this.#port, this.log, leaves, ++this.#clock, this.#spans())
    const replaced = leaves.flatMap(({ key, kind }) => (kind === 'changed' ? [] : key))
    for (const { key } of leaves) this.#loggedKeys.add(key)
    this.#load(log, rewrite, { replaced, onAdopt })
    return failures
  }

  /** Loads the states that taking back those spans gave. A replay takes back what the spans have become by then. */
  revert(spans: readonly Span[], states: States): void {
    this.#ownLoad = { states, spans, replaced: Object.keys(states) }
    this.#port.load(states, false)
  }

  /** Forgets the commits that nothing can need again. */
  trim(): void {
    const { commits, head } = this.#log
    const earliest = Math.min(...this.#needed())
    const first = commits.findIndex((commit) => !isConfirmed(commit) || confirmedAt(commit) > earliest)
    if (first !== 0) this.#log = { commits: first < 0 ? [] : commits.slice(first), head }
    if (first < 0) this.#loggedKeys.clear()
    if (this.#followers.size > 0 || this.#open.size > 0) return
    this.#stopListening?.()
    this.#stopListening = this.#ownLoad = undefined
    this.#log.head = this.#confirmed = {}
  }

  #listen(): void {
    this.#catchUp()
    this.#stopListening ??= this.#port.listen({
      prepare: (action, root, isExternal) => this.#prepare(action, root, isExternal),
      onCommit: (commit) => this.#record(commit),
    })
  }

  /** Every way into the journal passes here, so that it has heard of all that the store has. */
  #catchUp(): void {
    const root = this.#port.currentRoot()
    if (!this.#stopListening) this.#log.head = this.#confirmed = root
  }

  #needed(): number[] {
    return [...this.#followers].flatMap((follower) => follower.needs?.() ?? [])
  }

  #spans(): Span[] {
    return [...this.#followers].flatMap((follower) => follower.spans?.() ?? [])
  }

  #confirmedRoot(): States {
    if (this.#isStale) {
      const root = rootWith(this.#port, this.#log, isConfirmed)
      this.#confirmed = this.#open.size > 0 ? this.#withIdentitiesOf(this.#confirmed, root) : root
      this.#isStale = false
    }
    return this.#confirmed
  }

  #withIdentitiesOf(present: States, root: States): States {
    const keys = differingKeys(present, root).filter((key) => key in root)
    return withStates(root, keys, (key) => keepIdentity(present[key], root[key], { atomic: this.#port.atomic }))
  }

  #prepare(action: UnknownAction, root: States, isExternal: boolean): Preparation | undefined {
    const port = this.#port
    if (!isExternal) {
      const mayBeKept = this.#open.size > 0 || [...this.#followers].some((follower) => follower.needs)
      const snapshot = mayBeKept && !storeActions.load.match(action) && snapshotOf(action)
      return snapshot ? { note: { snapshot } satisfies Note } : undefined
    }
    // DevTools also run the reducer on earlier roots.
    if (this.#open.size === 0 || root !== this.#log.head) return undefined
    const before = this.#confirmedRoot()
    const written = port.run(() => action, before, { methods: true, reducerOf: () => true, touched: new Set() })
    const beneath = { before, after: withStates(before, written.keys(), (key) => written.get(key)) }
    return {
      note: { beneath } satisfies Note,
      next: mergeRoots(beneath, root, { atomic: port.atomic, prefer: 'changed' }),
    }
  }

  #record(record: CommitRecord): void {
    const port = this.#port
    const { action, previous, next, step, depth, origin, touched } = record
    const own =
      storeActions.load.match(action) && action.payload.state === this.#ownLoad?.states ? this.#ownLoad : undefined
    if (own) this.#ownLoad = undefined
    own?.adopt?.(next)
    const recipe: Recipe | undefined = own?.spans ? { kind: 'revert', spans: own.spans } : recipeOf(port, record)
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
    const concerns = (follower: Follower): boolean =>
      follower.keys.some((key) => keys.includes(key) || (!recipe && port.leaf(key)?.hasReducer))
    const kind = own?.adopt ? 'replay' : (recipe?.kind ?? 'action')
    const commit: JournalCommit = {
      action,
      previous,
      next,
      step,
      depth,
      origin,
      touched,
      serial: ++this.#clock,
      kind,
      replaced,
      spans: own?.spans,
    }

    if (kind !== 'replay') {
      const followers = [...this.#followers].filter(concerns)
      // Once a leaf is in the log, all that happens to it has to be, or its earlier states could not be rebuilt.
      const isLogged =
        this.#open.size > 0 ||
        followers.some((follower) => follower.needs ?? this.#log.commits.length > 0) ||
        keys.some((key) => this.#loggedKeys.has(key))
      const isChange = origin === 'local' && kind !== 'mount' && kind !== 'unmount'
      const logged =
        isLogged &&
        this.#append(recipe ?? actionRecipeOf(record, next, changed), next, isChange ? this.#making : [], changed)
      if (logged) for (const key of keys) this.#loggedKeys.add(key)
      this.#log.head = next
      if (kind !== 'travel') this.#advanceConfirmed(record, changed, logged || undefined)
      if (recipe?.kind === 'reset' && this.#making.length === 0)
        for (const each of this.#followers) each.onConfirm?.([recipe])
    }
    for (const follower of this.#followers) follower.onCommit(commit, concerns(follower))
  }

  #append(
    recipe: Recipe,
    after: States,
    changes: readonly OptimisticChange[] = [],
    changed?: readonly string[],
  ): LoggedCommit {
    const log = this.#log
    const { atomic } = this.#port
    const commit = {
      serial: this.#clock,
      recipe,
      deltas: deltasOf({ before: log.head, after }, atomic, changed),
      changes,
    }
    for (const key of commit.deltas.keys()) this.#loggedKeys.add(key)
    log.head = after
    if (log.commits.push(commit) > this.#compactAt) {
      compact(log, this.#needed(), atomic)
      this.#compactAt = Math.max(MOST_COMMITS, log.commits.length * 1.5)
    }
    return commit
  }

  #advanceConfirmed(
    { previous, next, note }: CommitRecord,
    changed: readonly string[],
    commit: LoggedCommit | undefined,
  ): void {
    if (this.#isStale || (commit && !isConfirmed(commit))) return
    const { beneath } = (note ?? {}) as Note
    if (beneath) this.#confirmed = beneath.after
    else if (this.#confirmed === previous) this.#confirmed = next
    else if (this.#open.size === 0) this.#confirmed = withStatesOf(this.#confirmed, changed, next)
    else if (commit!.recipe.kind === 'revert' || this.#needed().length === 0) this.#isStale = true
    else {
      const replay = new Replay(this.#port, { commits: [], head: this.#confirmed }, 0)
      this.#confirmed = replay.redo({ commit: commit!, before: previous, after: next }).after
    }
  }

  /** Puts the end of a new log into the store, as one external load. A rollback is dispatched even if it changes nothing. */
  #load(
    log: Log,
    rewrite: Rewrite,
    {
      replaced = [],
      rolledBack,
      onAdopt,
    }: { replaced?: readonly string[]; rolledBack?: ReadonlySet<number>; onAdopt(): void },
  ): void {
    const present = this.#log.head
    const shown = this.#withIdentitiesOf(present, log.head)
    const states = pick(shown, [...differingKeys(present, shown), ...replaced])
    const adopt = (root: States): void => {
      this.#log = log
      this.#isStale = true
      // The rows that kept their identity are handed to later actions, and middleware may have changed the load.
      for (const [kind, after] of [
        ['merge', shown],
        ['travel', root],
      ] as const) {
        if (log.commits.length > 0 && differingKeys(log.head, after).length > 0) this.#append({ kind }, after)
        log.head = after
      }
      onAdopt()
      for (const follower of this.#followers) follower.onReplay?.(rewrite, rolledBack ?? new Set())
    }
    const own = (this.#ownLoad = { states, replaced, adopt })
    try {
      if (rolledBack || Object.keys(states).length > 0) this.#port.load(states, true)
      const root = this.#port.currentRoot()
      if (this.#ownLoad === own) adopt(root)
    } finally {
      if (this.#ownLoad === own) this.#ownLoad = undefined
    }
  }
}
