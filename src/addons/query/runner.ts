import { ArgumentCache } from '../../derived/argument-cache.js'
import { currentReader, type Reader, swapReader } from '../../derived/reads.js'
import { warnOnce } from '../../errors/warn-once.js'
import { EntryTable } from './entry-table.js'
import type { Plan } from './plan.js'
import { isBeingWritten, Snapshot } from './snapshot.js'

// Decided once, since in Node `process.env` is too slow to read at each call.
const watchReads = process.env.NODE_ENV !== 'production' ? warnOfReads : undefined

/** Runs one query. It follows the rows once, and keeps a table for each list of parameters that is in use. */
export class Runner {
  readonly #plan: Plan
  readonly #tables: ArgumentCache<EntryTable>
  #snapshot: Snapshot | undefined
  #lastTable: EntryTable | undefined
  #running = false

  constructor(plan: Plan) {
    this.#plan = plan
    // A table can be large, so only the latest new one is held where nothing else holds it.
    this.#tables = new ArgumentCache(
      (parameters) => this.#lastTable?.with(parameters) ?? new EntryTable(plan, parameters),
      (table) => {
        const result = this.#resultOf(table, this.#snapshot!)
        this.#lastTable = table
        return result
      },
      1,
    )
  }

  run(rows: unknown, parameters: unknown[]): unknown {
    // A callback may call its own query, as for the children of a row, and must not disturb the call that it is in.
    const isAside = this.#running || isBeingWritten(rows) || parameters.some(isBeingWritten)
    const snapshot = !isAside && this.#snapshot?.follow(rows) ? this.#snapshot : new Snapshot(rows)
    if (isAside || snapshot.holdsDrafts) return this.#resultOf(new EntryTable(this.#plan, parameters), snapshot)
    this.#snapshot = snapshot
    this.#running = true
    try {
      return this.#tables.read(parameters, snapshot.revision)
    } finally {
      this.#running = false
    }
  }

  #resultOf(table: EntryTable, snapshot: Snapshot): unknown {
    return watchReads ? watchReads(this, () => table.resultFor(snapshot)) : table.resultFor(snapshot)
  }
}

function warnOfReads(query: object, callbacks: () => unknown): unknown {
  const outer = currentReader()
  const watcher: Reader = {
    add(source, seen) {
      outer?.add(source, seen)
      warnOnce(
        query,
        "A query's callback read the store. The query asks again only about rows that change, so its result will go out of date. Pass that value to the query as a parameter.",
      )
    },
  }
  swapReader(watcher)
  try {
    return callbacks()
  } finally {
    swapReader(outer)
  }
}
