import { haveSameItems } from '../../values/shallow-equal.js'
import type { Aggregate } from './aggregate.js'
import { Blocks } from './blocks.js'
import type { CompareEntries, Entry } from './entry.js'
import { readOnly } from './read-only.js'

/** Past one change for this many entries, merging them in together is quicker than placing each. */
const ENTRIES_FOR_A_CHANGE = 8

/** The entries' items, in order. A result is a copy, so nothing that is done to it can reach a later one. */
export class SortedList implements Aggregate {
  readonly #compare: CompareEntries
  #blocks: Blocks | undefined
  #size = 0
  #added: Entry[] = []
  #removed: Entry[] = []
  #result: readonly unknown[] | undefined

  constructor(compare: CompareEntries) {
    this.#compare = compare
  }

  add(entry: Entry): void {
    this.#added.push(entry)
  }

  remove(entry: Entry): void {
    this.#removed.push(entry)
  }

  clone(): Aggregate {
    const copy = this.emptied()
    copy.#blocks = this.#blocks?.clone()
    copy.#size = this.#size
    return copy
  }

  emptied(): SortedList {
    const empty = new SortedList(this.#compare)
    empty.#result = this.#result
    return empty
  }

  read(): unknown {
    const changes = this.#added.length + this.#removed.length
    if (this.#blocks && changes === 0) return this.#result
    if (this.#blocks && changes * ENTRIES_FOR_A_CHANGE <= this.#size) this.#placeEach(this.#blocks)
    else this.#blocks = this.#mergeAll()
    this.#size += this.#added.length - this.#removed.length
    this.#added = []
    this.#removed = []

    const items = this.#blocks.items()
    if (!this.#result || !haveSameItems(this.#result, items)) this.#result = readOnly(items)
    return this.#result
  }

  /** A fast path: a few changes are each found a place by binary search. */
  #placeEach(blocks: Blocks): void {
    for (const entry of this.#removed) blocks.delete(entry)
    for (const entry of this.#added) blocks.insert(entry)
  }

  /** Sorts the added entries, and merges them with those that stay, which are in order already. */
  #mergeAll(): Blocks {
    const compare = this.#compare
    const added = this.#added.sort(compare)
    const merged: Entry[] = []
    let next = 0
    for (const entry of this.#removed) entry.isLeaving = true
    for (const entry of this.#blocks?.entries() ?? []) {
      if (entry.isLeaving) continue
      while (next < added.length && compare(added[next]!, entry) < 0) merged.push(added[next++]!)
      merged.push(entry)
    }
    for (const entry of this.#removed) entry.isLeaving = false
    return new Blocks(merged.concat(added.slice(next)), compare)
  }
}
