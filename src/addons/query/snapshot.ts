import { isDraft } from '../../drafts/brand.js'
import { isObject } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import { forEachChange } from '../../values/changes.js'
import { isWalkable, readKey, toIndex } from '../../values/keys.js'
import { isImmutable, type Kind, kindOf } from '../../values/kind.js'
import { knownChanges, versionOf } from '../../values/known-changes.js'
import { isScalar } from './order.js'

/** A key, and the row that it now has: `undefined` if it has none. */
export interface KeyedRow {
  readonly key: unknown
  readonly row: unknown
}

/** The rows at one time. It leads forwards only, so what no table is waiting for is let go. */
export interface Revision {
  next?: { readonly changes: readonly KeyedRow[]; readonly revision: Revision }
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

/** A draft, or Immutable's mutable copy, changes while it stays the same object, so it must not be remembered. */
export const isBeingWritten = (value: unknown): boolean =>
  isObject(value) && (isDraft(value) || (Boolean(value.__ownerID) && isImmutable(kindOf(value))))

/** The rows as they were at the last call. Any but an Immutable collection is copied, since it can be changed in place. */
export class Snapshot {
  revision: Revision = {}
  readonly holdsDrafts: boolean
  readonly #kind: Kind
  #rows: Collection
  /** The collection itself, where that is known never to change. */
  #source: unknown
  /** Only the collection can tell the place of a key that is an object or a symbol, and whether another equals it. */
  readonly hasScalarKeys: boolean
  #all: readonly KeyedRow[] | undefined

  constructor(rows: unknown) {
    this.#kind = kindOf(rows)
    if (!KINDS.includes(this.#kind)) throw mistake('bad-argument', 'query', rows, 'rows')
    this.#rows = isImmutable(this.#kind) ? (rows as Collection) : copyOf(rows)
    this.#advance(rows, [])
    this.holdsDrafts = this.all().some(({ row }) => isBeingWritten(row))
    this.hasScalarKeys = this.all().every(({ key }) => isScalar(key))
  }

  /** Every row. It is the same array until one changes. Where a key is no scalar, it is in the collection's own order. */
  all(): readonly KeyedRow[] {
    if (this.#all) return this.#all
    const all: KeyedRow[] = []
    this.#rows.forEach((row, key) => void all.push({ key, row }))
    return (this.#all = all)
  }

  /** The fast path: takes in only what differs in these rows. Returns false, having done nothing, if it cannot. */
  follow(rows: unknown): boolean {
    if (rows === this.#source && rows !== undefined) return true
    if (!this.hasScalarKeys || kindOf(rows) !== this.#kind || isWalkable(rows) !== Array.isArray(this.#rows))
      return false
    const changes = this.#knownChangesIn(rows) ?? this.#scanForChanges(rows)
    if (!changes?.every(({ key, row }) => isScalar(key) && !isBeingWritten(row))) return false
    this.#advance(rows, changes)
    if (changes.length === 0) return true
    this.revision = (this.revision.next = { changes, revision: {} }).revision
    this.#all = undefined
    return true
  }

  /** The rows that have changed since then, each once, or `undefined` for a revision of another snapshot. */
  changesSince(revision: Revision): Iterable<KeyedRow> | undefined {
    if (revision.next?.revision === this.revision) return revision.next.changes
    const latest = new Map<unknown, KeyedRow>()
    for (; revision.next; revision = revision.next.revision) {
      for (const change of revision.next.changes) latest.set(change.key, change)
    }
    return revision === this.revision ? latest.values() : undefined
  }

  /** The changes that commands have reported. They also list keys that they only read, and an array's `length`. */
  #knownChangesIn(rows: unknown): KeyedRow[] | undefined {
    const known = knownChanges(this.#source, rows)?.keys
    if (!known) return undefined
    const kind = this.#kind
    const changes: KeyedRow[] = []
    for (const key of new Set(kind === 'array' ? known.map(toIndex) : known)) {
      const isRow = kind === 'map' || typeof key === (kind === 'array' ? 'number' : 'string')
      const row = readKey(rows, key)
      if (isRow && !Object.is(row, readKey(this.#source, key))) changes.push({ key, row })
    }
    return changes
  }

  /** Gives `undefined` if so many keys came or went that starting afresh is quicker. */
  #scanForChanges(rows: unknown): KeyedRow[] | undefined {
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

  #advance(rows: unknown, changes: readonly KeyedRow[]): void {
    const copy = this.#rows
    this.#source = isImmutable(this.#kind) || versionOf(rows) ? rows : undefined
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
