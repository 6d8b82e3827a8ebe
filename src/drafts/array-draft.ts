import { noteChanges } from '../values/known-changes.js'
import { brandOf, DRAFT } from './brand.js'
import { Draft, isSame, LARGE, type Resolver } from './draft.js'
import { search, SEARCHES } from './searches.js'

type Method = (this: unknown, ...args: unknown[]) => unknown

const builtIn = Array.prototype as unknown as Record<PropertyKey, Method>

/** The draft of an array. Through the traps its methods would draft every row that they pass, so it has its own. */
export class ArrayDraft extends Draft<unknown[]> {
  /** Whether rows may have changed places. */
  #hasMoved = false
  /** Whether `keys` has lost track of where the drafts are. */
  #isUntracked = false
  #baseRows: Set<unknown> | undefined

  override get(standIn: object, key: PropertyKey): unknown {
    const value = super.get(standIn, key)
    if (typeof value !== 'function') return value
    // An array of another realm has other built-in methods, but those of a subclass or of one array are the user's.
    const isBuiltIn =
      value === builtIn[key] || (Array.isArray(Object.getPrototypeOf(this.base)) && !Object.hasOwn(this.source, key))
    return (isBuiltIn && methods.get(key)) || value
  }

  override set(standIn: object, key: PropertyKey, value: unknown): boolean {
    if (key === 'length' && value !== this.source.length) this.#hasMoved = this.#isUntracked = true
    return super.set(standIn, key, value)
  }

  override changeDate(index: unknown): void {
    // It may have moved since.
    this.#isUntracked = true
    super.changeDate(index)
  }

  override fill(result: unknown[], resolver: Resolver): void {
    if (!this.#isUntracked) {
      super.fill(result, resolver)
      if (!this.#hasMoved && result.length >= LARGE && result === this.copy)
        noteChanges(this.base, result, this.keys ?? [], true)
      return
    }
    const { inserted } = this
    for (let index = 0; index < result.length; index++) {
      const row = result[index]
      const value = resolver.resolve(row, inserted !== undefined && inserted.has(row))
      if (value !== row) result[index] = value
    }
  }

  rowAt(index: number): unknown {
    const row = this.source[index]
    return typeof row === 'object' && row !== null ? this.readPart(index, row) : row
  }

  /** As an array's, with `start` in range. The rows that it removes come back as drafts, since they may be put back. */
  splice(start: number, count: number, rows: unknown[]): unknown[] {
    const { length } = this.source
    this.scope.isWritten = true
    const removed: unknown[] = []
    for (let index = start; index < start + count && index < length; index++) removed.push(this.rowAt(index))
    if (rows.length === removed.length && rows.every((row, offset) => isSame(removed[offset], row))) return removed
    this.change()
    for (const row of rows) this.insert(row)
    if (rows.length !== removed.length && start + removed.length < length)
      this.#shift(start + removed.length, rows.length - removed.length)
    for (let offset = Math.max(rows.length, removed.length); offset-- > 0;) this.touch(start + offset)
    if (start === length) builtIn.push!.apply(this.copy, rows)
    else builtIn.splice!.call(this.copy, start, removed.length, ...rows)
    return removed
  }

  reorder(name: string, args: unknown[]): unknown {
    const before = [...this.source]
    this.scope.isWritten = this.#hasMoved = this.#isUntracked = true
    const rows = builtIn[name]!.apply(this.ownCopy(), args) as unknown[]
    if (rows.some((row, index) => !Object.is(row, before[index]))) this.change()
    return this.proxy
  }

  /** A fast path: the callback gets the same drafts as through the traps, without two traps for each row. */
  iterate(name: string, [callback, thisArg]: unknown[]): unknown {
    if (typeof callback !== 'function') return builtIn[name]!.call([], callback)
    // An empty slice makes an array of the right class.
    const found = name === 'filter' ? (builtIn.slice!.call(this.source, 0, 0) as unknown[]) : []
    const watch = this.scope.watcher?.search(this, name, callback)
    this.scope.requireOpen()
    const result = builtIn[name]!.call(this.ownCopy(), (_: unknown, index: number) => {
      const row = this.rowAt(index)
      const answer: unknown = callback.call(thisArg, row, index, this.proxy)
      if (answer) found.push(row)
      return answer
    })
    watch?.(found.length)
    if (name === 'filter') this.scope.derive(found)
    if (name === 'map' && (result as unknown[]).some(brandOf)) this.scope.derive(result as unknown[])
    return name === 'filter' ? found : name === 'find' || name === 'findLast' ? found[0] : result
  }

  /** Has `keys` follow the rows that a splice moves, while that costs less than a look at every row in the end. */
  #shift(first: number, by: number): void {
    this.#hasMoved = true
    this.#isUntracked ||= (this.keys?.length ?? 0) > LARGE
    if (!this.#isUntracked) this.keys = this.keys?.map((key) => (Number(String(key)) >= first ? Number(key) + by : key))
  }

  protected override isInserted(key: PropertyKey, row: object): boolean {
    return super.isInserted(key, row) && !(this.#hasMoved && (this.#baseRows ??= new Set(this.base)).has(row))
  }
}

const methods = new Map<PropertyKey, Method>()

function define(names: string, run: (draft: ArrayDraft, args: unknown[], name: string) => unknown): void {
  for (const name of names.split(' ')) {
    methods.set(name, function (...args) {
      const draft = (this as { [DRAFT]?: unknown })[DRAFT]
      // A view of a draft has the method too, and must see each row go by.
      return draft instanceof ArrayDraft && draft.proxy === this
        ? run(draft, args, name)
        : builtIn[name]!.apply(this, args)
    })
  }
}

const toInteger = (value: unknown): number => Math.trunc(Number(value)) || 0

define('push unshift', (draft, rows, name) => {
  draft.splice(name === 'push' ? draft.source.length : 0, 0, rows)
  return draft.source.length
})
define(
  'pop shift',
  (draft, _, name) => draft.splice(name === 'pop' ? Math.max(draft.source.length - 1, 0) : 0, 1, [])[0],
)
define('splice', (draft, args) => {
  const { length } = draft.source
  const start = toInteger(args[0])
  const count = args.length === 1 ? length : Math.max(toInteger(args[1]), 0)
  const removed = draft.splice(start < 0 ? Math.max(length + start, 0) : Math.min(start, length), count, args.slice(2))
  if (removed.length > 0) draft.scope.derive(removed)
  return removed
})
define('reverse sort', (draft, args, name) => draft.reorder(name, args))
define(SEARCHES.join(' '), (draft, args, name) => search(draft.source, name, args, draft.scope))
define('concat flat flatMap slice toReversed toSorted toSpliced with', (draft, args, name) => {
  const rows = builtIn[name]!.apply(draft.proxy, args) as unknown[]
  draft.scope.derive(rows)
  return rows
})
define('every filter find findIndex findLast findLastIndex forEach map some', (draft, args, name) =>
  draft.iterate(name, args),
)
