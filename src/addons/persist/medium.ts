import type { Entry } from './entry.js'
import type { Steps } from './steps.js'

/** Where an entry is kept, and how. A failure is thrown as it is, for the caller to report. */
export interface Medium {
  /** Whether a write that succeeded can never be overwritten by a tab that had not seen it. */
  readonly isFinal: boolean
  /** Runs the steps while nobody else, as far as can be arranged, is between a read and a write. */
  exclusively<T>(steps: Steps<T>): Steps<T>
  /** Gives the same object for as long as nothing has changed. */
  read(): Steps<Entry>
  /** Stores an entry that was made from the last one read. */
  write(entry: Entry): Steps
  /** Removes all that is stored, except what other tabs must learn from the entry that remains. */
  clear(remains: Entry): Steps
  /** Hears nothing more from other tabs. */
  close(): void
}

/** Thrown for an entry that is longer than `maxLength`. */
export class TooLarge extends RangeError {}
