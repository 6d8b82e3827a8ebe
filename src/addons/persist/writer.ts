import type { Backlog, Write } from './backlog.js'
import { type DraftEntry, draftEntry } from './draft-entry.js'
import { ABSENT, type Entry } from './entry.js'
import type { EntryStorage } from './entry-storage.js'
import { stateAfter } from './rebase.js'
import type { SavedLeaf } from './saved-leaf.js'
import { stamped } from './stamps.js'
import type { Steps } from './steps.js'

/** Makes this tab's writes, and notes in the backlog and the leaves which commits each of them holds. */
export class Writer {
  readonly #leaves: readonly SavedLeaf[]
  readonly #backlog: Backlog
  readonly #storage: EntryStorage
  /** The entry that the leaves were last rebased on or written to. */
  #base: Entry | undefined
  /** The last write that was sent since then, while it is not known whether it landed. */
  #sent: Entry | undefined

  constructor(leaves: readonly SavedLeaf[], backlog: Backlog, storage: EntryStorage) {
    this.#leaves = leaves
    this.#backlog = backlog
    this.#storage = storage
  }

  /** Whether the storage may lack something. A state that is back at its base can still differ from a write under way. */
  get hasWork(): boolean {
    if (this.#sent || this.#storage.latest?.condition === 'unwritten') return true
    return this.#leaves.some((leaf) => leaf.isAhead && !leaf.encodingError)
  }

  /** Notes that the leaves now stand on an entry. */
  restOn(entry: Entry): void {
    this.#base = entry
    this.#sent = undefined
    this.#backlog.confirm(entry)
  }

  /**
   * Writes the leaves that have changed over the entry that they stand on. Gives `false` if another tab wrote first, and
   * throws if any leaf is left out.
   */
  *write(discards: boolean): Steps<boolean> {
    if (this.#storage.refusal) throw this.#storage.refusal
    const over = this.#base!
    const { count } = this.#backlog
    const draft = draftEntry(over, this.#leaves, this.#storage, { discards })
    const holds = this.#holdsOf(draft, count)
    let entry = over
    if (draft.entry === over) this.#extend(holds)
    else {
      const write = this.#backlog.begin(over, holds)
      entry = this.#sent = this.#stamp(draft.entry, write, draft.reset)
      if (!(yield* this.#storage.write(entry))) return false
      write.isAcknowledged = true
    }
    for (const leaf of this.#leaves) {
      if (draft.states.has(leaf)) leaf.written(entry, draft.states.get(leaf), count)
      else if (leaf.isLoaded && leaf.takesPart(leaf.held)) leaf.held = holds.get(leaf.key)!
    }
    this.restOn(entry)
    for (const error of draft.behind.values()) throw error
    return true
  }

  /** For a page that is going while the storage is busy. The leaves are left as they are, for the loop to find out. */
  writeEarly(): void {
    const over = this.#sent ?? this.#base
    if (!over || !this.#storage.canWriteEarly || this.#leaves.some((leaf) => leaf.isLoading)) return
    const { count } = this.#backlog
    const draft = draftEntry(over, this.#leaves, this.#storage, { isEarly: true })
    if (draft.entry === over) return
    this.#sent = this.#stamp(draft.entry, this.#backlog.begin(over, this.#holdsOf(draft, count)), draft.reset)
    this.#storage.writeEarly(this.#sent, over)
  }

  /** Removes what is stored, and counts the commits up to that one as stored. */
  *clear(count: number): Steps {
    const reset = this.#leaves.filter((leaf) => leaf.wasResetBy(count))
    let write: Write
    const remains = yield* this.#storage.clear((entry) => {
      write = this.#backlog.begin(entry, new Map(this.#leaves.map(({ key }) => [key, count])))
      // Only the resets remain, for the tabs that have yet to hear of them.
      return this.#stamp({ ...ABSENT, horizon: write.stamp, resets: entry.resets }, write, reset)
    })
    write!.isAcknowledged = true
    for (const leaf of this.#leaves) leaf.written(remains, stateAfter(this.#backlog, leaf, count), count)
    this.restOn(remains)
  }

  /** With nothing to write, the commits so far have done all that they ever will, and are not replayed over later news. */
  skip(): void {
    const { count } = this.#backlog
    const clean = this.#leaves.filter((leaf) => leaf.isMounted && !leaf.isAhead)
    this.#extend(new Map(clean.map(({ key }) => [key, count])))
    for (const leaf of clean) leaf.held = count
  }

  /** Counts commits that changed nothing as part of the last write that the entry holds. */
  #extend(holds: ReadonlyMap<string, number>): void {
    const write = this.#backlog.heldBy(this.#base ?? ABSENT)
    for (const [key, number] of holds) write.holds.set(key, number)
  }

  #holdsOf({ behind }: DraftEntry, count: number): Map<string, number> {
    return new Map(this.#leaves.map((leaf) => [leaf.key, behind.has(leaf) ? leaf.held : count]))
  }

  #stamp(entry: Entry, { stamp }: Write, reset: readonly SavedLeaf[]): Entry {
    const { tab } = this.#backlog
    const names = reset.map(({ key }) => [key, `${tab}@${stamp}`] as const)
    const resets = names.length > 0 ? new Map([...entry.resets, ...names]) : entry.resets
    return stamped({ ...entry, resets }, tab, stamp)
  }
}
