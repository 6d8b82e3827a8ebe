import { describe } from '../../../../errors/describe.js'
import type { Codec } from '../../../codec/index.js'
import { Channel } from '../channel.js'
import { ABSENT, type Entry, formatEntry, parseEntry } from '../../format/entry.js'
import { locked } from './locks.js'
import { type Backend, type BackendOptions, within } from '../backend.js'
import type { PersistStorage } from '../../options.js'
import { type Form, wholeRecord } from '../../format/packing.js'
import type { Page } from '../../../../timing/page.js'
import type { LeafRecord } from '../../format/record.js'
import { newestStamp, STALEST_COPY } from '../../format/stamps.js'
import { isThenable, type Operation, wait } from '../../operations.js'

/** The storages that have answered with a promise. The others need no lock, and could not wait for one. */
const slow = /* @__PURE__ */ new WeakSet<PersistStorage>()

/** What a storage has under a key is not text. It could not be kept as text, so it must not be overwritten. */
export class NotText extends TypeError {
  readonly found: unknown

  constructor(found: unknown) {
    super(`getItem() must give a string, but gave ${describe(found)}`)
    this.found = found
  }
}

/** What is stored under a key. That is empty text where there is nothing. */
export function* readItem(storage: PersistStorage, key: string): Operation<unknown> {
  const answer = storage.getItem(key)
  if (isThenable(answer)) slow.add(storage)
  return (yield* wait(answer)) ?? ''
}

/** An entry that is one piece of text, in `localStorage` or the like. */
export class TextBackend implements Backend {
  readonly #storage: PersistStorage
  readonly #key: string
  readonly #maxLength: number
  readonly #codec: Codec
  readonly #onChange: (isRemoved: boolean) => void
  readonly #page: Page
  readonly #removers: (() => void)[]
  #channel: Channel | undefined
  #isClosed = false
  /** The last text that was read or written. Usually nobody else has written, and it need not be parsed again. */
  #text: string | undefined
  #entry = ABSENT
  /** The newest stamp that has been seen, and the newest that is known to have been removed. */
  #newest = 0
  #removed = 0
  /** Whether another tab has announced a removal since the last read. */
  #heardOfRemoval = false
  /** Whether the page has been in the back/forward cache, and so without its lock, since the last read began. */
  #wasFrozen = false

  constructor(storage: PersistStorage, { key, maxLength, codec, page, onChange }: BackendOptions) {
    this.#codec = codec
    this.#storage = storage
    this.#key = key
    this.#maxLength = maxLength
    this.#onChange = (isRemoved) => {
      this.#heardOfRemoval ||= isRemoved
      onChange()
    }
    this.#page = page
    this.#removers = [page.followItem(key, this.#onChange), page.follow({ onReturn: () => (this.#wasFrozen = true) })]
  }

  exclusively<T>(operation: Operation<T>): Operation<T> {
    return slow.has(this.#storage) ? locked(this.#key, this.#page, operation) : operation
  }

  *read(): Operation<Entry> {
    this.#wasFrozen = false
    const text = yield* readItem(this.#storage, this.#key)
    if (slow.has(this.#storage) && (this.#page.exists || 'WorkerGlobalScope' in globalThis)) {
      this.#channel ??= new Channel(this.#key, this.#page, this.#onChange)
      if (this.#isClosed) this.#channel.close()
    }
    if (typeof text !== 'string') throw new NotText(text)
    if (text !== this.#text) this.#note(text, this.#placed(parseEntry(text)))
    this.#heardOfRemoval = false
    return this.#entry
  }

  recordOf(form: Form): LeafRecord {
    return wholeRecord(form, this.#codec)
  }

  /** It cannot tell that another tab wrote first. That tab finds out, and writes again. */
  *write(entry: Entry): Operation<boolean> {
    if (this.#wasFrozen) return false
    const text = within(this.#maxLength, formatEntry(entry))
    yield* wait(this.#storage.setItem(this.#key, text))
    this.#note(text, entry)
    this.#channel?.wakeOthers(false)
    return true
  }

  *clear(remains: Entry): Operation<boolean> {
    if (remains.resets.size === 0) return yield* this.#remove(remains)
    try {
      return yield* this.write(remains)
    } catch (error) {
      // The other tabs cannot be told, but what was saved can still go.
      yield* this.#remove(ABSENT)
      throw error
    }
  }

  close(): void {
    this.#isClosed = true
    for (const remove of this.#removers) remove()
    this.#channel?.close()
  }

  *#remove(remains: Entry): Operation<true> {
    yield* wait(this.#storage.removeItem(this.#key))
    this.#note('', { ...ABSENT, horizon: Math.max(this.#newest, remains.horizon) })
    this.#removed = this.#newest
    this.#channel?.wakeOthers(true)
    return true
  }

  /** An entry that was just parsed, in the light of those before it. */
  #placed(entry: Entry): Entry {
    // The leaves that have not changed were in the entry that was damaged, and must not go missing from the next one.
    if (entry.condition === 'unreadable') {
      const known = this.#entry.condition === 'readable' ? this.#entry.kept : []
      return { ...this.#entry, condition: 'unreadable', cause: entry.cause, kept: [...known, ...entry.kept] }
    }
    // An entry from before that would have been seen here, so if there was one it has been removed.
    if (entry.condition === 'absent') this.#removed = Math.max(this.#newest, Date.now() - STALEST_COPY)
    // A new entry may have been begun by now, which would look as if it had overwritten this tab's writes.
    else if (this.#heardOfRemoval && this.#entry.condition !== 'absent') this.#removed = this.#newest
    return { ...entry, horizon: Math.max(entry.horizon, this.#removed) }
  }

  #note(text: string, entry: Entry): void {
    this.#text = text
    this.#entry = entry
    this.#newest = Math.max(this.#newest, newestStamp(entry))
  }
}
