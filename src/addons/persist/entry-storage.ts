import { describe } from '../../errors/describe.js'
import type { LeafduxError } from '../../errors/leafdux-error.js'
import { EMPTY, type Entry, formatEntry, type KeptText, parseEntry } from './entry.js'
import type { PersistStorage } from './options.js'
import type { Reporter } from './reporter.js'
import { isThenable, type Steps, Turns, wait } from './steps.js'

const locks = /* @__PURE__ */ new WeakMap<PersistStorage, Map<string, Turns>>()

/** The entry's place in the storage. Each failure is reported, and then thrown. */
export class EntryStorage {
  /** The entry as it was last read or written. */
  latest: Entry | undefined
  /** Whether the last read had to be waited for. */
  isAsync = false
  /** What was reported about the latest entry, if it must not be overwritten. */
  failure: LeafduxError | undefined
  /** Shared by every `persist` of this storage and key, so that none writes between another's read and its write. */
  readonly lock: Turns
  readonly #storage: PersistStorage
  readonly #key: string
  readonly #reporter: Reporter
  /** The text of `latest`. Usually nobody else has written, and it need not be parsed again. */
  #text: string | undefined

  constructor(storage: PersistStorage, key: string, reporter: Reporter) {
    this.#storage = storage
    this.#key = key
    this.#reporter = reporter
    const byKey = locks.get(storage) ?? new Map<string, Turns>()
    this.lock = byKey.get(key) ?? new Turns()
    locks.set(storage, byKey.set(key, this.lock))
  }

  get kept(): readonly KeptText[] {
    return (this.latest?.condition === 'readable' ? this.latest : EMPTY).kept
  }

  *read(): Steps<Entry> {
    let text: unknown
    try {
      const answer = this.#storage.getItem(this.#key)
      this.isAsync = isThenable(answer)
      text = (yield* wait(answer)) ?? ''
      // It could not be kept as text, so it must not be overwritten.
      if (typeof text !== 'string') throw new TypeError(`getItem() must give a string, but gave ${describe(text)}`)
    } catch (cause) {
      throw this.#reporter.report('read-failed', { cause })
    }
    if (text !== this.#text) this.#note(text, parseEntry(text))
    return this.latest!
  }

  *write(entry: Entry): Steps {
    let text: string
    try {
      text = formatEntry(entry)
      yield* wait(this.#storage.setItem(this.#key, text))
    } catch (cause) {
      throw this.#reporter.report('write-failed', { cause })
    }
    this.#note(text, entry)
  }

  *remove(): Steps {
    try {
      yield* wait(this.#storage.removeItem(this.#key))
    } catch (cause) {
      throw this.#reporter.report('clear-failed', { cause })
    }
    this.#note('', EMPTY)
  }

  #note(text: string, entry: Entry): void {
    this.#text = text
    this.latest = entry
    this.failure = undefined
    if (entry.condition === 'newer') this.failure = this.#reporter.report('newer-format')
    else if (entry.condition === 'unreadable') this.#reporter.report('unreadable', { cause: entry.cause })
  }
}
