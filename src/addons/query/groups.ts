import { isObject } from '../../errors/check-options.js'
import type { Aggregate } from './aggregate.js'
import type { Entry } from './entry.js'
import { compareValues } from './order.js'
import { readOnly } from './read-only.js'

interface Group {
  readonly value: unknown
  aggregate: Aggregate
  size: number
  /** Whether it is listed to be read again. */
  touched: boolean
  /** Missing until it is first read. */
  result: unknown
}

/** An aggregate for each value of `groupBy` or `groupByEach`. Its result is a Map of theirs. */
export class Groups implements Aggregate {
  readonly #createAggregate: () => Aggregate
  readonly #byValue = new Map<unknown, Group>()
  /** Dates of one time are one group. */
  readonly #byTime = new Map<unknown, Group>()
  #ordered: Group[] = []
  #touched: Group[] = []
  #result: ReadonlyMap<unknown, unknown> | undefined

  constructor(createAggregate: () => Aggregate) {
    this.#createAggregate = createAggregate
  }

  add(entry: Entry): void {
    for (const value of entry.groups!) {
      const group = this.#touch(value)
      group.size++
      group.aggregate.add(entry)
    }
  }

  remove(entry: Entry): void {
    for (const value of entry.groups!) {
      const group = this.#touch(value)
      group.size--
      group.aggregate.remove(entry)
    }
  }

  clone(): Aggregate {
    const copy = new Groups(this.#createAggregate)
    copy.#result = this.#result
    for (const { value, aggregate, size, result } of this.#ordered) {
      Object.assign(copy.#touch(value), { aggregate: aggregate.clone(), size, result })
    }
    return copy
  }

  emptied(): Aggregate {
    const empty = new Groups(this.#createAggregate)
    empty.#result = this.#result
    for (const { value, aggregate, result } of this.#ordered) {
      Object.assign(empty.#touch(value), { aggregate: aggregate.emptied(), result })
    }
    return empty
  }

  read(): unknown {
    if (this.#result && this.#touched.length === 0) return this.#result
    let changed = false
    let cameOrWent = false
    for (const group of this.#touched) {
      const result = group.size > 0 ? group.aggregate.read() : undefined
      changed ||= !Object.is(result, group.result)
      cameOrWent ||= result === undefined || group.result === undefined
      group.result = result
      group.touched = false
      if (group.size === 0) this.#tableFor(group.value).delete(idOf(group.value))
    }
    this.#touched = []
    if (cameOrWent) {
      this.#ordered = this.#ordered.filter(({ size }) => size > 0).sort((a, b) => compareValues(a.value, b.value, 1))
    }
    if (changed || !this.#result) {
      const results = new Map<unknown, unknown>()
      for (const { value, result } of this.#ordered) results.set(value, result)
      this.#result = readOnly(results)
    }
    return this.#result
  }

  #touch(value: unknown): Group {
    const table = this.#tableFor(value)
    let group = table.get(idOf(value))
    if (!group) {
      group = { value, aggregate: this.#createAggregate(), size: 0, touched: false, result: undefined }
      table.set(idOf(value), group)
      this.#ordered.push(group)
    }
    if (!group.touched) this.#touched.push(group)
    group.touched = true
    return group
  }

  #tableFor(value: unknown): Map<unknown, Group> {
    return isObject(value) ? this.#byTime : this.#byValue
  }
}

/** The only objects that get this far are Dates. */
const idOf = (value: unknown): unknown => (isObject(value) ? Number(value) : value)
