import type { Class } from '../../../values/kind.js'
import type { Codec } from '../../codec/index.js'
import type { Entry } from '../format/entry.js'
import type { Form } from '../format/packing.js'
import type { Page } from '../../../timing/page.js'
import type { LeafRecord } from '../format/record.js'
import type { Operation } from '../operations.js'

/** Where an entry is kept, and how. A failure is thrown as it is, for the caller to report. */
export interface Backend {
  /** Runs the operation while nobody else, as far as can be arranged, is between a read and a write. */
  exclusively<T>(operation: Operation<T>): Operation<T>
  /**
   * Gives the same object for as long as nothing has changed.
   * @param isForWrite Whether an old entry will do, if the write would find that out.
   */
  read(isForWrite: boolean): Operation<Entry>
  /** The record for a state, in the place of `previous`. Throws if the state cannot be encoded. */
  recordOf(form: Form, previous: unknown): LeafRecord
  /** Stores an entry that was made from the last one read. Gives `false`, and stores nothing, if another tab wrote first. */
  write(entry: Entry): Operation<boolean>
  /** Sends a write without waiting for the one that it was made over. Only a later read can tell whether it took. */
  writeEarly?(entry: Entry, over: Entry): void
  /** As `write`, but removes all that is stored, except what other tabs must learn from the entry that remains. */
  clear(remains: Entry): Operation<boolean>
  /** Hears no more from other tabs, and from now on holds nothing open between uses. */
  close(): void
}

export interface BackendOptions {
  readonly key: string
  readonly maxLength: number
  readonly codec: Codec
  readonly atomic: readonly Class[]
  readonly page: Page
  /** Called when something else may have changed the entry. */
  onChange(): void
  /** Gets the failure of a write that the backend made of its own accord. */
  onError(cause: unknown): void
}

/** The key of the method by which a storage of this package's opens its own backend. */
export const OPEN: unique symbol = /* @__PURE__ */ Symbol()

/** What `indexedDbStorage` returns, to be given as a `storage`. */
export interface IndexedDbStorage {
  readonly [OPEN]: (options: BackendOptions) => Backend
}

export const opensBackend = (storage: unknown): storage is IndexedDbStorage => OPEN in Object(storage)

export class TooLarge extends RangeError {}

/** The text, unless it is longer than `maxLength`. */
export function within(maxLength: number, text: string): string {
  if (text.length > maxLength) throw new TooLarge(`${text.length} characters are over ${maxLength}`)
  return text
}
