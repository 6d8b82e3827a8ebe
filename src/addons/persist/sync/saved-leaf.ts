import { merge } from '../../../changes/merge.js'
import type { Preference } from '../../../changes/order.js'
import type { Class } from '../../../values/kind.js'
import type { Entry } from '../format/entry.js'
import { sameRecord } from '../format/record.js'
import { newestStamp } from '../format/stamps.js'
import type { LeafCoding } from '../leaves/leaf-coding.js'
import { LeafReader, type Refusal } from '../leaves/leaf-reader.js'
import { LeafWriter } from '../leaves/leaf-writer.js'
import type { Reporter } from '../reporter.js'

// Every time in this file is on the journal's clock.

/** What is stored for a leaf, and the state that this stands for. */
export interface Base {
  readonly stored: unknown
  readonly state: unknown
  /** Whether the state has to be written even so: it was migrated, or is from before `persist` was called. */
  readonly isDue?: boolean
  /** Set where the record was not loaded, and the state is the leaf's own. */
  readonly refusal?: Refusal | undefined
}

/** What a read has found for a leaf. Its state is then that of the base, with the commits after `savedUpTo` replayed. */
export interface Update {
  readonly base: Base
  readonly savedUpTo: number
  /**
   * - `first`: saved state that the store has yet to see.
   * - `reset`: another tab has reset the leaf.
   * - `changed`: another tab has written it, or has overwritten what this one wrote.
   * - `lost`: the record is gone or unreadable, so the leaf goes on from the state that it has.
   */
  readonly kind: 'none' | 'first' | 'reset' | 'changed' | 'lost'
}

/** Where a leaf stands in the store. The commits up to `since` are never replayed for it. */
export type Status =
  | { readonly kind: 'unmounted'; readonly wasLoaded: boolean }
  /** It has `wasLoaded` where an earlier `persist` followed it in this store. */
  | { readonly kind: 'loading'; readonly since: number; readonly wasLoaded?: boolean }
  | { readonly kind: 'loaded'; readonly since: number }

/** Unsaved changes that cannot be replayed, and so are merged: those from before an unmount, or before `persist` restarted. */
export interface Leftover {
  /** A write that holds the commits up to this time holds these too. */
  readonly at: number
  /** The state that they start from, given the time up to which the storage holds the leaf's commits. */
  before(savedUpTo: number): unknown
  readonly after: unknown
  readonly prefer: Preference
}

/** How one listed leaf stands between the store and the storage. */
export class SavedLeaf {
  readonly key: string
  readonly coding: LeafCoding
  readonly writer: LeafWriter
  status: Status = { kind: 'unmounted', wasLoaded: false }
  /** The state to save, which is the confirmed one for as long as the leaf is mounted and followed. */
  state: unknown
  base: Base = { stored: undefined, state: undefined }
  savedUpTo = 0
  leftover: Leftover | undefined
  /** When it was last reset in this tab. */
  resetAt = 0
  readonly #reader: LeafReader
  /** The names of the resets that it has had. An entry that was written from an old copy can bring one back. */
  knownResets = new Set<string | undefined>([undefined])
  /** The name of the last reset in the entry of its base. */
  #lastReset: string | undefined
  /** The commits up to this time count as saved, whatever an entry says. */
  #finalUpTo = 0
  #lastUnmount: { readonly at: number; stateAt(time: number): unknown } | undefined
  /** The base for an entry that has never had this leaf. */
  #blank = this.base
  /** The stamp from which it is known to have had a record. Only a later `clear()` can have removed that. */
  #storedSince = 0

  constructor(key: string, coding: LeafCoding, reporter: Reporter) {
    this.key = key
    this.coding = coding
    this.writer = new LeafWriter(key, coding, reporter)
    this.#reader = new LeafReader(key, coding, reporter)
  }

  get isMounted(): boolean {
    return this.status.kind !== 'unmounted'
  }

  /** Whether it has been reset since its base. Other tabs have to learn of that even if the state is the same. */
  get isReset(): boolean {
    return this.resetAt > this.savedUpTo
  }

  /** Whether the store has something for it that the storage does not. */
  get isAhead(): boolean {
    if (!this.takesPart(this.savedUpTo)) return false
    return !this.#isLoaded || this.base.isDue || this.isReset || !this.coding.same(this.state, this.base.state)
  }

  /** Whether it is loaded and saved, where the storage holds its commits up to that time. */
  takesPart(savedUpTo: number): boolean {
    return this.isMounted || this.leftoverAfter(savedUpTo) !== undefined
  }

  leftoverAfter(savedUpTo: number): Leftover | undefined {
    return this.leftover && this.leftover.at > Math.max(savedUpTo, this.#finalUpTo) ? this.leftover : undefined
  }

  /** The time after which its commits are replayed, where the storage holds those up to that time. */
  replaysAfter(savedUpTo: number): number {
    return this.status.kind === 'unmounted' ? Infinity : Math.max(savedUpTo, this.#finalUpTo, this.status.since)
  }

  mount(initial: unknown, state: unknown, since: number): void {
    this.writer.useInitial(initial)
    if (this.isMounted) return
    const hasLeftover = this.takesPart(this.savedUpTo)
    if (!hasLeftover) this.resetAt = 0
    // What it had at an unmount goes on from the record, or else from the state that stood for having none.
    if (!hasLeftover || !this.#isLoaded) this.#startFrom(state, true)
    this.state = state
    this.status = { kind: 'loading', since }
  }

  /** @param stateAt The state that the commits which were confirmed up to a time had led to, before the unmount. */
  unmount(at: number, stateAt: (time: number) => unknown): void {
    if (this.status.kind === 'unmounted') return
    const { since } = this.status
    const wasLoaded = this.#isLoaded
    const earlier = this.leftover
    this.state = stateAt(at - 1)
    // What was done to the defaults must not replace a saved value that it never saw.
    if (wasLoaded || !earlier) {
      const before = (time: number): unknown =>
        earlier && earlier.at > time ? earlier.before(time) : stateAt(Math.max(time, this.#finalUpTo, since))
      this.leftover = { at, before, after: this.state, prefer: wasLoaded ? 'changed' : 'into' }
    }
    this.status = { kind: 'unmounted', wasLoaded }
    this.#lastUnmount = { at, stateAt }
  }

  /**
   * Takes in an optimistic change that has been confirmed now, if the leaf has been unmounted since its commit was made.
   * Tells whether the leaf is mounted again, and has to be loaded anew for that.
   */
  confirmBeforeUnmount(serial: number, now: number, atomic: readonly Class[]): boolean {
    const { status } = this
    const { at, stateAt } = this.#lastUnmount ?? {}
    if (!stateAt || serial > at!) return false
    const after = stateAt(now)
    this.leftover = { prefer: 'changed', before: stateAt, ...this.leftover, at: now, after }
    if (status.kind === 'unmounted')
      this.state = merge(stateAt(now - 1), after, this.state, { atomic, prefer: 'changed' })
    if (status.kind === 'loaded') this.status = { kind: 'loading', since: status.since, wasLoaded: true }
    return this.isMounted
  }

  /** Goes on from the same leaf of an earlier `persist`, which had or had not loaded it into the store. */
  resume(earlier: SavedLeaf, wasLoaded: boolean): void {
    if (this.status.kind !== 'loading') return
    const wasCleared = wasLoaded && earlier.base.stored === undefined && !earlier.base.isDue
    this.#startFrom(earlier.base.state, !wasCleared)
    this.status = { ...this.status, wasLoaded }
    this.knownResets = earlier.knownResets
    if (earlier.isReset) this.resetAt ||= this.status.since
  }

  /** Whether an entry has a reset that another tab has made since this one loaded the leaf. */
  wasResetIn(entry: Entry): boolean {
    return this.#wasEverLoaded && !this.knownResets.has(entry.resets.get(this.key))
  }

  /** What an entry means for it, where that holds its commits up to `savedUpTo`, or a promise after which to ask again. */
  updateFrom(entry: Entry, savedUpTo: number): Update | Promise<void> {
    const { base } = this
    const { initial } = this.writer
    const isLoaded = this.#isLoaded
    const stored = entry.leaves.get(this.key)
    const reset = entry.resets.get(this.key)
    savedUpTo = Math.max(savedUpTo, this.#finalUpTo)
    // An entry from an old copy can lack a reset of this tab's that another tab's reset has put out of a replay's reach.
    const lacksOwnReset = this.resetAt > savedUpTo && this.resetAt <= this.replaysAfter(savedUpTo)
    const isReset = this.wasResetIn(entry) || (this.isMounted && lacksOwnReset && !this.leftoverAfter(savedUpTo))
    if (isLoaded && entry.condition === 'newer') return { base, savedUpTo: this.savedUpTo, kind: 'none' }
    if (isLoaded && !isReset && sameRecord(stored, base.stored)) {
      return { base, savedUpTo, kind: savedUpTo === this.savedUpTo ? 'none' : 'changed' }
    }

    const reading = stored === undefined ? undefined : this.#reader.read(stored, initial)
    if (reading instanceof Promise) return reading
    if (reading && 'state' in reading) {
      const kind = isReset ? 'reset' : this.#wasEverLoaded ? 'changed' : 'first'
      return { base: { stored, state: reading.state, isDue: reading.isMigrated }, savedUpTo, kind }
    }
    if (isReset) return { base: { stored, state: initial, refusal: reading }, savedUpTo, kind: 'reset' }
    // The base came from a write that had missed that reset.
    if (isLoaded && !reading && reset && reset !== this.#lastReset)
      return { base: { stored, state: initial }, savedUpTo, kind: 'changed' }
    const isOverwritten = !reading && entry.condition !== 'absent' && entry.horizon < this.#storedSince
    if (!isLoaded || isOverwritten)
      return { base: { ...this.#blank, stored, refusal: reading }, savedUpTo, kind: 'changed' }
    return { base: { stored, state: base.state, refusal: reading }, savedUpTo: this.savedUpTo, kind: 'lost' }
  }

  /** Takes in an update, at the time of the rebase that it led to. */
  adopt(entry: Entry, { base, savedUpTo, kind }: Update, now: number): void {
    // Another tab's reset ends every commit so far. If this tab has an unsaved one too, that is made again after it.
    if (kind === 'reset') {
      const isResetAgain = this.resetAt > savedUpTo
      if (isResetAgain) this.resetAt = now
      this.#blank = { stored: undefined, state: this.writer.initial }
      if (this.status.kind !== 'unmounted') this.status = { ...this.status, since: isResetAgain ? now - 1 : now }
      this.leftover = this.#lastUnmount = undefined
    }
    if (kind === 'lost') this.#finalUpTo = savedUpTo
    this.#restOn(entry, base, savedUpTo)
  }

  /** Notes that an entry which this tab made holds that state, and the commits up to that time. */
  written(entry: Entry, state: unknown, savedUpTo: number): void {
    this.writer.succeeded()
    this.#restOn(entry, { stored: entry.leaves.get(this.key), state }, savedUpTo)
  }

  get #isLoaded(): boolean {
    return this.status.kind === 'loaded' || (this.status.kind === 'unmounted' && this.status.wasLoaded)
  }

  get #wasEverLoaded(): boolean {
    return this.status.kind === 'loaded' || this.status.wasLoaded === true
  }

  #restOn(entry: Entry, base: Base, savedUpTo: number): void {
    const { status } = this
    this.#storedSince = Math.max(
      this.base.stored === undefined ? newestStamp(entry) : this.#storedSince,
      entry.horizon + 1,
    )
    if (base.stored === undefined) this.#blank = base
    this.base = base
    this.savedUpTo = savedUpTo
    this.knownResets.add((this.#lastReset = entry.resets.get(this.key)))
    this.status = status.kind === 'unmounted' ? { ...status, wasLoaded: true } : { kind: 'loaded', since: status.since }
    this.#reader.forget()
  }

  #startFrom(state: unknown, savesIt: boolean): void {
    this.base = this.#blank = {
      stored: undefined,
      state,
      isDue: savesIt && !this.coding.same(state, this.writer.initial),
    }
  }
}
