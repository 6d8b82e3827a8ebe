import type { Preference } from '../../changes/order.js'
import type { LeafduxError } from '../../errors/leafdux-error.js'
import type { Entry } from './entry.js'
import { sameClass } from './leaf-class.js'
import type { LeafCoding } from './leaf-coding.js'
import { LeafReader, type Refusal } from './leaf-reader.js'
import type { Form } from './packing.js'
import { type LeafRecord, sameRecord } from './record.js'
import type { Reporter } from './reporter.js'
import { newestStamp } from './stamps.js'

/** What is stored for a leaf, and the state that this stands for. */
export interface Base {
  readonly stored: unknown
  readonly state: unknown
  /** Whether the state has to be written even so: it was migrated, or is from before `persist` was called. */
  readonly isDue?: boolean
  /** Set where the record was not loaded, and the state is the leaf's own. */
  readonly refusal?: Refusal
}

/** Where a leaf stands in an entry: its state is that of the base, with the commits after `held` replayed. */
export interface Footing {
  readonly base: Base
  readonly held: number
  /**
   * - `first`: saved state that the store has yet to see.
   * - `reset`: another tab has reset the leaf.
   * - `changed`: another tab has written it, or has overwritten what this one wrote.
   * - `own`: the record is gone or unreadable, so the leaf goes on from the state that it has.
   */
  readonly news: 'none' | 'first' | 'reset' | 'changed' | 'own'
}

/** The last state of a leaf that was unmounted. Its methods are gone, so its unsaved commits can only be merged. */
export interface Parked {
  readonly at: number
  readonly state: unknown
  readonly prefer: Preference
}

/** How one listed leaf stands between the store and the storage. Its numbers are those of the backlog's commits. */
export class SavedLeaf {
  readonly key: string
  readonly coding: LeafCoding
  /** The state to save. It is the store's, except after time travel, `unmount` or `stop()`. */
  state: unknown
  /** Remembered, because by the time that `unmount` dispatches, the store has forgotten it. */
  initial: unknown
  base: Base = { stored: undefined, state: undefined }
  /** The last commit that is in the base. */
  held = 0
  /** The last commit that is in the base for good, whatever an entry says. */
  settled = 0
  /** The last commit before it was mounted, or `Infinity` while it is not. */
  mountedAt = Infinity
  parked: Parked | undefined
  isLoaded = false
  /** Set where an earlier `persist` followed it in this store: whether that got as far as loading it. */
  resumed: { readonly wasLoaded: boolean } | undefined
  /** The name of the last reset that its base has had. */
  lastReset: string | undefined
  readonly #reader: LeafReader
  readonly #reporter: Reporter
  /** The base for an entry that has never had this leaf. */
  #blank = this.base
  /** The stamp from which it is known to have had a record. Only a later `clear()` can have removed that. */
  #storedSince = 0
  #resetAt = 0
  #unencodable: { readonly state: unknown; readonly error: LeafduxError } | undefined
  /** Hot reloading brings a new class for the initial state, while the present state keeps the old one. */
  readonly #formerInitials: unknown[] = []

  constructor(key: string, coding: LeafCoding, reporter: Reporter) {
    this.key = key
    this.coding = coding
    this.#reporter = reporter
    this.#reader = new LeafReader(key, coding, reporter)
  }

  get isMounted(): boolean {
    return this.mountedAt < Infinity
  }

  /** Whether the next read has yet to be loaded into it. */
  get isLoading(): boolean {
    return this.isMounted && !this.isLoaded
  }

  /** Whether it has been reset since its base. Other tabs have to learn of that even if the state is the same. */
  get isReset(): boolean {
    return this.#resetAt > this.held
  }

  /** Whether the store has something for it that the storage does not. */
  get isAhead(): boolean {
    if (!this.takesPart(this.held)) return false
    return !this.isLoaded || this.base.isDue || this.isReset || !this.coding.same(this.state, this.base.state)
  }

  /** Why its present state cannot be saved, if that has been tried. */
  get encodingError(): LeafduxError | undefined {
    const failed = this.#unencodable
    return failed && this.isMounted && this.coding.same(failed.state, this.state) ? failed.error : undefined
  }

  /** Whether it is loaded and saved, where the storage holds its commits up to that one. */
  takesPart(held: number): boolean {
    return this.isMounted || Math.max(held, this.settled) < (this.parked?.at ?? 0)
  }

  mount(initial: unknown, state: unknown, at: number): void {
    if (!sameClass(initial, this.initial) && (this.isMounted || this.parked)) this.#formerInitials.push(this.initial)
    this.initial = initial
    if (this.isMounted) return
    if (!this.takesPart(this.held)) this.#resetAt = 0
    // What it had at an unmount goes on from the record, or else from the state that stood for having none.
    if (!this.takesPart(this.held) || !this.isLoaded) this.#startFrom(state, true)
    this.state = state
    this.mountedAt = at
    this.isLoaded = false
    this.resumed = undefined
  }

  /** Goes on from an earlier `persist`, whose unsaved commits start from that state. */
  resume(earlier: SavedLeaf, state: unknown, wasLoaded: boolean): void {
    const wasCleared = wasLoaded && earlier.base.stored === undefined && !earlier.base.isDue
    this.#startFrom(state, !wasCleared)
    this.mountedAt = 0
    this.resumed = { wasLoaded }
    this.lastReset = earlier.lastReset
  }

  unmount(at: number): void {
    // What was done to the defaults must not replace a saved value that it never saw.
    if (this.isLoaded || !this.parked)
      this.parked = { at, state: this.state, prefer: this.isLoaded ? 'changed' : 'into' }
    this.mountedAt = Infinity
  }

  /** Whether `isReset` was already so at that commit. */
  wasResetBy(number: number): boolean {
    return this.isReset && this.#resetAt <= number
  }

  noteReset(at: number): void {
    this.#resetAt = at
  }

  /** Where it stands in an entry that holds its commits up to `held`, or a promise after which to ask again. */
  footingIn(entry: Entry, held: number): Footing | Promise<void> {
    const { base, isLoaded } = this
    const stored = entry.leaves.get(this.key)
    const isKnown = isLoaded || this.resumed?.wasLoaded
    const isReset = isKnown && entry.resets.has(this.key) && entry.resets.get(this.key) !== this.lastReset
    held = Math.max(held, this.settled)
    if (isLoaded && entry.condition === 'newer') return { base, held: this.held, news: 'none' }
    if (isLoaded && !isReset && sameRecord(stored, base.stored)) {
      return { base, held, news: held === this.held ? 'none' : 'changed' }
    }

    const reading = stored === undefined ? undefined : this.#reader.read(stored, this.initial)
    if (reading instanceof Promise) return reading
    if (reading && 'state' in reading) {
      const news = isReset ? 'reset' : isKnown ? 'changed' : 'first'
      return { base: { stored, state: reading.state, isDue: reading.isMigrated }, held, news }
    }
    if (isReset) return { base: { stored, state: this.initial, refusal: reading }, held, news: 'reset' }
    const isOverwritten = !reading && entry.condition !== 'absent' && entry.horizon < this.#storedSince
    if (!isLoaded || isOverwritten) return { base: { ...this.#blank, stored, refusal: reading }, held, news: 'changed' }
    return { base: { stored, state: base.state, refusal: reading }, held: this.held, news: 'own' }
  }

  /** Takes a footing in an entry, and the state that its commits make from there. */
  adopt(entry: Entry, { base, held, news }: Footing, state: unknown): void {
    if (news === 'own') this.settled = held
    if (base.stored === undefined) this.#blank = base
    else if (news === 'reset') this.#blank = { stored: undefined, state: this.initial }
    this.#rest(base, held, entry)
    this.state = state
  }

  /** The record of a state, or the error that was reported if there can be none. */
  encode(state: unknown, recordOf: (form: Form) => LeafRecord): LeafRecord | LeafduxError {
    if (this.#unencodable && this.coding.same(this.#unencodable.state, state)) return this.#unencodable.error
    try {
      const initial = this.#formerInitials.find((former) => sameClass(former, state)) ?? this.initial
      return recordOf(this.coding.formOf(state, initial))
    } catch (cause) {
      this.#unencodable = { state, error: this.#reporter.report('not-saved', { leaf: this.key, cause }) }
      return this.#unencodable.error
    }
  }

  /** Notes that an entry which this tab made holds that state, and the commits up to `held`. */
  written(entry: Entry, state: unknown, held: number): void {
    const base = { stored: entry.leaves.get(this.key), state }
    if (base.stored === undefined) this.#blank = base
    this.#unencodable = undefined
    this.#rest(base, held, entry)
  }

  #rest(base: Base, held: number, entry: Entry): void {
    this.#storedSince = Math.max(
      this.base.stored === undefined ? newestStamp(entry) : this.#storedSince,
      entry.horizon + 1,
    )
    this.base = base
    this.held = held
    this.lastReset = entry.resets.get(this.key)
    this.isLoaded = true
    this.#reader.forget()
  }

  #startFrom(state: unknown, savesIt: boolean): void {
    this.base = this.#blank = { stored: undefined, state, isDue: savesIt && !this.coding.same(state, this.initial) }
  }
}
