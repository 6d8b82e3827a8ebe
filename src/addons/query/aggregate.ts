import type { Entry } from './entry.js'

/** Makes a result of the entries that it is given. None of its methods runs a user's code, so none stops halfway. */
export interface Aggregate {
  add(entry: Entry): void
  /** Takes out an entry that was added before the last `read`. */
  remove(entry: Entry): void
  /** Takes out every entry, but remembers the last result. */
  clear(): void
  /** The result, which is the last one again if they are equal. */
  read(): unknown
}
