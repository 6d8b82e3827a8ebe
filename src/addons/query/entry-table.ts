import type { Aggregate } from './aggregate.js'
import { type Entry, entryOf, orderOf } from './entry.js'
import { ExactSum } from './exact-sum.js'
import { Groups } from './groups.js'
import type { Plan } from './plan.js'
import type { KeyedRow, Revision, Snapshot } from './snapshot.js'
import { SortedList } from './sorted-list.js'

/** A table is sparse where fewer than one row in this many match. */
const SPARSE = 16

/** A fast path for typing, where the rows stay and the parameters change: an entry for each row, found with no look-up. */
interface LinedUp {
  readonly rows: readonly KeyedRow[]
  readonly each: readonly (Entry | undefined)[]
  /** The entry that each row had when it last matched, which serves again if it comes back. Tables share it. */
  readonly latest: (Entry | undefined)[]
}

/** The rows that match one list of parameters, and the result that they make. */
export class EntryTable {
  readonly #plan: Plan
  readonly #parameters: unknown[]
  #entries: Map<unknown, Entry> | LinedUp = new Map()
  #aggregate: Aggregate
  /** The rows that it has taken in. Missing while it is being changed, so that the call after one that threw starts afresh. */
  #revision: Revision | undefined

  constructor(plan: Plan, parameters: unknown[]) {
    this.#plan = plan
    this.#parameters = parameters
    this.#aggregate = aggregateFor(plan)
  }

  /**
   * A table for other parameters, which starts from this one. Most rows then keep their entries and need no sorting, and an
   * equal result keeps its identity.
   */
  with(parameters: unknown[]): EntryTable {
    const table = new EntryTable(this.#plan, parameters)
    if (this.#revision) {
      table.#entries = this.#entries
      table.#aggregate = this.#aggregate.clone()
      table.#revision = {}
    } else table.#aggregate = this.#aggregate.emptied()
    return table
  }

  resultFor(snapshot: Snapshot): unknown {
    const since = this.#revision
    if (since !== snapshot.revision) {
      this.#revision = undefined
      const changes = since && snapshot.changesSince(since)
      if (changes) for (const { key, row } of changes) this.#put(key, row)
      else this.#askAll(snapshot, since !== undefined)
      this.#revision = snapshot.revision
    }
    return this.#aggregate.read()
  }

  #put(key: unknown, row: unknown): void {
    const entries = this.#byKey()
    const old = entries.get(key)
    const entry = this.#ask(key, row, old)
    if (!entry) entries.delete(key)
    else if (entry !== old) entries.set(key, entry)
  }

  /** It never writes to the entries that it had, which may be another table's. */
  #askAll(snapshot: Snapshot, isSound: boolean): void {
    const rows = snapshot.all()
    // Where keys are objects, ties are in the order in which the rows come.
    if (!isSound || !snapshot.hasScalarKeys) {
      this.#entries = new Map()
      this.#aggregate = this.#aggregate.emptied()
    }
    const linedUp = 'rows' in this.#entries && this.#entries.rows === rows ? this.#entries : undefined
    const olds = linedUp?.each ?? this.#lineUp(rows)
    const latest = linedUp?.latest ?? rows.map(() => undefined)
    const each = rows.map(({ key, row }, index) => {
      const entry = this.#ask(key, row, olds[index], latest[index])
      return entry && (latest[index] = entry)
    })
    this.#entries = { rows, each, latest }
    // Thousands of tables that each match a few rows must not each have a place for every row.
    if (countOf(each) * SPARSE < rows.length) this.#byKey()
  }

  /** Each row's entry. The entries whose rows are gone are taken out of the aggregate. */
  #lineUp(rows: readonly KeyedRow[]): (Entry | undefined)[] {
    const entries = this.#byKey()
    if (entries.size === 0) return []
    const each = rows.map(({ key }) => entries.get(key))
    if (countOf(each) < entries.size) {
      const staying = new Set(each)
      for (const entry of entries.values()) if (!staying.has(entry)) this.#aggregate.remove(entry)
    }
    return each
  }

  #byKey(): Map<unknown, Entry> {
    if (!('rows' in this.#entries)) return this.#entries
    const entries = new Map<unknown, Entry>()
    for (const entry of this.#entries.each) if (entry) entries.set(entry.key, entry)
    return (this.#entries = entries)
  }

  /**
   * Runs the callbacks on a row, and puts its entry, if it matches, in the place of the old one.
   * @param spare An entry that the row had in another table.
   */
  #ask(key: unknown, row: unknown, old: Entry | undefined, spare?: Entry): Entry | undefined {
    const { where } = this.#plan
    const matches = row !== undefined && (!where || where(row, ...this.#parameters))
    const entry = matches ? entryOf(this.#plan, key, row, this.#parameters, old ?? spare) : undefined
    if (entry === old) return entry
    if (old) this.#aggregate.remove(old)
    if (entry) this.#aggregate.add(entry)
    return entry
  }
}

const countOf = (entries: LinedUp['each']): number => entries.reduce((count, entry) => (entry ? count + 1 : count), 0)

function aggregateFor(plan: Plan): Aggregate {
  const compare = orderOf(plan)
  const isList = plan.ending === 'keys' || plan.ending === 'rows'
  const create = (): Aggregate => (isList ? new SortedList(compare) : new ExactSum())
  return plan.groupsOf ? new Groups(create) : create()
}
