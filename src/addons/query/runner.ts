import { isObject } from '../../errors/check-options.js'
import { haveSameItems } from '../../values/shallow-equal.js'
import { isDraft } from '../view/drafts.js'
import type { Aggregate } from './aggregate.js'
import { type CompareEntries, type Entry, entryOf, isSameEntry, orderOf } from './entry.js'
import { ExactSum } from './exact-sum.js'
import { Groups } from './groups.js'
import { isScalar } from './order.js'
import type { Plan } from './plan.js'
import { type RowChange, Snapshot } from './snapshot.js'
import { SortedList } from './sorted-list.js'

/** What a query remembers of its last call. */
interface LastCall {
  readonly parameters: readonly unknown[]
  readonly snapshot: Snapshot
  /**
   * The matching rows, by key. Missing if one of those keys is an object or a symbol: only the collection can tell its
   * place, and whether another key equals it, so every change then starts afresh.
   */
  readonly entries: Map<unknown, Entry> | undefined
}

/** A draft, or Immutable's mutable copy, changes while it stays the same object, so it must not be remembered. */
const isBeingWritten = (value: unknown): boolean => isObject(value) && (isDraft(value) || Boolean(value.__ownerID))

/** Answers the calls of one query. It changes nothing until all callbacks have returned, so any of them may throw. */
export class Runner {
  readonly #plan: Plan
  readonly #compare: CompareEntries
  readonly #aggregate: Aggregate
  #last: LastCall | undefined
  #running = false

  constructor(plan: Plan) {
    this.#plan = plan
    this.#compare = orderOf(plan)
    this.#aggregate = this.#createAggregate()
  }

  run(rows: unknown, parameters: unknown[]): unknown {
    // A callback may call its own query, as for the children of a row, and must not disturb the call that it is in.
    if (this.#running || isBeingWritten(rows) || parameters.some(isBeingWritten)) {
      return this.#runAside(this.#scan(new Snapshot(rows), parameters).entries)
    }
    this.#running = true
    try {
      return this.#catchUp(rows, parameters) ? this.#aggregate.read() : this.#startAfresh(rows, parameters)
    } finally {
      this.#running = false
    }
  }

  /** The fast path: takes in only what differs from the last call. Returns false, having done nothing, if it cannot. */
  #catchUp(rows: unknown, parameters: unknown[]): boolean {
    if (!this.#last || !haveSameItems(this.#last.parameters, parameters)) return false
    const { snapshot, entries } = this.#last
    if (snapshot.is(rows)) return true
    const changes = entries && snapshot.changesIn(rows)
    if (!changes?.every(canFollow)) return false
    const next = changes.map(({ key, row }) => entryOf(this.#plan, key, row, parameters))

    snapshot.advance(rows, changes)
    changes.forEach(({ key }, index) => this.#replace(entries!, key, next[index]))
    return true
  }

  #replace(entries: Map<unknown, Entry>, key: unknown, entry: Entry | undefined): void {
    const old = entries.get(key)
    if (old && entry && isSameEntry(old, entry, this.#compare)) return
    if (old) this.#aggregate.remove(old)
    if (entry) {
      this.#aggregate.add(entry)
      entries.set(key, entry)
    } else if (old) entries.delete(key)
  }

  #startAfresh(rows: unknown, parameters: unknown[]): unknown {
    const snapshot = new Snapshot(rows)
    const { entries, hasDrafts } = this.#scan(snapshot, parameters)
    if (hasDrafts) return this.#runAside(entries)

    this.#last = { parameters, snapshot, entries: byKey(entries) }
    this.#aggregate.clear()
    for (const entry of entries) this.#aggregate.add(entry)
    return this.#aggregate.read()
  }

  /** Makes a result without remembering it, or forgetting the last one. */
  #runAside(entries: readonly Entry[]): unknown {
    const aggregate = this.#createAggregate()
    for (const entry of entries) aggregate.add(entry)
    return aggregate.read()
  }

  #scan(snapshot: Snapshot, parameters: unknown[]): { entries: Entry[]; hasDrafts: boolean } {
    const entries: Entry[] = []
    let hasDrafts = false
    snapshot.forEach((row, key) => {
      hasDrafts ||= isBeingWritten(row)
      const entry = entryOf(this.#plan, key, row, parameters)
      if (entry) entries.push(entry)
    })
    return { entries, hasDrafts }
  }

  #createAggregate(): Aggregate {
    const { groupBy, ending } = this.#plan
    const create = (): Aggregate =>
      ending === 'keys' || ending === 'rows' ? new SortedList(this.#compare) : new ExactSum()
    return groupBy ? new Groups(create) : create()
  }
}

const canFollow = ({ key, row }: RowChange): boolean => isScalar(key) && !isBeingWritten(row)

function byKey(entries: readonly Entry[]): Map<unknown, Entry> | undefined {
  const table = new Map<unknown, Entry>()
  for (const entry of entries) {
    if (!isScalar(entry.key)) return undefined
    table.set(entry.key, entry)
  }
  return table
}
