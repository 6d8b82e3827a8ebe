import { describe } from '../../errors/describe.js'
import type { LeafduxError } from '../../errors/leafdux-error.js'
import { ABSENT, type Entry } from './entry.js'
import { type ImportTarget, importText } from './importing.js'
import type { Medium } from './medium.js'
import { isTextStorage, type PersistOptions, type PersistStorage, storageOf } from './options.js'
import type { Reporter } from './reporter.js'
import { type Steps, wait } from './steps.js'
import { readText, TextMedium } from './text-medium.js'

/** The storage's side of persistence: the entry, or an import that stands in for it. Failures are reported, and thrown. */
export class EntryStorage {
  /** The entry as it was last read or written. */
  latest: Entry | undefined
  /** What was reported about the latest entry, if it must not be overwritten. */
  refusal: LeafduxError | undefined
  readonly #options: PersistOptions
  readonly #target: ImportTarget
  readonly #reporter: Reporter
  readonly #onChange: () => void
  #opened: { readonly storage: unknown; readonly medium: Medium } | undefined
  #isClosed = false
  /** The source's text and what came of it, until something has been saved. */
  #import: { readonly text: string; readonly entry: Entry } | 'over' | undefined

  /** @param onChange Called when another tab may have changed the entry. */
  constructor(options: PersistOptions, target: ImportTarget, reporter: Reporter, onChange: () => void) {
    this.#options = options
    this.#target = target
    this.#reporter = reporter
    this.#onChange = onChange
  }

  get isFinal(): boolean {
    return this.#medium().isFinal
  }

  exclusively<T>(steps: Steps<T>): Steps<T> {
    try {
      return this.#medium().exclusively(steps)
    } catch {
      // The steps meet the same failure, and report it.
      return steps
    }
  }

  *read(): Steps<Entry> {
    const entry = yield* this.#reporter.guard('read-failed', this.#read())
    if (entry === this.latest) return entry
    this.latest = entry
    this.refusal = entry.condition === 'newer' ? this.#reporter.report('newer-format') : undefined
    if (entry.condition === 'unreadable') this.#reporter.report('unreadable', { cause: entry.cause })
    return entry
  }

  *write(entry: Entry): Steps {
    yield* this.#reporter.guard('write-failed', this.#medium().write(entry))
    this.latest = entry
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

  *#read(): Steps<Entry> {
    const entry = yield* this.#medium().read()
    const { from } = this.#options
    if (entry.condition === 'readable' || entry.condition === 'newer') this.#import = 'over'
    if (!from || this.#import === 'over') return entry

    const text = yield* readText(this.#source(), from.key)
    const isThisEntry = entry.kept[0]?.text === text
    if (text.trim() === '' || (entry.condition === 'unreadable' && !isThisEntry)) return entry
    if (this.#import?.text !== text) {
      let imported = entry
      try {
        imported = { ...importText(text, from, this.#target), horizon: entry.horizon }
      } catch (cause) {
        if (isThisEntry) imported = { ...entry, cause }
        else this.#reporter.report('not-imported', { cause })
      }
      this.#import = { text, entry: imported }
    }
    return this.#import.entry
  }

  *#clear(remainsOf: (entry: Entry) => Entry): Steps<Entry> {
    const medium = this.#medium()
    const { from, key } = this.#options
    // First, or it would be imported again if the page closed between the two.
    if (from && (from.key !== key || this.#source() !== this.#opened!.storage))
      yield* wait(this.#source().removeItem(from.key))
    this.#import = 'over'
    let entry = this.latest ?? ABSENT
    try {
      entry = yield* medium.read()
    } catch {
      // What cannot be read can still be removed.
    }
    const remains = remainsOf(entry)
    yield* medium.clear(remains)
    this.refusal = undefined
    return (this.latest = remains)
  }

  /** Opened at its first use, and tried again at each until that works. */
  #medium(): Medium {
    if (!this.#opened) {
      const { key, maxLength = Infinity } = this.#options
      const storage = storageOf(this.#options.storage)
      const medium = new TextMedium(requireText(storage), key, maxLength, this.#onChange)
      if (this.#isClosed) medium.close()
      this.#opened = { storage, medium }
    }
    return this.#opened.medium
  }

  #source(): PersistStorage {
    const { storage } = this.#options.from!
    return requireText(storage ? storageOf(storage) : this.#opened!.storage)
  }
}

function requireText(storage: unknown): PersistStorage {
  if (isTextStorage(storage)) return storage
  throw new TypeError(`Expected a storage with getItem, setItem and removeItem, but got ${describe(storage)}`)
}
