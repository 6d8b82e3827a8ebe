import { isObject } from '../../errors/check-options.js'
import { haveSameItems } from '../../values/shallow-equal.js'
import { isDraft } from '../view/drafts.js'
import type { Aggregate } from './aggregate.js'
import { type CompareEntries, type Entry, entryOf, isSameEntry, orderOf } from './entry.js'
import { ExactSum } from './exact-sum.js'
import { Groups } from './groups.js'
import { isScalar } from './order.js'
import type { Plan } from './plan.js'
import { type KeyedRow, Snapshot } from './snapshot.js'
import { SortedList } from './sorted-list.js'

/** A row, and its entry if it matches. */
interface Slot {
  readonly key: unknown
  row: unknown
  entry: Entry | undefined
}

/** What a query remembers of its last call. */
interface LastCall {
  parameters: readonly unknown[]
  readonly snapshot: Snapshot
  /**
   * Missing if a key is an object or a symbol. Only the collection can tell the place of such a key, and whether
   * another equals it, so every change then starts afresh.
   */
  readonly slots: Map<unknown, Slot> | undefined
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
      return this.#startAfresh(rows, parameters, false)
    }
    this.#running = true
    try {
      return this.#catchUp(rows, parameters) ? this.#aggregate.read() : this.#startAfresh(rows, parameters, true)
    } finally {
      this.#running = false
    }
  }

  /** The fast path: takes in only what differs from the last call. Returns false, having done nothing, if it cannot. */
  #catchUp(rows: unknown, parameters: unknown[]): boolean {
    const last = this.#last
    if (last?.parameters.length !== parameters.length) return false
    const { snapshot, slots } = last
    const sameParameters = haveSameItems(last.parameters, parameters)
    if (sameParameters && snapshot.is(rows)) return true
    if (!slots) return false
    const changes = snapshot.changesIn(rows)
    if (!changes?.every(canFollow)) return false

    const changed = changes.map(({ key, row }) => this.#slotOf(key, row, parameters))
    if (!sameParameters) this.#askAgain(slots, new Set(changes.map(({ key }) => key)), parameters)
    for (const slot of changed) this.#put(slots, slot, parameters)
    snapshot.advance(rows, changes)
    last.parameters = parameters
    return true
  }

  /** New parameters leave most rows where they were, as when a filter narrows, and those are not sorted again. */
  #askAgain(slots: Map<unknown, Slot>, except: Set<unknown>, parameters: unknown[]): void {
    const moved: Slot[] = []
    const entries: (Entry | undefined)[] = []
    for (const slot of slots.values()) {
      if (except.size > 0 && except.has(slot.key)) continue
      const entry = entryOf(this.#plan, slot.key, slot.row, parameters)
      if (isSameEntry(slot.entry, entry)) continue
      moved.push(slot)
      entries.push(entry)
    }
    moved.forEach((slot, index) => this.#replaceEntry(slot, entries[index]))
  }

  #put(slots: Map<unknown, Slot>, next: Slot, parameters: unknown[]): void {
    const slot = slots.get(next.key)
    if (slot) {
      slot.row = next.row
      if (!isSameEntry(slot.entry, next.entry)) this.#replaceEntry(slot, next.entry)
      if (!isWorthKeeping(slot, parameters)) slots.delete(slot.key)
    } else if (isWorthKeeping(next, parameters)) {
      slots.set(next.key, next)
      if (next.entry) this.#aggregate.add(next.entry)
    }
  }

  #replaceEntry(slot: Slot, entry: Entry | undefined): void {
    if (slot.entry) this.#aggregate.remove(slot.entry)
    if (entry) this.#aggregate.add(entry)
    slot.entry = entry
  }

  #startAfresh(rows: unknown, parameters: unknown[], mayRemember: boolean): unknown {
    const snapshot = new Snapshot(rows)
    const slots: Slot[] = []
    let remembers = mayRemember
    snapshot.forEach((row, key) => {
      remembers &&= !isBeingWritten(row)
      const slot = this.#slotOf(key, row, parameters)
      if (isWorthKeeping(slot, parameters)) slots.push(slot)
    })

    if (remembers) this.#last = { parameters, snapshot, slots: byKey(slots) }
    const aggregate = remembers ? this.#aggregate : this.#createAggregate()
    aggregate.clear()
    for (const { entry } of slots) if (entry) aggregate.add(entry)
    return aggregate.read()
  }

  #slotOf(key: unknown, row: unknown, parameters: unknown[]): Slot {
    return { key, row, entry: entryOf(this.#plan, key, row, parameters) }
  }

  #createAggregate(): Aggregate {
    const { groupBy, ending } = this.#plan
    const create = (): Aggregate =>
      ending === 'keys' || ending === 'rows' ? new SortedList(this.#compare) : new ExactSum()
    return groupBy ? new Groups(create) : create()
  }
}

const canFollow = ({ key, row }: KeyedRow): boolean => isScalar(key) && !isBeingWritten(row)

/** A row that does not match can come to, without changing, only where there are parameters. */
const isWorthKeeping = ({ row, entry }: Slot, parameters: unknown[]): boolean =>
  entry !== undefined || (row !== undefined && parameters.length > 0)

function byKey(slots: readonly Slot[]): Map<unknown, Slot> | undefined {
  const table = new Map<unknown, Slot>()
  for (const slot of slots) {
    if (!isScalar(slot.key)) return undefined
    table.set(slot.key, slot)
  }
  return table
}
