import type { LeafduxError } from '../../errors/leafdux-error.js'
import { flawOf, isRecord, type KeptText, type LeafRecord, revisionOf, sameContents, versionOf } from './entry.js'
import { sameClass } from './leaf-class.js'
import type { LeafCoding } from './leaf-coding.js'
import type { FailureCode, Reporter } from './reporter.js'
import type { Steps } from './steps.js'

/** Tabs learn of each other's writes within moments. An older copy that comes later than this was put there on purpose. */
const RACE_MILLISECONDS = 5000

/** What was found in the storage for a leaf, and what came of loading it. */
export interface Reading {
  readonly stored: unknown
  /** Missing where nothing was stored, or it could not be loaded. */
  readonly state?: unknown
  readonly failure?: LeafduxError
}

/** How a leaf stood when `clear()` was called. Only what changes after that is saved again. */
export interface ClearMark {
  state: unknown
  readonly unsaved: LeafRecord | undefined
}

/** How one listed leaf stands between the store and the storage. */
export class SavedLeaf {
  readonly key: string
  readonly coding: LeafCoding
  phase: 'unmounted' | 'loading' | 'live' = 'unmounted'
  /** Remembered, because by the time that `unmount` dispatches, the store has forgotten it. */
  initial: unknown
  /** Encoded, and not yet known to be in the storage. */
  unsaved: LeafRecord | undefined
  /** Why the last state that was staged could not be encoded. */
  encodingFailure: LeafduxError | undefined
  readonly #reporter: Reporter
  /** The state that needs no staging: the last one loaded or staged. `undefined`, which no state is, makes any differ. */
  #base: unknown
  /** What this store last loaded, failed to load, or wrote. */
  #known: Reading = { stored: undefined }
  #writtenAt = -Infinity
  /** Hot reloading brings a new class for the initial state, while the present state keeps the old one. */
  readonly #formerInitials: unknown[] = []
  readonly #clearMarks = new Set<ClearMark>()

  constructor(key: string, coding: LeafCoding, reporter: Reporter) {
    this.key = key
    this.coding = coding
    this.#reporter = reporter
  }

  mounted(initial: unknown): void {
    if (this.phase !== 'live') this.#formerInitials.length = 0
    else if (!sameClass(initial, this.initial)) this.#formerInitials.push(this.initial)
    this.initial = initial
  }

  /** Stages the state that is about to go, since its last changes may not be saved yet. */
  unmounted(state: unknown): void {
    this.stage(state)
    this.phase = 'unmounted'
    this.encodingFailure = undefined
  }

  /** Whether this state has yet to be staged. Time travel can go back to before the leaf had one. */
  isChanged(state: unknown): boolean {
    return this.phase === 'live' && state !== undefined && !this.coding.same(state, this.#base)
  }

  /** Whether the store has something for this leaf that the storage does not. */
  isAhead(state: unknown): boolean {
    return this.unsaved !== undefined || this.encodingFailure !== undefined || this.isChanged(state)
  }

  /** Encodes the state for the next write, if it has changed. */
  stage(state: unknown): void {
    if (!this.isChanged(state)) return
    this.#base = state
    try {
      const initial = this.#formerInitials.find((former) => sameClass(former, state)) ?? this.initial
      this.unsaved = this.coding.encode(state, initial)
      this.encodingFailure = undefined
    } catch (cause) {
      this.encodingFailure = this.#fail('not-saved', { cause })
    }
  }

  *read(stored: unknown): Steps<Reading> {
    if (stored === undefined) return { stored }
    if (this.#isNewer(stored)) return { stored, failure: this.#fail('newer-version') }
    if (!isRecord(stored))
      return { stored, failure: this.#fail('unreadable', { cause: new TypeError(flawOf(stored)) }) }
    let code: FailureCode = 'unreadable'
    try {
      let saved = this.coding.parse(stored)
      if (stored.version < this.coding.version) {
        code = 'not-migrated'
        saved = yield* this.coding.migrate(saved, stored.version)
      }
      return { stored, state: this.coding.complete(saved, this.initial, stored.deleted) }
    } catch (cause) {
      return { stored, failure: this.#fail(code, { cause }) }
    }
  }

  /** Notes a reading, which the store now has if it gave a state. A migrated state counts as changed, to be saved. */
  accept({ stored, state, failure }: Reading): void {
    // Its own record, back from a leaf that was unmounted before the write, tells nothing about the storage.
    if (stored === undefined || stored !== this.unsaved) this.#known = { stored, failure }
    this.concede()
    if (state !== undefined) this.#base = versionOf(stored) === this.coding.version ? state : undefined
  }

  /** Starts to follow the store, in which this state needs no saving. */
  startFrom(state: unknown): void {
    this.phase = 'live'
    this.#base = state
    this.encodingFailure = undefined
  }

  /** Whether someone else has put this in the storage since this store last loaded or wrote the leaf. */
  isNews(stored: unknown): boolean {
    return !sameContents(stored, this.#known.stored)
  }

  /**
   * Tabs have no lock, so one can write back a copy of the entry from before this one's last write. If this is such a
   * copy, that write is made again.
   */
  repairs(stored: unknown): boolean {
    if (Date.now() - this.#writtenAt > RACE_MILLISECONDS || this.#isNewer(stored)) return false
    if (revisionOf(stored) >= revisionOf(this.#known.stored)) return false
    this.unsaved ??= this.#known.stored as LeafRecord
    return true
  }

  /** The error for overwriting what is stored, if that must never be done. */
  refusalOf(stored: unknown): LeafduxError | undefined {
    if (!this.#isNewer(stored)) return undefined
    if (this.isNews(stored)) this.accept({ stored, failure: this.#fail('newer-version') })
    return this.#known.failure
  }

  /** Why what is stored must be set aside before it is overwritten, if it must. */
  reasonToKeep(stored: unknown): KeptText['reason'] | undefined {
    if (stored === undefined) return undefined
    if (!this.isNews(stored)) return this.#known.failure?.code as KeptText['reason'] | undefined
    // A write cannot wait for a migration, so an older version that turned up after loading is kept untried.
    const isOlder = isRecord(stored) && stored.version < this.coding.version
    if (!isOlder && isRecord(stored) && this.#parses(stored)) return undefined
    const reason = isOlder ? 'not-migrated' : 'unreadable'
    this.accept({ stored, failure: this.#fail(reason) })
    return reason
  }

  /** What this store last saw stored for the leaf. */
  get lastStored(): unknown {
    return this.#known.stored
  }

  /** Notes that a staged record is in the storage, as `stored`. */
  saved(staged: LeafRecord, stored: unknown): void {
    if (this.unsaved === staged) this.unsaved = undefined
    this.#known = { stored }
    this.#writtenAt = Date.now()
  }

  /** Stops standing up for the last write, which someone may have cleared on purpose. */
  concede(): void {
    this.#writtenAt = -Infinity
  }

  markForClearing(state: unknown): ClearMark {
    const mark = { state, unsaved: this.unsaved }
    this.#clearMarks.add(mark)
    return mark
  }

  /** Notes that loading has replaced the state, which is no change that a `clear()` should save afterwards. */
  replaced(before: unknown, after: unknown): void {
    for (const mark of this.#clearMarks) if (Object.is(mark.state, before)) mark.state = after
  }

  /** Notes that the entry was removed. */
  cleared(mark: ClearMark): void {
    this.#clearMarks.delete(mark)
    this.accept({ stored: undefined })
    const isStagedSince = this.unsaved && this.unsaved !== mark.unsaved && !this.coding.same(this.#base, mark.state)
    if (isStagedSince) return
    this.unsaved = this.encodingFailure = undefined
    this.#base = mark.state === undefined ? this.initial : mark.state
  }

  #isNewer(stored: unknown): boolean {
    return (versionOf(stored) ?? 0) > this.coding.version
  }

  #parses(record: LeafRecord): boolean {
    try {
      this.coding.parse(record)
      return true
    } catch {
      return false
    }
  }

  #fail(code: FailureCode, options?: ErrorOptions): LeafduxError {
    return this.#reporter.report(code, { leaf: this.key, ...options })
  }
}
