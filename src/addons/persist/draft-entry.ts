import type { LeafduxError } from '../../errors/leafdux-error.js'
import type { Entry } from './entry.js'
import { withKept } from './kept.js'
import type { Medium } from './medium.js'
import { sameRecord } from './record.js'
import type { SavedLeaf } from './saved-leaf.js'

/** The next entry, before it has a stamp. */
export interface DraftEntry {
  /** The very entry that it was made from, if nothing in it differs. */
  readonly entry: Entry
  /** The leaves that it brings up to date, with their states. */
  readonly states: ReadonlyMap<SavedLeaf, unknown>
  /** Those of them that have been reset. */
  readonly reset: readonly SavedLeaf[]
  /** The leaves whose changes cannot be in it. */
  readonly behind: ReadonlyMap<SavedLeaf, LeafduxError>
}

interface Occasion {
  /** Text that could not be loaded is dropped, and not set aside. */
  readonly discards?: boolean
  /** The entry is a write under way, and so may be ahead of the leaves' bases. */
  readonly isEarly?: boolean
}

/** Puts the leaves that have changed into the entry that they were rebased on. */
export function draftEntry(
  entry: Entry,
  leaves: readonly SavedLeaf[],
  medium: Pick<Medium, 'recordOf'>,
  { discards, isEarly }: Occasion,
): DraftEntry {
  const isDue = ({ key, base, isMounted }: SavedLeaf): unknown =>
    isMounted && ((discards && base.refusal?.kept) || (isEarly && entry.leaves.get(key) !== base.stored))
  // All are taken before any is encoded, since `onError` may dispatch, and no action may be saved in part.
  const due = leaves.filter((leaf) => leaf.isAhead || isDue(leaf))
  const states = new Map(due.map((leaf) => [leaf, leaf.state]))
  const reset = due.filter((leaf) => leaf.isReset)
  const behind = new Map<SavedLeaf, LeafduxError>()
  const records = new Map(entry.leaves)
  let kept = discards && entry.kept.length > 0 ? [] : entry.kept
  let differs = entry.condition === 'unwritten' || kept !== entry.kept
  for (const [leaf, state] of states) {
    const stored = entry.leaves.get(leaf.key)
    const { refusal } = leaf.base
    if (reset.includes(leaf) && stored === undefined && Object.is(state, leaf.initial)) continue
    const previous = refusal ? undefined : stored
    const record =
      refusal && !refusal.kept ? refusal.error : leaf.encode(state, (form) => medium.recordOf(form, previous))
    if (record instanceof Error) {
      behind.set(leaf, record)
      states.delete(leaf)
    } else if (!sameRecord(record, previous)) {
      if (!discards) kept = withKept(kept, [refusal?.kept])
      records.set(leaf.key, record)
      differs = true
    }
  }
  const saved = reset.filter((leaf) => states.has(leaf))
  differs ||= saved.length > 0
  return { entry: differs ? { ...entry, leaves: records, kept } : entry, states, reset: saved, behind }
}
