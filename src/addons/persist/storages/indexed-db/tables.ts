// The layout of the database, which docs/storage.md describes. Whatever has ever been written must stay readable.
//
// A write takes the next number by adding a record there, which fails if another tab has. A number is free again once its
// record is in the snapshot, so a tab that slept can add one there too. Nobody reads below the head's number, and the
// head tells that tab so.

import { type IDBPDatabase, type IDBPObjectStore, unwrap } from 'idb'
import { isPlain } from '../../../../values/kind.js'
import { isWhole } from '../../format/record.js'
import { STORE } from './connection.js'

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
  readonly snapshot?: { readonly text: unknown } | undefined
  readonly log: readonly { readonly number: number; readonly text: unknown }[]
}

/** A record for the log, under the head of that id. */
interface Addition {
  readonly id: string
  readonly number: number
  readonly text: string
}

/** A snapshot, in the place of all that is under the head of the id `replaces`, or of no head. */
interface Replacement {
  readonly replaces: string | null
  readonly head: Head
  readonly text: string
}

export type Write = Addition | Replacement

type Store = IDBPObjectStore<unknown, [typeof STORE], typeof STORE, 'readwrite'>

/** Whether a record at that number is one that readers will come to. */
const isInLog = (head: unknown, id: string | null | undefined, number: number): boolean =>
  isHead(head) && head.id === id && head.number < number

/** The records of one key. */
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
    const canGoOn = isInLog(head, id, number + 1)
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

  /**
   * Begins its transaction before it returns. Gives `false` if another tab wrote first.
   * @param isEmpty Whether the last read found nothing at all under this key.
   */
  write(database: IDBPDatabase, write: Write, isEmpty = false): Promise<boolean> {
    if (!('replaces' in write)) return this.#add(database, write)
    return isEmpty ? this.#begin(database, write) : this.#replace(database, write)
  }

  /** Makes a write that another page could not see through, unless what it was made over has gone. */
  async finish(database: IDBPDatabase, write: Write): Promise<boolean> {
    const fits = 'replaces' in write || isInLog(await this.head(database), write.id, write.number)
    return fits && this.write(database, write)
  }

  /** Puts a snapshot in the place of the records that are in it, unless another tab has. It takes no number. */
  async fold(database: IDBPDatabase, head: Head, text: string): Promise<void> {
    await this.#putSnapshot(database, head, text, head.number, async (store) =>
      isInLog(await store.get([this.#key, 'head']), head.id, head.number),
    )
  }

  async #add(database: IDBPDatabase, { id, number, text }: Addition): Promise<boolean> {
    const { requests, error } = await commitAtOnce(database, (store) => [
      store.add(text, [this.#key, number]),
      store.get([this.#key, 'head']),
    ])
    if (isTaken(error)) return false
    if (error) throw error
    if (isInLog(requests[1]!.result, id, number)) return true
    // It may hold what the user has since cleared.
    await this.#change(database, async (later) => {
      const now: unknown = await later.get([this.#key, 'head'])
      if ((await later.get([this.#key, number])) === text && !isInLog(now, id, number))
        await later.delete([this.#key, number])
    })
    return false
  }

  /** The first save of all, which can be the last thing that a page does. It only adds, so it can overwrite nothing. */
  async #begin(database: IDBPDatabase, { head, text }: Replacement): Promise<boolean> {
    const key = this.#key
    const { error } = await commitAtOnce(database, (store) => [
      store.add(text, [key, 'snapshot']),
      store.add(head, [key, 'head']),
    ])
    if (!error) return true
    if (isTaken(error)) return false
    // Firefox stores the head even where it has no room for the snapshot.
    await this.#change(database, async (store) => {
      if (!(await store.getKey([key, 'snapshot']))) await store.delete([key, 'head'])
    }).catch(() => {})
    throw error
  }

  #replace(database: IDBPDatabase, { replaces, head, text }: Replacement): Promise<boolean> {
    return this.#putSnapshot(database, head, text, Infinity, async (store) => {
      const [old, taken]: unknown[] = await Promise.all([
        store.get([this.#key, 'head']),
        store.getKey([this.#key, head.number]),
      ])
      return isHead(old) ? isInLog(old, replaces, head.number) && !taken : replaces === null
    })
  }

  /** @param last The last number of the records to delete. */
  #putSnapshot(
    database: IDBPDatabase,
    head: Head,
    text: string,
    last: number,
    isDue: (store: Store) => Promise<boolean>,
  ): Promise<boolean> {
    const key = this.#key
    return this.#change(database, async (store) => {
      if (!(await isDue(store))) return false
      const records = IDBKeyRange.bound([key, 0], [key, last])
      await Promise.all([store.delete(records), store.put(text, [key, 'snapshot']), store.put(head, [key, 'head'])])
      return true
    })
  }

  async #change<T>(database: IDBPDatabase, work: (store: Store) => Promise<T>): Promise<T> {
    const transaction = database.transaction(STORE, 'readwrite')
    try {
      return (await Promise.all([work(transaction.store), transaction.done]))[0]
    } catch (error) {
      // A request only says that it was aborted.
      throw transaction.error ?? error
    }
  }

  #after(number: number): IDBKeyRange {
    return IDBKeyRange.bound([this.#key, number], [this.#key, Infinity], true)
  }
}

const isTaken = (error: DOMException | undefined): boolean => error?.name === 'ConstraintError'

/**
 * Makes requests and commits with no round trip, which a page that is going would not live to see.
 *
 * Browsers differ in what a failed request does to such a transaction. Chromium aborts it with that error, and WebKit
 * with none. Firefox may abort it, or complete it with all the other requests applied. So no request here may rely on the success of
 * another, and the failure is looked for on each.
 */
async function commitAtOnce(
  database: IDBPDatabase,
  request: (store: IDBObjectStore) => IDBRequest[],
): Promise<{ readonly requests: readonly IDBRequest[]; readonly error: DOMException | undefined }> {
  // Without the wrapper, whose promise for each request would be a good part of the cost of a save.
  const transaction = unwrap(database).transaction(STORE, 'readwrite')
  const requests = request(transaction.objectStore(STORE))
  transaction.commit?.()
  const { type } = await new Promise<Event>((resolve) => (transaction.oncomplete = transaction.onabort = resolve))
  const errors = [transaction.error, ...requests.map((made) => made.readyState === 'done' && made.error)]
  const cause = errors.find((error) => error && error.name !== 'AbortError')
  const abort = type === 'abort' ? new DOMException('The transaction was aborted', 'AbortError') : undefined
  return { requests, error: cause || abort }
}
