import { keepArguments } from '../../changes/arguments.js'
import { fold } from '../../changes/reach.js'
import type { CommitRecord } from '../../store/commit.js'
import type { Entry } from './entry.js'
import { newestStamp, STALEST_COPY } from './stamps.js'

/** A commit that is kept, under a number that rises with each. */
export interface Line {
  readonly number: number
  commit: CommitRecord
  /** The leaves for which it is never replayed. */
  except: readonly string[]
}

/** One write of this tab's. */
export interface Write {
  readonly stamp: number
  /** For each leaf, the number of the last commit that is in it. */
  readonly holds: Map<string, number>
  /** Whether it is known to have reached the storage. One that was refused may have landed all the same. */
  isAcknowledged: boolean
  /** Since when no read has found it missing. */
  heldSince: number
}

const MOST_KEPT = 1000

/** The commits of one tab that the storage lacks or may yet lose, and which of them each of its writes held. */
export class Backlog {
  readonly tab = Math.random().toString(36).slice(2, 12)
  /** The number of the last commit. The first is left for what an earlier `persist` hands over. */
  count = 1
  #lines: Line[] = []
  /** Oldest first. The first is final, and at the start stands for no write at all. */
  #writes: Write[] = [{ stamp: 0, holds: new Map(), isAcknowledged: true, heldSince: 0 }]

  get lines(): readonly Line[] {
    return this.#lines
  }

  /** @param boundaries The numbers of the commits that must not be folded into one with the next. */
  add(commit: CommitRecord, except: readonly string[], boundaries: () => readonly number[]): void {
    keepArguments(commit)
    this.#lines.push({ number: ++this.count, commit, except })
    if (this.#lines.length > MOST_KEPT) this.#foldOlderHalf(boundaries())
  }

  inherit(lines: readonly Omit<Line, 'number'>[]): void {
    this.#lines.unshift(...lines.map((line) => ({ ...line, number: 1 })))
  }

  /** The state that a leaf had after the commit of that number, if a later one is kept. */
  stateAfter(number: number, key: string): unknown {
    return this.#lines.find((line) => line.number > number && key in line.commit.previous)?.commit.previous[key]
  }

  /** Notes a write that is about to be made over that entry. */
  begin(entry: Entry, holds: Map<string, number>): Write {
    const writes = this.#writes
    const stamp = Math.max(Date.now(), newestStamp(entry) + 1, writes[writes.length - 1]!.stamp + 1)
    const write = { stamp, holds, isAcknowledged: false, heldSince: Date.now() }
    if (writes.push(write) > MOST_KEPT) writes.splice(1, 1)
    return write
  }

  /** The last of this tab's writes that an entry holds. */
  heldBy(entry: Entry): Write {
    return this.#writes[this.#placeHeldBy(entry)]!
  }

  /** Takes as final the writes that an entry holds, and has held for so long that no copy from before them is left. */
  confirm(entry: Entry): void {
    const writes = this.#writes
    const now = Date.now()
    const held = this.#placeHeldBy(entry)
    writes[held]!.isAcknowledged = true
    for (const missing of writes.slice(held + 1)) missing.heldSince = now
    let final = 0
    while (final < held && writes[final + 1]!.heldSince <= now - STALEST_COPY) final++
    writes.splice(0, final)
  }

  /** The number of the last commit that is stored for good in a leaf. */
  finalFor(key: string): number {
    return this.#writes[0]!.holds.get(key) ?? 0
  }

  /** Forgets the commits up to that number. */
  release(number: number): void {
    if (this.#lines[0] && this.#lines[0].number <= number)
      this.#lines = this.#lines.filter((line) => line.number > number)
  }

  #placeHeldBy({ tabs, horizon }: Entry): number {
    const listed = tabs.get(this.tab)
    const isHeld = ({ stamp, isAcknowledged }: Write): boolean =>
      listed === undefined ? isAcknowledged && stamp <= horizon : stamp <= listed
    let place = this.#writes.length - 1
    while (place > 0 && !isHeld(this.#writes[place]!)) place--
    return place
  }

  #foldOlderHalf(boundaries: readonly number[]): void {
    const ends = new Set([...boundaries, ...this.#writes[this.#writes.length - 1]!.holds.values()])
    const folded: Line[] = []
    let run: Line[] = []
    const older = this.#lines.splice(0, MOST_KEPT / 2)
    older.forEach((line, place) => {
      run.push(line)
      const next = older[place + 1]
      if (next && !ends.has(line.number) && String(next.except) === String(line.except)) return
      folded.push(run.length > 1 ? { ...line, commit: fold(run.map(({ commit }) => commit)) } : line)
      run = []
    })
    // Leaves that are mounted and unmounted without end would leave nothing to fold.
    const whole = (): Line => ({ ...older[older.length - 1]!, commit: fold(older.map(({ commit }) => commit)) })
    this.#lines.unshift(...(folded.length > MOST_KEPT / 4 ? [whole()] : folded))
  }
}
