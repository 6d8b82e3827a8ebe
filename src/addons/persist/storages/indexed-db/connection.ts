import { type IDBPDatabase, openDB } from 'idb'

/** The database's one object store. */
export const STORE = 'entries'
export const VERSION = 1

/** Safari may never answer the first request to open a database, so another is made after this many milliseconds. */
const SECOND_ATTEMPT_AFTER = 1000
/** How many milliseconds a caller waits before it is told of a failure. */
const GIVE_UP_AFTER = 10_000

/** A connection that gives way to any upgrade or deletion, and is opened again when it is next needed. */
export class Connection {
  /** Missing while it is not open. */
  database: IDBPDatabase | undefined
  readonly #name: string
  readonly #onChange: () => void
  #opening: Promise<IDBPDatabase> | undefined

  /** @param onChange Called when something other than `close` has ended it, and when it opens after a timeout. */
  constructor(name: string, onChange: () => void) {
    this.#name = name
    this.#onChange = onChange
  }

  open(): Promise<IDBPDatabase> {
    if (this.database) return Promise.resolve(this.database)
    return (this.#opening ??= this.#openInTime().finally(() => (this.#opening = undefined)))
  }

  /** Transactions that have begun still finish. */
  close(): void {
    this.database?.close()
    this.database = undefined
  }

  #openInTime(): Promise<IDBPDatabase> {
    const timers: ReturnType<typeof setTimeout>[] = []
    let isOver = false
    return new Promise<IDBPDatabase>((resolve, reject) => {
      const accept = (database: IDBPDatabase): void => {
        resolve(database)
        if (isOver) this.#onChange()
      }
      const attempt = (): void => void this.#open().then(accept, reject)
      const giveUp = (): void =>
        reject(new DOMException(`The database did not open within ${GIVE_UP_AFTER / 1000} seconds`, 'TimeoutError'))
      timers.push(setTimeout(attempt, SECOND_ATTEMPT_AFTER), setTimeout(giveUp, GIVE_UP_AFTER))
      attempt()
    }).finally(() => {
      isOver = true
      for (const timer of timers) clearTimeout(timer)
    })
  }

  async #open(): Promise<IDBPDatabase> {
    const lose = (): void => {
      if (this.database !== database) return
      this.close()
      this.#onChange()
    }
    // With no version, so that the database of a newer release opens too, and can be told from a failure.
    const database: IDBPDatabase = await openDB(this.#name, undefined, {
      upgrade: (created) => void created.createObjectStore(STORE),
      blocking: lose,
      terminated: lose,
    })
    if (database.version === VERSION && !database.objectStoreNames.contains(STORE)) {
      database.close()
      throw new TypeError(`Something else made the database "${this.#name}". Give indexedDbStorage() another name`)
    }
    // Another attempt may have been answered first.
    if (this.database) database.close()
    return (this.database ??= database)
  }
}
