import { journalOf } from '../journal/journal.js'
import type { OptimisticChange } from '../journal/log.js'
import type { StorePort } from '../store/port.js'

/** For how many microtasks a failed change waits for the next. The runs in a thunk's queue fail about 20 apart. */
const PATIENCE = 50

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
export const rollBackSoon = (port: StorePort, change: OptimisticChange): Promise<void> | undefined =>
  port.part(Rollbacks).add(change)

/** The failed changes that wait to be rolled back together. */
interface Batch {
  readonly changes: Set<OptimisticChange>
  quietFor: number
  finished?: Promise<void>
}

class Rollbacks {
  readonly #port: StorePort
  #batch: Batch | undefined

  constructor(port: StorePort) {
    this.#port = port
  }

  add(change: OptimisticChange): Promise<void> | undefined {
    const batch: Batch = (this.#batch ??= { changes: new Set(), quietFor: 0 })
    batch.changes.add(change)
    batch.quietFor = 0
    if (batch.changes.size < journalOf(this.#port).pendingChanges) return (batch.finished ??= this.#wait(batch))
    this.#finish(batch)
    // The callers hear of their failures in the order in which those came.
    return batch.finished
  }

  // No timer is used, since a test that fakes them would then wait for ever.
  async #wait(batch: Batch): Promise<void> {
    while (this.#batch === batch && batch.quietFor++ < PATIENCE) await Promise.resolve()
    if (this.#batch === batch) this.#finish(batch)
  }

  #finish({ changes }: Batch): void {
    this.#batch = undefined
    rollBack(this.#port, changes)
  }
}
