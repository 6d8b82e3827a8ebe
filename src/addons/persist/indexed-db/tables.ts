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

type Store = IDBPObjectStore<unknown, [typeof STORE], typeof STORE, 'readwrite'>

const blockOf = (number: number): number => Math.floor(number / BLOCK)

/** The records of one key. Each method is one transaction, and begins it before it returns. */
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

  /** Adds a record to the log. Gives `false` if the number is taken, or the head is no longer of that id. */
  async append(database: IDBPDatabase, id: string, number: number, text: string): Promise<boolean> {
    let head: Promise<unknown>
    const isAdded = await commit(database, (store) => [
      ...this.#take(store, number, text),
      // After the write, which does not wait for it. It tells of a store that was emptied from outside.
      (head = store.get([this.#key, 'head'])),
    ])
    const found = isAdded && (await head!)
    return isHead(found) && found.id === id
  }

  /**
   * Puts a snapshot in the place of all that is there. Gives `false` if another tab wrote first.
   * @param from The number of the snapshot that it replaces, or `undefined` if there is no head.
   */
  replace(database: IDBPDatabase, from: number | undefined, head: Head, text: string): Promise<boolean> {
    const key = this.#key
    return commit(database, (store) => [
      ...(from === undefined
        ? [store.add(head, [key, 'head']), store.delete(IDBKeyRange.bound([key, 'closed'], [key, 'closed', Infinity]))]
        : this.#take(store, head.number, '')),
      store.delete(this.#after(head.number)),
      ...this.#putSnapshot(store, from ?? 0, head, text),
    ])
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

/** Makes the requests and commits at once, which a browser honours though the page is going. */
async function commit(database: IDBPDatabase, requestsOf: (store: Store) => Promise<unknown>[]): Promise<boolean> {
  const transaction = database.transaction(STORE, 'readwrite')
  const ended = Promise.allSettled([transaction.done])
  let requests: Promise<unknown>[]
  try {
    requests = requestsOf(transaction.store)
  } catch (error) {
    transaction.abort()
    throw error
  }
  transaction.commit?.()
  const outcomes = [...(await Promise.allSettled(requests)), ...(await ended)]
  const errors = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason as Error | null] : []))
  if (errors.some((error) => error?.name === 'ConstraintError')) return false
  // The requests after the one that failed only say that they were aborted.
  if (errors.length > 0) throw errors.find((error) => error?.name !== 'AbortError') ?? errors[0]
  return true
}
