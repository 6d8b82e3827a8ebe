import { type IDBPDatabase, openDB } from 'idb'

/** The database's one object store. */
export const STORE = 'entries'
export const VERSION = 1

/** A connection that gives way to any upgrade or deletion, and is opened again when it is next needed. */
export class Connection {
  /** Missing while it is not open. */
  database: IDBPDatabase | undefined
  readonly #name: string
  readonly #onLost: () => void
  #opening: Promise<IDBPDatabase> | undefined

  /** @param onLost Called when something other than `close` has ended it. */
  constructor(name: string, onLost: () => void) {
    this.#name = name
    this.#onLost = onLost
  }

  open(): Promise<IDBPDatabase> {
    if (this.database) return Promise.resolve(this.database)
    return (this.#opening ??= this.#open().finally(() => (this.#opening = undefined)))
  }

  /** Transactions that have begun still finish. */
  close(): void {
    this.database?.close()
    this.database = undefined
  }

  async #open(): Promise<IDBPDatabase> {
    const lose = (): void => {
      if (this.database !== database) return
      this.close()
      this.#onLost()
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
    return (this.database = database)
  }
}
