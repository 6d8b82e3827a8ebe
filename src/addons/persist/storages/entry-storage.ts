import type { LeafduxError } from '../../../errors/leafdux-error.js'
import { ABSENT, type Entry } from '../format/entry.js'
import type { ImportTarget } from '../importing/other-libraries.js'
import { type Backend, type BackendOptions, OPEN, opensBackend } from './backend.js'
import { type PersistOptions, requireText, storageOf } from '../options.js'
import type { Form } from '../format/packing.js'
import type { Page } from '../../../timing/page.js'
import type { LeafRecord } from '../format/record.js'
import type { Reporter } from '../reporter.js'
import { Source } from '../importing/source.js'
import type { Operation } from '../operations.js'
import { NotText, TextBackend } from './text/text-backend.js'

/** The storage's side of persistence: the entry, or an import that stands in for it. Failures are reported, and thrown. */
export class EntryStorage {
  /** The entry as it was last read or written. */
  latest: Entry | undefined
  /** What was reported about the latest entry, if it must not be overwritten. */
  refusal: LeafduxError | undefined
  readonly #option: PersistOptions['storage']
  readonly #backendOptions: BackendOptions
  readonly #source: Source | undefined
  readonly #reporter: Reporter
  #opened: { readonly storage: unknown; readonly backend: Backend } | undefined
  #isClosed = false

  /** @param onChange Called when something else may have changed the entry. */
  constructor(options: PersistOptions, target: ImportTarget, reporter: Reporter, page: Page, onChange: () => void) {
    const { storage, key, maxLength = Infinity, from } = options
    const onError = (cause: unknown): void => void reporter.reportThrown('write-failed', cause)
    this.#option = storage
    this.#backendOptions = { key, maxLength, codec: target.codec, atomic: target.port.atomic, page, onChange, onError }
    this.#source = from && new Source(from, target, this.#backendOptions, reporter)
    this.#reporter = reporter
  }

  get canWriteEarly(): boolean {
    return this.#opened?.backend.writeEarly !== undefined && !this.refusal
  }

  exclusively<T>(operation: Operation<T>): Operation<T> {
    try {
      return this.#backend().exclusively(operation)
    } catch {
      // The operation meets the same failure, and reports it.
      return operation
    }
  }

  *read(isForWrite: boolean): Operation<Entry> {
    const entry = yield* this.#reporter.guard('read-failed', this.#read(isForWrite))
    if (entry === this.latest) return entry
    const { condition, cause } = (this.latest = entry)
    this.refusal = condition === 'newer' ? this.#reporter.report('newer-format') : undefined
    if (condition === 'unreadable') this.#reporter.report('unreadable', { cause })
    if (condition === 'unwritten' && cause) this.#reporter.report('storage-lost', { cause })
    return entry
  }

  recordOf(form: Form, previous: unknown): LeafRecord {
    return this.#backend().recordOf(form, previous)
  }

  /** Gives `false` if another tab wrote first. */
  *write(entry: Entry): Operation<boolean> {
    if (!(yield* this.#reporter.guard('write-failed', this.#backend().write(entry)))) return false
    this.latest = entry
    this.#source?.end()
    return true
  }

  writeEarly(entry: Entry, over: Entry): void {
    this.#backend().writeEarly?.(entry, over)
  }

  /**
   * Removes the entry and the source of an import, and returns what remains.
   * @param remainsOf Makes that from the entry that is there.
   */
  clear(remainsOf: (entry: Entry) => Entry): Operation<Entry> {
    return this.#reporter.guard('clear-failed', this.#clear(remainsOf))
  }

  close(): void {
    this.#isClosed = true
    this.#opened?.backend.close()
  }

  *#read(isForWrite: boolean): Operation<Entry> {
    try {
      const entry = yield* this.#backend().read(isForWrite)
      return this.#source ? yield* this.#source.standIn(entry, this.#opened!.storage) : entry
    } catch (error) {
      const imported = error instanceof NotText && this.#source?.importInPlace(error.found, this.#opened!.storage)
      if (imported) return imported
      throw error
    }
  }

  *#clear(remainsOf: (entry: Entry) => Entry): Operation<Entry> {
    const backend = this.#backend()
    // First, or it would be imported again if the page closed between the two.
    if (this.#source) yield* this.#source.remove(this.#opened!.storage)
    for (let isFirstTry = true; ; isFirstTry = false) {
      let entry = this.latest ?? ABSENT
      try {
        entry = yield* backend.read(true)
      } catch (error) {
        // What cannot be read can still be removed, unless the backend has asked for a read.
        if (!isFirstTry) throw error
      }
      const remains = remainsOf(entry)
      if (!(yield* backend.clear(remains))) continue
      this.refusal = undefined
      return (this.latest = remains)
    }
  }

  /** Opened at its first use, and tried again at each until that works. */
  #backend(): Backend {
    if (!this.#opened) {
      const storage = storageOf(this.#option)
      const options = this.#backendOptions
      const backend = opensBackend(storage) ? storage[OPEN](options) : new TextBackend(requireText(storage), options)
      if (this.#isClosed) backend.close()
      this.#opened = { storage, backend }
    }
    return this.#opened.backend
  }
}
