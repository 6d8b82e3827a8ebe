import type { LeafduxError } from '../../errors/leafdux-error.js'
import { ABSENT, type Entry } from './entry.js'
import type { ImportTarget } from './importing.js'
import { type Medium, type MediumOptions, OPEN, opensMedium } from './medium.js'
import { type PersistOptions, requireText, storageOf } from './options.js'
import type { Form } from './packing.js'
import type { Page } from './page.js'
import type { LeafRecord } from './record.js'
import type { Reporter } from './reporter.js'
import { Source } from './source.js'
import type { Steps } from './steps.js'
import { NotText, TextMedium } from './text-medium.js'

/** The storage's side of persistence: the entry, or an import that stands in for it. Failures are reported, and thrown. */
export class EntryStorage {
  /** The entry as it was last read or written. */
  latest: Entry | undefined
  /** What was reported about the latest entry, if it must not be overwritten. */
  refusal: LeafduxError | undefined
  readonly #option: PersistOptions['storage']
  readonly #mediumOptions: MediumOptions
  readonly #source: Source | undefined
  readonly #reporter: Reporter
  #opened: { readonly storage: unknown; readonly medium: Medium } | undefined
  #isClosed = false

  /** @param onChange Called when something else may have changed the entry. */
  constructor(options: PersistOptions, target: ImportTarget, reporter: Reporter, page: Page, onChange: () => void) {
    const { storage, key, maxLength = Infinity, from } = options
    const onError = (cause: unknown): void => void reporter.reportThrown('write-failed', cause)
    this.#option = storage
    this.#mediumOptions = { key, maxLength, codec: target.codec, atomic: target.core.atomic, page, onChange, onError }
    this.#source = from && new Source(from, target, this.#mediumOptions, reporter)
    this.#reporter = reporter
  }

  get canWriteEarly(): boolean {
    return this.#opened?.medium.writeEarly !== undefined && !this.refusal
  }

  exclusively<T>(steps: Steps<T>): Steps<T> {
    try {
      return this.#medium().exclusively(steps)
    } catch {
      // The steps meet the same failure, and report it.
      return steps
    }
  }

  *read(isForWrite: boolean): Steps<Entry> {
    const entry = yield* this.#reporter.guard('read-failed', this.#read(isForWrite))
    if (entry === this.latest) return entry
    const { condition, cause } = (this.latest = entry)
    this.refusal = condition === 'newer' ? this.#reporter.report('newer-format') : undefined
    if (condition === 'unreadable') this.#reporter.report('unreadable', { cause })
    if (condition === 'unwritten' && cause) this.#reporter.report('storage-lost', { cause })
    return entry
  }

  recordOf(form: Form, previous: unknown): LeafRecord {
    return this.#medium().recordOf(form, previous)
  }

  /** Gives `false` if another tab wrote first. */
  *write(entry: Entry): Steps<boolean> {
    if (!(yield* this.#reporter.guard('write-failed', this.#medium().write(entry)))) return false
    this.latest = entry
    this.#source?.end()
    return true
  }

  writeEarly(entry: Entry, over: Entry): void {
    this.#medium().writeEarly?.(entry, over)
  }

  /**
   * Removes the entry and the source of an import, and returns what remains.
   * @param remainsOf Makes that from the entry that is there.
   */
  clear(remainsOf: (entry: Entry) => Entry): Steps<Entry> {
    return this.#reporter.guard('clear-failed', this.#clear(remainsOf))
  }

  close(): void {
    this.#isClosed = true
    this.#opened?.medium.close()
  }

  *#read(isForWrite: boolean): Steps<Entry> {
    try {
      const entry = yield* this.#medium().read(isForWrite)
      return this.#source ? yield* this.#source.standIn(entry, this.#opened!.storage) : entry
    } catch (error) {
      const imported = error instanceof NotText && this.#source?.importInPlace(error.found, this.#opened!.storage)
      if (imported) return imported
      throw error
    }
  }

  *#clear(remainsOf: (entry: Entry) => Entry): Steps<Entry> {
    const medium = this.#medium()
    // First, or it would be imported again if the page closed between the two.
    if (this.#source) yield* this.#source.remove(this.#opened!.storage)
    for (let isFirstTry = true; ; isFirstTry = false) {
      let entry = this.latest ?? ABSENT
      try {
        entry = yield* medium.read(true)
      } catch (error) {
        // What cannot be read can still be removed, unless the medium has asked for a read.
        if (!isFirstTry) throw error
      }
      const remains = remainsOf(entry)
      if (!(yield* medium.clear(remains))) continue
      this.refusal = undefined
      return (this.latest = remains)
    }
  }

  /** Opened at its first use, and tried again at each until that works. */
  #medium(): Medium {
    if (!this.#opened) {
      const storage = storageOf(this.#option)
      const options = this.#mediumOptions
      const medium = opensMedium(storage) ? storage[OPEN](options) : new TextMedium(requireText(storage), options)
      if (this.#isClosed) medium.close()
      this.#opened = { storage, medium }
    }
    return this.#opened.medium
  }
}
