import { ABSENT, type Entry } from '../format/entry.js'
import { stamped } from '../format/stamps.js'
import type { Operation } from '../operations.js'
import type { EntryStorage } from '../storages/entry-storage.js'
import { nextEntry } from './next-entry.js'
import type { Write } from './own-writes.js'
import type { SavedLeaf } from './saved-leaf.js'
import type { SavedLeaves } from './saved-leaves.js'

/** Makes this tab's writes, and notes which commits each of them holds. */
export class Writer {
  readonly #leaves: SavedLeaves
  readonly #storage: EntryStorage
  /** The entry that the leaves were last rebased on or written to. */
  #base: Entry | undefined
  /** The last write that was sent since then, while it is not known whether it landed. */
  #sent: Entry | undefined

  constructor(leaves: SavedLeaves, storage: EntryStorage) {
    this.#leaves = leaves
    this.#storage = storage
  }

  /** Whether the storage may lack something. A state that is back at its base can still differ from a write under way. */
  get hasWork(): boolean {
    if (this.#sent || this.#storage.latest?.condition === 'unwritten') return true
    this.#leaves.refresh()
    return this.#leaves.all.some((leaf) => leaf.isAhead && !leaf.writer.errorFor(leaf.state))
  }

  /** Notes that the leaves now stand on an entry. */
  restOn(entry: Entry): void {
    this.#base = entry
    this.#sent = undefined
    this.#leaves.writes.confirm(entry)
  }

  /**
   * Writes the leaves that have changed over the entry that they stand on. Gives `false` if another tab wrote first, and
   * throws if any leaf is left out.
   */
  *write(discards: boolean): Operation<boolean> {
    if (this.#storage.refusal) throw this.#storage.refusal
    const over = this.#base!
    const { entry: next, states, reset, holds, error } = nextEntry(over, this.#leaves, this.#storage, { discards })
    let entry = over
    if (next === over) this.#extend(holds)
    else {
      const write = this.#leaves.writes.begin(over, holds)
      entry = this.#sent = this.#stamp(next, write, reset)
      if (!(yield* this.#storage.write(entry))) return false
      write.isAcknowledged = true
    }
    for (const leaf of this.#leaves.all) {
      if (states.has(leaf)) leaf.written(entry, states.get(leaf), holds.get(leaf.key)!)
      else if (leaf.status.kind !== 'loading' && leaf.takesPart(leaf.savedUpTo)) leaf.savedUpTo = holds.get(leaf.key)!
    }
    this.restOn(entry)
    if (error) throw error
    return true
  }

  /** For a page that is going while the storage is busy. The leaves are left as they are, for the loop to find out. */
  writeEarly(): void {
    const over = this.#sent ?? this.#base
    if (!over || !this.#storage.canWriteEarly || this.#leaves.loading.length > 0) return
    const { entry, holds, reset } = nextEntry(over, this.#leaves, this.#storage, { isEarly: true })
    if (entry === over) return
    this.#sent = this.#stamp(entry, this.#leaves.writes.begin(over, holds), reset)
    this.#storage.writeEarly(this.#sent, over)
  }

  /** An operation that removes what is stored. What changes after this call is saved, however long that has to wait. */
  clear(): Operation {
    const now = this.#leaves.refresh()
    const mounted = this.#leaves.all.filter((leaf) => leaf.isMounted)
    return this.#clear(
      now,
      new Map(mounted.map((leaf) => [leaf, leaf.state])),
      this.#leaves.all.filter((leaf) => leaf.isReset),
    )
  }

  /** With nothing to write, the commits so far have done all that they ever will, and are not replayed over later reads. */
  skip(): void {
    const now = this.#leaves.refresh()
    const clean = this.#leaves.all.filter((leaf) => leaf.isMounted && !leaf.isAhead)
    this.#extend(new Map(clean.map(({ key }) => [key, now])))
    for (const leaf of clean) leaf.savedUpTo = now
  }

  *#clear(time: number, states: ReadonlyMap<SavedLeaf, unknown>, reset: readonly SavedLeaf[]): Operation {
    const { all, writes } = this.#leaves
    let write: Write
    const remains = yield* this.#storage.clear((entry) => {
      // The resets of other tabs still count, though nothing that they saved is loaded.
      const resetElsewhere = all.filter((leaf) => leaf.wasResetIn(entry))
      void this.#leaves.rebaseOn({ ...entry, condition: 'readable', leaves: ABSENT.leaves }, resetElsewhere)
      for (const leaf of all) leaf.knownResets.add(entry.resets.get(leaf.key))
      write = writes.begin(entry, new Map(all.map(({ key }) => [key, time])))
      // Only the resets remain, for the tabs that have yet to hear of them.
      return this.#stamp(
        { ...ABSENT, horizon: write.stamp, resets: entry.resets },
        write,
        reset.filter((leaf) => leaf.isReset),
      )
    })
    write!.isAcknowledged = true
    for (const leaf of all) leaf.written(remains, states.has(leaf) ? states.get(leaf) : leaf.base.state, time)
    this.restOn(remains)
  }

  /** Counts commits that changed nothing as part of the last write that the entry holds. */
  #extend(holds: ReadonlyMap<string, number>): void {
    const write = this.#leaves.writes.lastIn(this.#base ?? ABSENT)
    for (const [key, time] of holds) write.holds.set(key, time)
  }

  #stamp(entry: Entry, { stamp }: Write, reset: readonly SavedLeaf[]): Entry {
    const { tab } = this.#leaves.writes
    const name = `${tab}@${stamp}`
    for (const leaf of reset) leaf.knownResets.add(name)
    const resets =
      reset.length > 0 ? new Map([...entry.resets, ...reset.map(({ key }) => [key, name] as const)]) : entry.resets
    return stamped({ ...entry, resets }, tab, stamp)
  }
}
