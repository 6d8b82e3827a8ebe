import type { Aggregate } from './aggregate.js'
import { blankEntry, type Entry, entryOf, orderOf } from './entry.js'
import { ExactSum } from './exact-sum.js'
import { Groups } from './groups.js'
import type { Plan } from './plan.js'
import type { KeyedRow } from './snapshot.js'
import { SortedList } from './sorted-list.js'

/** The rows' entries by key, and the result that they make. After a callback has thrown, it must be cleared. */
export class EntryTable {
  readonly #plan: Plan
  readonly #entries = new Map<unknown, Entry>()
  readonly #aggregate: Aggregate

  constructor(plan: Plan) {
    this.#plan = plan
    this.#aggregate = aggregateFor(plan)
  }

  /** Takes in rows that are new, changed or gone. No key may come twice before the next `read`. */
  put(rows: readonly KeyedRow[], parameters: unknown[]): void {
    for (const { key, row } of rows) this.#ask(key, row, parameters, this.#entries.get(key))
  }

  /** Runs the callbacks with new parameters. Most rows keep their entries, and are then not sorted again. */
  askAgain(parameters: unknown[], except: readonly KeyedRow[]): void {
    const skipped = new Set(except.map(({ key }) => key))
    for (const entry of this.#entries.values()) {
      if (except.length === 0 || !skipped.has(entry.key)) this.#ask(entry.key, entry.row, parameters, entry)
    }
  }

  /** Forgets every row, but not the last result. */
  clear(): void {
    this.#entries.clear()
    this.#aggregate.clear()
  }

  read(): unknown {
    return this.#aggregate.read()
  }

  #ask(key: unknown, row: unknown, parameters: unknown[], old: Entry | undefined): void {
    const { where } = this.#plan
    if (row !== undefined && (!where || where(row, ...parameters))) {
      const entry = entryOf(this.#plan, key, row, parameters, old)
      entry.row = row
      if (entry !== old) {
        this.#exclude(old)
        this.#entries.set(key, entry)
      }
      this.#include(entry)
    } else {
      this.#exclude(old)
      // Only other parameters can make a row match without its changing, so without any it need not be kept.
      if (row === undefined || parameters.length === 0) this.#entries.delete(key)
      else if (!Object.is(old?.row, row)) this.#entries.set(key, blankEntry(key, row))
    }
  }

  #include(entry: Entry): void {
    if (entry.included) return
    entry.included = true
    this.#aggregate.add(entry)
  }

  #exclude(entry: Entry | undefined): void {
    if (!entry?.included) return
    entry.included = false
    this.#aggregate.remove(entry)
  }
}

function aggregateFor(plan: Plan): Aggregate {
  const compare = orderOf(plan)
  const isList = plan.ending === 'keys' || plan.ending === 'rows'
  const create = (): Aggregate => (isList ? new SortedList(compare) : new ExactSum())
  return plan.groupBy ? new Groups(create) : create()
}
