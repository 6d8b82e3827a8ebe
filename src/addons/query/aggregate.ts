import type { Entry } from './entry.js'

/** Makes a result of the entries that it is given. */
export interface Aggregate {
  add(entry: Entry): void
  /** Takes out an entry that was added before the last `read`, and is no longer marked as `included`. */
  remove(entry: Entry): void
  /** Takes out every entry, but remembers the last result. */
  clear(): void
  /** The result, which is the last one again if they are equal. */
  read(): unknown
}
