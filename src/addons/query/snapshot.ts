import { forEachChange } from '../../values/changes.js'
import { isWalkable } from '../../values/keys.js'
import { isImmutable, type Kind, kindOf } from '../../values/kind.js'
import { refusal } from './refusal.js'

/** A key, and the row that it now has: `undefined` if it has none. */
export interface KeyedRow {
  readonly key: unknown
  readonly row: unknown
}

/** What arrays, Maps and Immutable's collections have in common. */
interface Collection {
  readonly size?: number
  readonly length?: number
  forEach(visit: (row: unknown, key: unknown) => void): unknown
}

const KINDS: readonly Kind[] = ['Map', 'array', 'List', 'map', 'object']

/** This many keys are few, however short the collection is. */
const FEW = 8

/** Thrown to leave a comparison early. It never leaves this file. */
const TOO_MANY = Symbol()

/** The rows as they were at a call. Any but an Immutable collection is copied, since it can be changed in place. */
export class Snapshot {
  readonly #kind: Kind
  #rows: Collection

  constructor(rows: unknown) {
    this.#kind = kindOf(rows)
    if (!KINDS.includes(this.#kind)) throw refusal('query', 'rows', rows)
    this.#rows = isImmutable(this.#kind) ? (rows as Collection) : copyOf(rows)
  }

  /** Every row, in the collection's own order. */
  all(): KeyedRow[] {
    const all: KeyedRow[] = []
    this.#rows.forEach((row, key) => void all.push({ key, row }))
    return all
  }

  /** Whether these are the very rows that it holds, which only an Immutable collection can be. */
  is(rows: unknown): boolean {
    return rows === this.#rows
  }

  /**
   * What differs in these rows. Gives `undefined` if they are another kind of collection, or if so many keys came or
   * went that starting afresh is quicker. A changed row costs about the same either way.
   */
  changesIn(rows: unknown): KeyedRow[] | undefined {
    if (this.is(rows)) return []
    if (kindOf(rows) !== this.#kind || isWalkable(rows) !== Array.isArray(this.#rows)) return undefined
    // Counting the keys of a plain object would take as long as comparing them.
    const { size, length } = this.#kind === 'object' ? this.#rows : (rows as Collection)
    const most = Math.max(FEW, (size ?? length!) / 2)
    const changes: KeyedRow[] = []
    let cameOrWent = 0
    try {
      forEachChange(this.#rows, rows, (key, before, row) => {
        changes.push({ key, row })
        if ((before === undefined || row === undefined) && ++cameOrWent > most) throw TOO_MANY
      })
    } catch (error) {
      if (error === TOO_MANY) return undefined
      throw error
    }
    return changes
  }

  /** Becomes a snapshot of these rows, given what `changesIn` found in them. */
  advance(rows: unknown, changes: readonly KeyedRow[]): void {
    const copy = this.#rows
    if (isImmutable(this.#kind)) this.#rows = rows as Collection
    else if (Array.isArray(copy)) {
      for (const { key, row } of changes) copy[key as number] = row
      copy.length = (rows as unknown[]).length
    } else if (copy instanceof Map) {
      for (const { key, row } of changes) {
        if (row === undefined) copy.delete(key)
        else copy.set(key, row)
      }
    }
  }
}

function copyOf(rows: unknown): Collection {
  if (isWalkable(rows)) return [...rows]
  if (rows instanceof Map) return new Map(rows)
  const copy = new Map<unknown, unknown>()
  forEachChange(undefined, rows, (key, _, row) => copy.set(key, row))
  return copy
}
