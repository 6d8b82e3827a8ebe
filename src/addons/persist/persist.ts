import { describe } from '../../errors/describe.js'
import { LeafduxError } from '../../errors/leafdux-error.js'
import type { AnyStore, StateOf } from '../../index.js'
import { createCodec } from '../codec/index.js'
import type { KeptText } from './entry.js'
import { EntryStorage } from './entry-storage.js'
import { LeafCoding } from './leaf-coding.js'
import { listedLeaves, type PersistOptions } from './options.js'
import { Persister } from './persister.js'
import { Reporter } from './reporter.js'
import { SavedLeaf } from './saved-leaf.js'

/** What `persist` returns. Its methods work detached, and whatever they reject with has been reported as well. */
export interface Persistence {
  /** Resolves once the first attempt to load has ended, however it went. */
  readonly ready: Promise<void>
  /** The saved text that could not be loaded and has been set aside, oldest first. */
  readonly kept: readonly KeptText[]
  /** Resolves once the present state is stored, and rejects if it is not. */
  readonly flush: () => Promise<void>
  /** Removes the entry, with its kept text. The store's state stays, and a leaf is saved again when it next changes. */
  readonly clear: () => Promise<void>
  /** Flushes, and saves and loads nothing that happens after the call. */
  readonly stop: () => Promise<void>
}

/**
 * For each store and key, the last write of a `persist` that is stopping. React's StrictMode starts another at once,
 * which would otherwise read the entry from before that write.
 */
const stopping = /* @__PURE__ */ new WeakMap<object, Map<string, Promise<void>>>()

/** Loads the listed leaves from a storage, and saves them there whenever they change. */
export function persist<Store extends AnyStore, Key extends string>(
  store: Store,
  options: PersistOptions<StateOf<Store>, Key>,
): Persistence
export function persist(store: AnyStore, options: PersistOptions): Persistence {
  if (typeof store?.addMiddleware !== 'function') {
    throw new LeafduxError('bad-argument', 'persist', `Expected an ObservableStore, but got ${describe(store)}.`)
  }
  const listed = listedLeaves(options)
  const { key, codec = createCodec() } = options
  const reporter = new Reporter(key, options.onError)
  const storage = new EntryStorage(options.storage, key, reporter)
  const leaves = listed.map(([name, leaf]) => new SavedLeaf(name, new LeafCoding(name, leaf, codec), reporter))
  const lastWrites = stopping.get(store) ?? new Map<string, Promise<void>>()
  stopping.set(store, lastWrites)
  const persister = new Persister({ store, storage, leaves, reporter }, key, lastWrites.get(key))

  return {
    ready: persister.ready,
    get kept() {
      return storage.kept
    },
    flush: () => persister.flush(),
    clear: () => persister.clear(),
    stop() {
      const stopped = persister.stop()
      if (persister.isBusy) {
        const forget = (): void => {
          if (lastWrites.get(key) === ended) lastWrites.delete(key)
        }
        const ended = stopped.then(forget, forget)
        lastWrites.set(key, ended)
      }
      return stopped
    },
  }
}
