import type { LeafduxError } from '../../errors/leafdux-error.js'
import type { Entry } from './entry.js'
import { withKept } from './kept.js'
import { sameRecord } from './record.js'
import type { SavedLeaf } from './saved-leaf.js'

/** The next entry, before it has a stamp. */
export interface DraftEntry {
  /** The very entry that it was made from, if nothing in it differs. */
  readonly entry: Entry
  /** The leaves that it brings up to date, with their states. */
  readonly states: ReadonlyMap<SavedLeaf, unknown>
  /** The leaves whose changes cannot be in it. */
  readonly behind: ReadonlyMap<SavedLeaf, LeafduxError>
}

/**
 * Puts the leaves that have changed into the entry that they were rebased on.
 * @param discards Whether text that could not be loaded is dropped, and not set aside.
 */
export function draftEntry(entry: Entry, leaves: readonly SavedLeaf[], discards: boolean): DraftEntry {
  // All are taken before any is encoded, since `onError` may dispatch, and no action may be saved in part.
  const due = leaves.filter((leaf) => leaf.isAhead || (discards && leaf.isMounted && leaf.base.refusal?.kept))
  const states = new Map(due.map((leaf) => [leaf, leaf.state]))
  const behind = new Map<SavedLeaf, LeafduxError>()
  const records = new Map(entry.leaves)
  let kept = discards ? [] : entry.kept
  let differs = entry.condition === 'imported' || kept.length !== entry.kept.length
  for (const [leaf, state] of states) {
    const { stored, refusal } = leaf.base
    differs ||= leaf.isReset
    if (leaf.isReset && stored === undefined && Object.is(state, leaf.initial)) continue
    const record = refusal && !refusal.kept ? refusal.error : leaf.encode(state)
    if (record instanceof Error) {
      behind.set(leaf, record)
      states.delete(leaf)
    } else if (refusal || !sameRecord(record, stored)) {
      if (!discards) kept = withKept(kept, [refusal?.kept])
      records.set(leaf.key, record)
      differs = true
    }
  }
  return { entry: differs ? { ...entry, leaves: records, kept } : entry, states, behind }
}
