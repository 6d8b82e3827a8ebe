// The layout of the database, which docs/storage.md describes. Whatever has ever been written must stay readable.
//
// A write takes the next number by adding a record there, which fails if another tab has. So a number must never be free
// again, even once its record is in the snapshot. Such records are first emptied, and then deleted a block at a time,
// each block leaving one marker that makes any later write to it fail.

import type { IDBPDatabase, IDBPObjectStore } from 'idb'
import { isPlain } from '../../../values/kind.js'
import { isWhole } from '../record.js'
import { STORE } from './connection.js'

const BLOCK = 128

/** What is known of the snapshot without reading it. */
export interface Head {
  /** A fold keeps this, and any other new snapshot changes it. */
  readonly id: string
  /** The last number that is in the snapshot. */
  readonly number: number
  readonly length: number
}

export const isHead = (value: unknown): value is Head =>
  isPlain(value) && typeof value.id === 'string' && isWhole(value.number) && isWhole(value.length)

/** What a read found. Nothing in it is checked yet. */
export interface Found {
  readonly head: unknown
  /** Missing where the reader can go on from the records that it has. */
  readonly snapshot?: { readonly text: unknown }
  readonly log: readonly { readonly number: number; readonly text: unknown }[]
}

/** A record for the log at that number, under that head. Or else a snapshot, in the place of all that is there. */
export type Write = { readonly head: Head; readonly text: string } & (
  | { readonly number: number }
  /** The number of the snapshot that it replaces, or `null` where there is no head. */
  | { readonly replaces: number | null }
)

type Store = IDBPObjectStore<unknown, [typeof STORE], typeof STORE, 'readwrite'>

const blockOf = (number: number): number => Math.floor(number / BLOCK)

/** The records of one key. A write is one transaction, which begins before the call returns. */
export class Tables {
  readonly #key: string

  constructor(key: string) {
    this.#key = key
  }

  /** What has come since that number, under the head of that id. */
  async read(database: IDBPDatabase, id: string | undefined, number: number): Promise<Found> {
    const { store, done } = database.transaction(STORE)
    done.catch(() => {})
    const head: unknown = await store.get([this.#key, 'head'])
    const canGoOn = isHead(head) && head.id === id && head.number <= number
    const range = this.#after(canGoOn ? number : isHead(head) ? head.number : 0)
    const [keys, texts, text] = await Promise.all([
      store.getAllKeys(range),
      store.getAll(range),
      canGoOn ? undefined : store.get([this.#key, 'snapshot']),
    ])
    const log = keys.map((key, place) => ({ number: (key as [string, number])[1], text: texts[place] as unknown }))
    return { head, snapshot: canGoOn ? undefined : { text }, log }
  }

  head(database: IDBPDatabase): Promise<unknown> {
    return database.get(STORE, [this.#key, 'head'])
  }

  /** Gives `false` if another tab wrote first, or the head is no longer the one that the write was made under. */
  async write(database: IDBPDatabase, write: Write): Promise<boolean> {
    if ('replaces' in write)
      return commit(database, (store) => this.#replace(store, write.replaces, write.head, write.text))
    let head: Promise<unknown>
    const isAdded = await commit(database, (store) => [
      ...this.#take(store, write.number, write.text),
      // After the write, which does not wait for it. It tells of a store that was emptied from outside.
      (head = store.get([this.#key, 'head'])),
    ])
    const found = isAdded && (await head!)
    return isHead(found) && found.id === write.head.id
  }

  /** Makes a write that another page could not see through, unless what it was made over has gone. */
  async finish(database: IDBPDatabase, write: Write): Promise<boolean> {
    const head = await this.head(database)
    const fits = isHead(head) && ('replaces' in write ? head.number === write.replaces : head.id === write.head.id)
    return (fits || ('replaces' in write && write.replaces === null)) && this.write(database, write)
  }

  /** Puts a snapshot in the place of the records that are in it, unless another tab has. No writer is held up by that. */
  async fold(database: IDBPDatabase, head: Head, text: string): Promise<void> {
    const { store, done } = database.transaction(STORE, 'readwrite')
    const folding = store.get([this.#key, 'head']).then((old: unknown) => {
      const isDue = isHead(old) && old.id === head.id && old.number < head.number
      return Promise.all(isDue ? this.#putSnapshot(store, old.number, head, text) : [])
    })
    await Promise.all([done, folding.catch(() => {})])
    await folding
  }

  #after(number: number): IDBKeyRange {
    return IDBKeyRange.bound([this.#key, number], [this.#key, Infinity], true)
  }

  #take(store: Store, number: number, text: string): Promise<unknown>[] {
    const marker = [this.#key, 'closed', blockOf(number)]
    return [store.add(text, [this.#key, number]), store.add('', marker), store.delete(marker)]
  }

  #replace(store: Store, old: number | null, head: Head, text: string): Promise<unknown>[] {
    const key = this.#key
    const markers = IDBKeyRange.bound([key, 'closed'], [key, 'closed', Infinity])
    const claim =
      old === null ? [store.add(head, [key, 'head']), store.delete(markers)] : this.#take(store, head.number, '')
    return [...claim, store.delete(this.#after(head.number)), ...this.#putSnapshot(store, old ?? 0, head, text)]
  }

  #putSnapshot(store: Store, from: number, head: Head, text: string): Promise<unknown>[] {
    const key = this.#key
    const open = blockOf(head.number)
    const requests: Promise<unknown>[] = [store.delete(IDBKeyRange.bound([key, -1], [key, open * BLOCK - 1]))]
    for (let block = blockOf(from); block < open; block++) requests.push(store.put('', [key, 'closed', block]))
    for (let number = Math.max(from + 1, open * BLOCK); number <= head.number; number++) {
      requests.push(store.put('', [key, number]))
    }
    return [...requests, store.put(text, [key, 'snapshot']), store.put(head, [key, 'head'])]
  }
}

/** Makes the requests and commits at once, without the round trip that a page which is going would not live to see. */
async function commit(database: IDBPDatabase, requestsOf: (store: Store) => Promise<unknown>[]): Promise<boolean> {
  const transaction = database.transaction(STORE, 'readwrite')
  try {
    // The first to fail has the reason. The others only say that they were aborted.
    const finished = Promise.all([...requestsOf(transaction.store), transaction.done])
    transaction.commit?.()
    await finished
    return true
  } catch (error) {
    const reason = transaction.error ?? (error as Error | null)
    if (reason?.name === 'ConstraintError') return false
    throw reason
  }
}
