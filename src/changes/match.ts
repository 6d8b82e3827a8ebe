import { entryAt, keysIn } from './entries.js'
import { isSet, itemsOf } from './items.js'
import { idOf, shapeOf } from './shapes.js'

/** The source of an item that the earlier list did not have. */
export const NEW = -1

/** What an item is recognised by, or `undefined` if it has no such mark. */
type Mark = (item: unknown) => unknown

const UNDEFINED = /* @__PURE__ */ Symbol()
const identity: Mark = (item) => (item === undefined ? UNDEFINED : item)
const isPrimitive = (value: unknown): boolean => typeof value !== 'object' || value === null

/**
 * For each item of `after`, the index of the item of `before` that it is a version of, or `NEW`.
 * @param mayBeGrid False where some version of the list has another length, which a grid never has.
 */
export function matchItems(before: unknown, after: unknown, mayBeGrid = true): number[] {
  const [from, to] = [itemsOf(before), itemsOf(after)]
  if (mayBeGrid && from.length === to.length && (isGrid(from) || isGrid(to))) return Array.from(to, (_, index) => index)

  // From the surest evidence to the weakest. Each pass sees only what the earlier ones left.
  const matching = new Matching(from, to)
  matching.pairEnds()
  for (const mark of [identity, idOf, fingerprint]) matching.pairBy(mark)
  matching.pairByFields()
  if (!isSet(after)) matching.pairByNeighbours()
  return matching.sources
}

/** Primitives with repeats, such as the cells of a board, have nothing but their places to be told apart by. */
const isGrid = (items: readonly unknown[]): boolean => items.every(isPrimitive) && new Set(items).size < items.length

/** The same for rows that are equal, as after parsing. Rows that differ only far down may share one. */
export function fingerprint(item: unknown): string | undefined {
  const print = (value: unknown, depth: number): string => {
    if (isPrimitive(value)) return typeof value + String(value)
    const shape = depth > 0 ? shapeOf(value) : 'whole'
    if (shape === 'whole') return value instanceof Date ? String(value.getTime()) : ''
    const parts = shape === 'listed' ? itemsOf(value) : keysIn(value).flatMap((key) => [key, entryAt(value, key)])
    return `(${parts.map((part) => print(part, depth - 1)).join()})`
  }
  return (!isPrimitive(item) && print(item, 3)) || undefined
}

class Matching {
  readonly sources: number[]
  readonly #from: readonly unknown[]
  readonly #to: readonly unknown[]
  readonly #taken: boolean[]

  constructor(from: readonly unknown[], to: readonly unknown[]) {
    this.#from = from
    this.#to = to
    this.sources = Array<number>(to.length).fill(NEW)
    this.#taken = Array<boolean>(from.length).fill(false)
  }

  pairEnds(): void {
    const isSame = (source: number, index: number): boolean =>
      this.#taken[source] === false && this.sources[index] === NEW && Object.is(this.#from[source], this.#to[index])
    for (let index = 0; isSame(index, index); index++) this.#pair(index, index)
    const shift = this.#from.length - this.#to.length
    for (let index = this.#to.length - 1; isSame(index + shift, index); index--) this.#pair(index + shift, index)
  }

  /** Pairs the items that have the same mark, in their order where several do. */
  pairBy(mark: Mark): void {
    const [sources, indexes] = this.#unpaired()
    if (sources.length === 0 || indexes.length === 0) return
    const waiting = new Map<unknown, number[]>()
    for (const source of sources.reverse()) {
      const key = mark(this.#from[source])
      if (key !== undefined) (waiting.get(key) ?? waiting.set(key, []).get(key)!).push(source)
    }
    for (const index of indexes) {
      const source = waiting.get(mark(this.#to[index]))?.pop()
      if (source !== undefined) this.#pair(source, index)
    }
  }

  /** Pairs an edited row that has no id with the one row that had the same value in a field, such as its title. */
  pairByFields(): void {
    const [sources, indexes] = this.#unpaired()
    const rows = indexes.filter((index) => shapeOf(this.#to[index]) === 'keyed' && idOf(this.#to[index]) === undefined)
    if (sources.length === 0 || rows.length === 0) return
    const owners = new Map<unknown, Map<unknown, number>>()
    for (const [source, row] of this.#from.entries()) {
      for (const [key, value] of tellingFields(row)) {
        const byValue = owners.get(key) ?? owners.set(key, new Map()).get(key)!
        byValue.set(value, byValue.has(value) ? NEW : source)
      }
    }
    const claims = rows.flatMap((index) => {
      const votes = new Map<number, number>()
      for (const [key, value] of tellingFields(this.#to[index])) {
        const source = owners.get(key)?.get(value) ?? NEW
        // Text says more than a number, which another row may come by through counting.
        if (source !== NEW) votes.set(source, (votes.get(source) ?? 0) + (typeof value === 'number' ? 1 : 4))
      }
      return [...votes].map(([source, weight]) => ({ source, index, weight }))
    })
    for (const { source, index } of claims.sort((a, b) => b.weight - a.weight)) {
      if (!this.#taken[source] && this.sources[index] === NEW) this.#pair(source, index)
    }
  }

  /** Pairs a run of items with a run of the same length that followed, or else came before, the same neighbour. */
  pairByNeighbours(): void {
    const { sources } = this
    for (let start = 0, end = 0; start < sources.length; start = ++end) {
      while (sources[end] === NEW) end++
      const length = end - start
      if (length === 0) continue
      const afterLeft = start === 0 ? 0 : sources[start - 1]! + 1
      const beforeRight = (sources[end] ?? this.#from.length) - length
      const first = [afterLeft, beforeRight].find((source) => this.#isRun(source, length))
      if (first === undefined) continue
      for (let offset = 0; offset < length; offset++) {
        const ids = [idOf(this.#from[first + offset]), idOf(this.#to[start + offset])]
        if (ids.includes(undefined)) this.#pair(first + offset, start + offset)
      }
    }
  }

  /** Whether just so many unpaired items stand there. */
  #isRun(first: number, length: number): boolean {
    const taken = this.#taken
    if (first < 0 || first + length > taken.length) return false
    return (
      taken[first - 1] !== false &&
      taken[first + length] !== false &&
      !taken.slice(first, first + length).includes(true)
    )
  }

  #unpaired(): [sources: number[], indexes: number[]] {
    const sources: number[] = []
    const indexes: number[] = []
    this.#taken.forEach((taken, source) => taken || sources.push(source))
    this.sources.forEach((source, index) => source === NEW && indexes.push(index))
    return [sources, indexes]
  }

  #pair(source: number, index: number): void {
    this.sources[index] = source
    this.#taken[source] = true
  }
}

function tellingFields(row: unknown): (readonly [key: unknown, value: unknown])[] {
  if (shapeOf(row) !== 'keyed') return []
  return keysIn(row)
    .map((key) => [key, entryAt(row, key)] as const)
    .filter(([, value]) => value && value !== true)
}
