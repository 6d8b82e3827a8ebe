import type { LeafduxError } from '../../../errors/leafdux-error.js'
import { kindOf } from '../../../values/kind.js'
import { keptFormOf, type KeptText } from '../format/kept.js'
import { flawOf, isRecord, sameRecord, versionOf } from '../format/record.js'
import { start, type Operation } from '../operations.js'
import type { Reporter } from '../reporter.js'
import type { LeafCoding } from './leaf-coding.js'

/** Why something that is stored was not loaded. */
export interface Refusal {
  readonly error: LeafduxError
  /** What to set aside before it is overwritten. Missing where it must never be. */
  readonly kept?: KeptText
}

/** What came of reading a leaf's record. */
export type Reading = { readonly state: unknown; readonly isMigrated: boolean } | Refusal

/** Takes one leaf's records through parsing, migration and validation, and reports those that fail. */
export class LeafReader {
  readonly #key: string
  readonly #coding: LeafCoding
  readonly #reporter: Reporter
  #last: { readonly stored: unknown; readonly initial: unknown; outcome?: Reading | Promise<void> } | undefined

  constructor(key: string, coding: LeafCoding, reporter: Reporter) {
    this.#key = key
    this.#coding = coding
    this.#reporter = reporter
  }

  /** The reading or, where the user's functions are async, a promise after which asking again gives it. */
  read(stored: unknown, initial: unknown): Reading | Promise<void> {
    let last = this.#last
    if (!last || !Object.is(last.initial, initial) || !sameRecord(last.stored, stored)) {
      const attempt =
        (last =
        this.#last =
          { stored, initial, outcome: undefined as Reading | Promise<void> | undefined })
      const finished = start(this.#read(stored, initial), (reading) => (attempt.outcome = reading))
      attempt.outcome ??= finished
    }
    // An `onError` that mounts a leaf can start another read before this one has ended.
    return last.outcome ?? Promise.resolve()
  }

  /** Lets go of the last reading, once it has been used. */
  forget(): void {
    this.#last = undefined
  }

  *#read(stored: unknown, initial: unknown): Operation<Reading> {
    const coding = this.#coding
    const leaf = this.#key
    if (versionOf(stored) > coding.version) return { error: this.#reporter.report('newer-version', { leaf }) }
    let reason: KeptText['reason'] = 'unreadable'
    try {
      if (!isRecord(stored)) throw new TypeError(flawOf(stored))
      const saved = coding.parse(stored, initial)
      const isMigrated = stored.version < coding.version
      if (isMigrated) reason = 'not-migrated'
      const present = isMigrated ? yield* coding.migrate(saved, stored.version) : saved
      const filled = coding.fill(present, stored, initial)
      reason = 'unreadable'
      yield* coding.validate(filled)
      if (isMigrated) reason = 'not-migrated'
      const keepsType = 'ownType' in stored && stored.ownType && kindOf(filled) === kindOf(saved)
      return { state: keepsType ? filled : coding.withClass(filled, initial), isMigrated }
    } catch (cause) {
      const kept = { leaf, reason, ...keptFormOf(stored, coding.codec) }
      return { error: this.#reporter.report(reason, { leaf, cause }), kept }
    }
  }
}
