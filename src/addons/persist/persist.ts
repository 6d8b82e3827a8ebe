import { mistake } from '../../errors/mistake.js'
import type { AnyStore, StateOf } from '../../index.js'
import { portOf } from '../../store/port.js'
import { createCodec } from '../codec/index.js'
import type { KeptText } from './format/kept.js'
import { LeafCoding } from './leaves/leaf-coding.js'
import { listedLeaves, type PersistOptions } from './options.js'
import { Reporter } from './reporter.js'
import { SavedLeaf } from './sync/saved-leaf.js'
import { Sync } from './sync/sync.js'

/** What `persist` returns. Its methods work detached, and whatever they reject with has been reported as well. */
export interface Persistence {
  /** Resolves once the first attempt to load has ended, however it went. */
  readonly ready: Promise<void>
  /** The saved text that could not be loaded, oldest first. */
  readonly kept: readonly KeptText[]
  /** Resolves once the confirmed state is stored, and rejects if it is not. */
  readonly flush: () => Promise<void>
  /** Removes the entry, with its kept text. The store's state stays, and a leaf is saved again when it next changes. */
  readonly clear: () => Promise<void>
  /** Drops the kept text from the storage. */
  readonly discardKept: () => Promise<void>
  /** Flushes, and saves and loads nothing that happens after the call. */
  readonly stop: () => Promise<void>
}

/** For each key, the `persist` of one store that was stopped last, for the next one to go on from. */
class Stopped {
  readonly byKey = new Map<string, Sync>()
}

/** Loads the listed leaves from a storage, and saves them there whenever they change. */
export function persist<Store extends AnyStore, Key extends string>(
  store: Store,
  options: PersistOptions<StateOf<Store>, Key>,
): Persistence
export function persist(store: AnyStore, options: PersistOptions): Persistence {
  const port = portOf(store)
  if (!port) throw mistake('bad-argument', 'persist', store)
  const listed = listedLeaves(options)
  const { key, codec = createCodec() } = options
  const reporter = new Reporter(key, options.onError)
  const leaves = listed.map(([name, leaf]) => new SavedLeaf(name, new LeafCoding(name, leaf, codec), reporter))
  const { byKey } = port.part(Stopped)
  const earlier = byKey.get(key)
  byKey.delete(key)
  const sync = new Sync(port, leaves, { ...options, codec }, reporter, earlier)

  let isRunning = true
  return {
    ready: sync.ready,
    get kept() {
      return sync.kept
    },
    flush: () => sync.flush(),
    clear: () => sync.clear(),
    discardKept: () => sync.discardKept(),
    stop() {
      if (isRunning) byKey.set(key, sync)
      isRunning = false
      return sync.stop()
    },
  }
}
