import { isDraft } from '../../drafts/brand.js'
import { isObject } from '../../errors/check-options.js'
import { haveSameItems } from '../../values/shallow-equal.js'
import { EntryTable } from './entry-table.js'
import { isScalar } from './order.js'
import type { Plan } from './plan.js'
import { type KeyedRow, Snapshot } from './snapshot.js'

/** The call whose rows are in the table. */
interface LastCall {
  readonly snapshot: Snapshot
  parameters: readonly unknown[]
  /** Only the collection can tell the place of a key that is an object or a symbol, and whether another equals it. */
  readonly hasScalarKeys: boolean
}

/** A draft, or Immutable's mutable copy, changes while it stays the same object, so it must not be remembered. */
const isBeingWritten = (value: unknown): boolean => isObject(value) && (isDraft(value) || Boolean(value.__ownerID))

const canFollow = ({ key, row }: KeyedRow): boolean => isScalar(key) && !isBeingWritten(row)

/** Answers the calls of one query, each from what it remembers of the last where it can. */
export class Runner {
  readonly #plan: Plan
  readonly #table: EntryTable
  /** Missing while the table is being changed, so that the call after one that threw starts afresh. */
  #last: LastCall | undefined
  #running = false

  constructor(plan: Plan) {
    this.#plan = plan
    this.#table = new EntryTable(plan)
  }

  run(rows: unknown, parameters: unknown[]): unknown {
    // A callback may call its own query, as for the children of a row, and must not disturb the call that it is in.
    if (this.#running || isBeingWritten(rows) || parameters.some(isBeingWritten)) {
      return this.#runAside(new Snapshot(rows).all(), parameters)
    }
    this.#running = true
    try {
      return this.#catchUp(rows, parameters) ? this.#table.read() : this.#startAfresh(rows, parameters)
    } finally {
      this.#running = false
    }
  }

  /** The fast path: takes in only what differs from the last call. Returns false, having done nothing, if it cannot. */
  #catchUp(rows: unknown, parameters: unknown[]): boolean {
    const last = this.#last
    if (last?.parameters.length !== parameters.length) return false
    const sameParameters = haveSameItems(last.parameters, parameters)
    if (sameParameters && last.snapshot.is(rows)) return true
    if (!last.hasScalarKeys) return false
    const changes = last.snapshot.changesIn(rows)
    if (!changes?.every(canFollow)) return false

    this.#last = undefined
    if (!sameParameters) this.#table.askAgain(parameters, changes)
    this.#table.put(changes, parameters)
    last.snapshot.advance(rows, changes)
    last.parameters = parameters
    this.#last = last
    return true
  }

  #startAfresh(rows: unknown, parameters: unknown[]): unknown {
    const snapshot = new Snapshot(rows)
    const all = snapshot.all()
    if (all.some(({ row }) => isBeingWritten(row))) return this.#runAside(all, parameters)

    this.#last = undefined
    this.#table.clear()
    this.#table.put(all, parameters)
    this.#last = { snapshot, parameters, hasScalarKeys: all.every(({ key }) => isScalar(key)) }
    return this.#table.read()
  }

  /** Makes a result without remembering it, or forgetting the last one. */
  #runAside(all: readonly KeyedRow[], parameters: unknown[]): unknown {
    const table = new EntryTable(this.#plan)
    table.put(all, parameters)
    return table.read()
  }
}
