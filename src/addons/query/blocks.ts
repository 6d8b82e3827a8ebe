import type { CompareEntries, Entry } from './entry.js'

/** A block has about this many entries: from a quarter of it to twice as many. */
const BLOCK = 128

/**
 * Sorted entries, cut into short arrays. Splicing one long array moves half of it past the garbage collector's write
 * barrier, which costs several times as much as copying it whole.
 */
export class Blocks {
  readonly #compare: CompareEntries
  /** There is always a block, and only a lone one can be empty. */
  #entries: Entry[][] = []
  /** The entries' items, block for block, so that the engine can join them without visiting an entry. */
  #items: unknown[][] = []

  constructor(sorted: Entry[], compare: CompareEntries) {
    this.#compare = compare
    this.#recut(0, 0, sorted)
  }

  clone(): Blocks {
    const copy = new Blocks([], this.#compare)
    copy.#entries = this.#entries.map((block) => block.slice())
    copy.#items = this.#items.map((block) => block.slice())
    return copy
  }

  entries(): Entry[] {
    return ([] as Entry[]).concat(...this.#entries)
  }

  items(): unknown[] {
    return ([] as unknown[]).concat(...this.#items)
  }

  insert(entry: Entry): void {
    const at = this.#blockFor(entry)
    const block = this.#entries[at]!
    const index = this.#indexIn(block, entry)
    block.splice(index, 0, entry)
    this.#items[at]!.splice(index, 0, entry.item)
    if (block.length > BLOCK * 2) this.#recut(at, 1, block)
  }

  delete(entry: Entry): void {
    const at = this.#blockFor(entry)
    const block = this.#entries[at]!
    const index = block.indexOf(entry)
    block.splice(index, 1)
    this.#items[at]!.splice(index, 1)
    if (block.length >= BLOCK / 4 || this.#entries.length === 1) return
    const left = Math.max(0, at - 1)
    this.#recut(left, 2, this.#entries[left]!.concat(this.#entries[left + 1]!))
  }

  /** The last block that does not start after the entry, or else the first. */
  #blockFor(entry: Entry): number {
    let low = 0
    for (let high = this.#entries.length - 1; low < high;) {
      const middle = (low + high + 1) >>> 1
      if (this.#compare(this.#entries[middle]![0]!, entry) > 0) high = middle - 1
      else low = middle
    }
    return low
  }

  #indexIn(block: Entry[], entry: Entry): number {
    let low = 0
    for (let high = block.length; low < high;) {
      const middle = (low + high) >>> 1
      if (this.#compare(block[middle]!, entry) < 0) low = middle + 1
      else high = middle
    }
    return low
  }

  /** Puts these entries, in blocks of even length, in the place of `count` blocks. */
  #recut(at: number, count: number, sorted: Entry[]): void {
    const pieces = Math.max(1, Math.round(sorted.length / BLOCK))
    const edge = (piece: number): number => Math.floor((sorted.length * piece) / pieces)
    const blocks = Array.from({ length: pieces }, (_, piece) => sorted.slice(edge(piece), edge(piece + 1)))
    this.#entries.splice(at, count, ...blocks)
    this.#items.splice(at, count, ...blocks.map((block) => block.map((entry) => entry.item)))
  }
}
