import { journalOf } from '../journal/journal.js'
import type { OptimisticChange } from '../journal/log.js'
import type { StorePort } from '../store/port.js'

/** For how many microtasks a failed change waits for the next. The runs in a thunk's queue fail about 20 apart. */
const PATIENCE = 50

/** For each store, the failed changes that wait to be rolled back together. */
const batches = /* @__PURE__ */ new WeakMap<StorePort, Batch>()

/** Rolls back changes now. What goes wrong on the way is reported, since the caller has an error of its own to throw. */
export function rollBack(port: StorePort, changes: ReadonlySet<OptimisticChange>): void {
  port.batch(() => {
    try {
      for (const { error, action } of journalOf(port).rollBack(changes)) port.report(error, { source: 'thunk', action })
    } catch (error) {
      port.report(error, { source: 'thunk', action: undefined })
    }
  })
}

/** Rolls back a change together with the others that fail in this tick. Gives a promise if that has to wait for them. */
export function rollBackSoon(port: StorePort, change: OptimisticChange): Promise<void> | undefined {
  const batch = batches.get(port) ?? batches.set(port, new Batch(port)).get(port)!
  return batch.add(change)
}

class Batch {
  readonly #port: StorePort
  readonly #changes = new Set<OptimisticChange>()
  #quietFor = 0
  #finished: Promise<void> | undefined

  constructor(port: StorePort) {
    this.#port = port
  }

  add(change: OptimisticChange): Promise<void> | undefined {
    this.#changes.add(change)
    this.#quietFor = 0
    if (this.#changes.size < journalOf(this.#port).openChanges) return (this.#finished ??= this.#wait())
    this.#finish()
    // The callers hear of their failures in the order in which those came.
    return this.#finished
  }

  // No timer is used, since a test that fakes them would then wait for ever.
  async #wait(): Promise<void> {
    while (batches.get(this.#port) === this && this.#quietFor++ < PATIENCE) await Promise.resolve()
    if (batches.get(this.#port) === this) this.#finish()
  }

  #finish(): void {
    batches.delete(this.#port)
    rollBack(this.#port, this.#changes)
  }
}
