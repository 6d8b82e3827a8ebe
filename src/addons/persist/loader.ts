import { readKey } from '../../values/keys.js'
import { EMPTY } from './entry.js'
import { type Dispatched, Journal } from './journal.js'
import type { Parts } from './parts.js'
import type { Reading, SavedLeaf } from './saved-leaf.js'
import { start, type Steps } from './steps.js'

/** Brings saved state into the store: at the start, when a leaf is mounted, and when another tab has written. */
export class Loader {
  /** There exactly while something is still to be loaded, and until then nothing may be written. */
  journal: Journal | undefined
  isDetached = false
  readonly #parts: Parts
  readonly #onLoaded: () => void
  readonly #earlier: Promise<void> | undefined
  #attempt: Promise<void> | undefined
  #attempting = false

  constructor(parts: Parts, onLoaded: () => void, earlier: Promise<void> | undefined) {
    this.#earlier = earlier
    this.#parts = parts
    this.#onLoaded = onLoaded
  }

  /**
   * Sets leaves loading. `load()` does the work.
   * @param missed An action that they have already seen.
   */
  include(leaves: readonly SavedLeaf[], missed?: Dispatched): void {
    const { store } = this.#parts
    const root: Dispatched['root'] = missed?.root ?? store.getState()
    const journal = (this.journal ??= new Journal(store, root))
    for (const leaf of leaves) {
      leaf.phase = 'loading'
      leaf.mounted(store.initial(leaf.key))
      const state = readKey(root, leaf.key)
      journal.include(leaf.key, state === undefined ? leaf.initial : state, missed?.action)
    }
  }

  /** Tries to load, unless a try is under way. Rejects with what it reported. */
  load(): Promise<void> {
    if (this.#attempting) return this.#attempt ?? Promise.resolve()
    this.#attempt = undefined
    return (this.#attempt = start(this.#load()))
  }

  /** Ends once nothing is left to load, and throws if that fails. */
  *finish(): Steps {
    // Called by a subscriber in the middle of the load's own commit, whose leaves are not followed until that is over.
    if (!this.journal && this.#parts.leaves.some((leaf) => leaf.phase === 'loading')) yield Promise.resolve()
    while (this.journal) {
      const attempt = this.load()
      if (this.journal) yield attempt
    }
  }

  /** From now on the store is left alone. What is still loading is staged instead, with the actions up to now. */
  detach(): void {
    this.isDetached = true
    this.journal?.close()
  }

  /** Loads the leaves that someone else has changed in the storage, other than those with changes of their own. */
  *refresh(): Steps {
    const { store, storage, leaves } = this.#parts
    yield* this.finish()
    const entry = yield* storage.read()
    if (entry.condition !== 'readable') return
    const isBehind = (leaf: SavedLeaf): boolean => leaf.phase === 'live' && !leaf.isAhead(store.get([leaf.key]))
    const readings = new Map<SavedLeaf, Reading>()
    for (const leaf of leaves) {
      const stored = entry.leaves.get(leaf.key)
      if (entry === EMPTY) leaf.concede()
      if (leaf.isNews(stored) && !leaf.repairs(stored) && isBehind(leaf)) readings.set(leaf, yield* leaf.read(stored))
    }
    if (this.isDetached) return
    const states = new Map<SavedLeaf, unknown>()
    for (const [leaf, reading] of readings) {
      // It may have been changed during a migration.
      if (!isBehind(leaf)) readings.delete(leaf)
      else if (reading.state !== undefined)
        states.set(leaf, leaf.coding.withExcluded(reading.state, store.get([leaf.key])))
    }
    this.#commit(states, () => readings.forEach((reading, leaf) => leaf.accept(reading)))
  }

  *#load(): Steps {
    const { storage, leaves } = this.#parts
    const readings = new Map<SavedLeaf, Reading>()
    this.#attempting = true
    try {
      if (this.#earlier && !storage.latest) yield this.#earlier
      // A leaf that is mounted later cannot wait for a slow storage, so it gets what was last read.
      const entry = storage.isAsync && storage.latest ? storage.latest : yield* storage.lock.inTurn(storage.read())
      // More leaves can be mounted during a migration.
      for (let leaf; (leaf = leaves.find((each) => each.phase === 'loading' && !readings.has(each)));) {
        readings.set(leaf, yield* leaf.read(leaf.unsaved ?? entry.leaves.get(leaf.key)))
      }
    } finally {
      this.#attempting = false
    }
    this.#settle(new Map([...readings].filter(([leaf]) => leaf.phase === 'loading')))
  }

  #settle(readings: ReadonlyMap<SavedLeaf, Reading>): void {
    const { store, reporter } = this.#parts
    const journal = this.journal!
    const saved = new Map<string, unknown>()
    for (const [{ key }, { state }] of readings) if (state !== undefined) saved.set(key, state)
    const skipped: { action: string; cause: unknown }[] = []
    const states = new Map<SavedLeaf, unknown>()
    if (saved.size > 0 || this.isDetached) {
      const root = journal.replay(saved, ({ type }, cause) => skipped.push({ action: type, cause }))
      for (const leaf of readings.keys()) {
        const state = root[leaf.key]
        // Saved state is loaded even where it changes nothing, so that undo cannot go back past it to the defaults.
        const isNeeded = this.isDetached || saved.has(leaf.key) || !Object.is(state, store.get([leaf.key]))
        if (state !== undefined && isNeeded) states.set(leaf, state)
      }
    }
    const finish = (): void => {
      journal.close()
      for (const [leaf, reading] of readings) {
        leaf.startFrom(leaf.initial)
        leaf.accept(reading)
        if (!this.isDetached) continue
        leaf.replaced(store.get([leaf.key]), states.get(leaf))
        leaf.stage(states.get(leaf))
      }
    }
    // Gone before the dispatch, so that a leaf which a subscriber mounts in answer starts a load of its own.
    this.journal = undefined
    if (this.isDetached) finish()
    else this.#commit(states, finish, journal)
    for (const failure of skipped) reporter.report('replay-failed', failure)
  }

  /**
   * Loads the states in one commit.
   * @param finish Runs once they are in, before any observer can answer.
   * @param journal Goes on if the store refuses them.
   */
  #commit(states: ReadonlyMap<SavedLeaf, unknown>, finish: () => void, journal?: Journal): void {
    const { store, reporter } = this.#parts
    const before: unknown = store.getState()
    let failure: ErrorOptions | undefined
    const isIn = store.batch(() => {
      try {
        if (states.size > 0) store.load(Object.fromEntries([...states].map(([{ key }, state]) => [key, state])))
      } catch (cause) {
        failure = { cause }
        // A subscriber can throw after the commit, which stands.
        if (store.getState() === before) return false
      }
      for (const [leaf, state] of states) leaf.replaced(readKey(before, leaf.key), state)
      finish()
      return true
    })
    if (!isIn) this.journal ??= journal
    // Outside the batch, so that what onError dispatches is heard while it runs.
    const error = failure && reporter.report('read-failed', failure)
    if (!isIn) throw error
    this.#onLoaded()
  }
}
