import type { Entry } from './entry.js'

/** Makes a result of the entries that it is given. */
export interface Aggregate {
  add(entry: Entry): void
  /** Takes out an entry that was added before the last `read`. */
  remove(entry: Entry): void
  /** A copy of an aggregate that has not changed since it was last read. The two share their entries. */
  clone(): Aggregate
  /** An aggregate with no entries, which remembers this one's last result. */
  emptied(): Aggregate
  /** The result, which is the last one again if they are equal. */
  read(): unknown
}
