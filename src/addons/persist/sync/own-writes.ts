import type { Entry } from '../format/entry.js'
import { newestStamp, STALEST_COPY } from '../format/stamps.js'

/** One write of this tab's. */
export interface Write {
  readonly stamp: number
  /** For each leaf, the time on the journal's clock up to which it holds the confirmed commits. */
  readonly holds: Map<string, number>
  /** Whether it is known to have reached the storage. One that was refused may have landed all the same. */
  isAcknowledged: boolean
  /** Since when no read has found it missing. */
  foundSince: number
}

const MOST_KEPT = 1000

/** The writes of one tab that the storage may yet lose to another tab's, and which commits each of them holds. */
export class OwnWrites {
  readonly tab = Math.random().toString(36).slice(2, 12)
  /** Oldest first. The first is final, and at the start stands for no write at all. */
  readonly #writes: Write[] = [{ stamp: 0, holds: new Map(), isAcknowledged: true, foundSince: 0 }]

  get last(): Write {
    return this.#writes.at(-1)!
  }

  /** Notes a write that is about to be made over that entry. */
  begin(entry: Entry, holds: Map<string, number>): Write {
    const stamp = Math.max(Date.now(), newestStamp(entry) + 1, this.last.stamp + 1)
    const write = { stamp, holds, isAcknowledged: false, foundSince: Date.now() }
    if (this.#writes.push(write) > MOST_KEPT) this.#writes.splice(1, 1)
    return write
  }

  /** The last of this tab's writes that an entry includes. */
  lastIn(entry: Entry): Write {
    return this.#writes[this.#placeIn(entry)]!
  }

  /** Takes as final the writes that an entry includes, and has included for so long that no copy from before them is left. */
  confirm(entry: Entry): void {
    const writes = this.#writes
    const now = Date.now()
    const place = this.#placeIn(entry)
    writes[place]!.isAcknowledged = true
    for (const missing of writes.slice(place + 1)) missing.foundSince = now
    let final = 0
    while (final < place && writes[final + 1]!.foundSince <= now - STALEST_COPY) final++
    writes.splice(0, final)
  }

  /** The time up to which a leaf's commits are stored for good. */
  finalFor(key: string): number {
    return this.#writes[0]!.holds.get(key) ?? 0
  }

  #placeIn({ tabs, horizon }: Entry): number {
    const listed = tabs.get(this.tab)
    const isIncluded = ({ stamp, isAcknowledged }: Write): boolean =>
      listed === undefined ? isAcknowledged && stamp <= horizon : stamp <= listed
    return Math.max(0, this.#writes.findLastIndex(isIncluded))
  }
}
