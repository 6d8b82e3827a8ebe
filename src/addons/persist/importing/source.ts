import { ABSENT, type Entry } from '../format/entry.js'
import { importEntry, type ImportTarget, importItem } from './other-libraries.js'
import { type Backend, type BackendOptions, OPEN, opensBackend } from '../storages/backend.js'
import { type ImportSource, requireText, storageOf } from '../options.js'
import type { Reporter } from '../reporter.js'
import { type Operation, wait } from '../operations.js'
import { readItem } from '../storages/text/text-backend.js'

/** The entry that `from` names, which stands in for the store's own until something is saved. */
export class Source {
  readonly #from: ImportSource
  readonly #target: ImportTarget
  readonly #options: BackendOptions
  readonly #reporter: Reporter
  #backend: Backend | undefined
  #last: { readonly found: unknown; readonly entry: Entry } | undefined
  #isOver = false

  constructor(from: ImportSource, target: ImportTarget, options: BackendOptions, reporter: Reporter) {
    this.#from = from
    this.#target = target
    this.#options = options
    this.#reporter = reporter
  }

  /** What to load in the place of an entry that was read from the storage `own`. */
  *standIn(entry: Entry, own: unknown): Operation<Entry> {
    if (entry.condition !== 'absent' && entry.condition !== 'unreadable') this.end()
    if (this.#isOver) return entry
    const storage = this.#storage(own)
    const isOurs = opensBackend(storage)
    const found = isOurs
      ? yield* this.#use(storage[OPEN], (backend) => backend.read(false))
      : yield* readItem(requireText(storage), this.#from.key)
    const isThisEntry = entry.kept[0]?.text === found
    // Something has been saved, though it cannot be read.
    if (entry.condition === 'unreadable' && !isThisEntry) return entry
    // A storage of objects gives a new copy at each read, so such an entry is imported only once.
    const mark = isOurs || typeof found === 'string' ? found : typeof found
    if (!this.#last || this.#last.found !== mark) {
      const read = (): Entry =>
        isOurs ? importEntry(found as Entry, this.#from, this.#target) : importItem(found, this.#from, this.#target)
      this.#last = { found: mark, entry: this.#import(read, entry, isThisEntry) }
    }
    return this.#last.entry
  }

  /** What to load where the store's own key has an object, if `from` names that very key. Throws if it is no entry. */
  importInPlace(found: unknown, own: unknown): Entry | undefined {
    if (this.#isOver || this.#storage(own) !== own || this.#from.key !== this.#options.key) return undefined
    if (this.#last?.found !== typeof found)
      this.#last = { found: typeof found, entry: importItem(found, this.#from, this.#target) }
    return this.#last.entry
  }

  *remove(own: unknown): Operation {
    const storage = this.#storage(own)
    const { key } = this.#from
    if (storage === own && key === this.#options.key) return this.end()
    if (opensBackend(storage)) yield* this.#use(storage[OPEN], empty)
    else yield* wait(requireText(storage).removeItem(key))
    this.end()
  }

  /** Nothing is imported from now on. */
  end(): void {
    this.#isOver = true
    this.#last = this.#backend = undefined
  }

  #import(read: () => Entry, entry: Entry, isThisEntry: boolean): Entry {
    try {
      return { ...read(), horizon: entry.horizon }
    } catch (cause) {
      if (isThisEntry) return { ...entry, cause }
      this.#reporter.report('not-imported', { cause })
      return entry
    }
  }

  #storage(own: unknown): unknown {
    return this.#from.storage ? storageOf(this.#from.storage) : own
  }

  #use<T>(open: (options: BackendOptions) => Backend, work: (backend: Backend) => Operation<T>): Operation<T> {
    const backend = (this.#backend ??= open({ ...this.#options, key: this.#from.key }))
    backend.close()
    return backend.exclusively(work(backend))
  }
}

function* empty(backend: Backend): Operation {
  while ((yield* backend.read(false)).condition !== 'absent') {
    if (yield* backend.clear({ ...ABSENT, condition: 'readable', horizon: Date.now() })) return
  }
}
