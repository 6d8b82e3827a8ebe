import type { LeafduxError } from '../../../errors/leafdux-error.js'
import type { Entry } from '../format/entry.js'
import { withKept } from '../format/kept.js'
import { type LeafRecord, sameRecord } from '../format/record.js'
import type { Backend } from '../storages/backend.js'
import type { SavedLeaf } from './saved-leaf.js'
import type { SavedLeaves } from './saved-leaves.js'

/** The entry to write, before it has a stamp. */
export interface NextEntry {
  /** The very entry that it was made from, if nothing in it differs. */
  readonly entry: Entry
  /** The leaves that it brings up to date, with their states. */
  readonly states: ReadonlyMap<SavedLeaf, unknown>
  /** Those of them that have been reset. */
  readonly reset: readonly SavedLeaf[]
  /** For each leaf, the time on the journal's clock up to which it holds the commits. */
  readonly holds: Map<string, number>
  /** Why some leaves are left out, if any are. */
  readonly error: LeafduxError | undefined
}

interface Occasion {
  /** Text that could not be loaded is dropped, and not set aside. */
  readonly discards?: boolean
  /** The entry is a write under way, and so may be ahead of the leaves' bases. */
  readonly isEarly?: boolean
}

/** Puts the leaves that have changed into the entry that they were rebased on. */
export function nextEntry(
  entry: Entry,
  leaves: SavedLeaves,
  backend: Pick<Backend, 'recordOf'>,
  { discards, isEarly }: Occasion,
): NextEntry {
  const now = leaves.refresh()
  const isDue = ({ key, base, isMounted }: SavedLeaf): unknown =>
    isMounted && ((discards && base.refusal?.kept) || (isEarly && entry.leaves.get(key) !== base.stored))
  const states = new Map(leaves.all.filter((leaf) => leaf.isAhead || isDue(leaf)).map((leaf) => [leaf, leaf.state]))

  const records = new Map<SavedLeaf, LeafRecord>()
  const failed: SavedLeaf[] = []
  for (const [leaf, state] of states) {
    const stored = entry.leaves.get(leaf.key)
    const { refusal } = leaf.base
    if (leaf.isReset && stored === undefined && Object.is(state, leaf.writer.initial)) continue
    const previous = refusal ? undefined : stored
    const record = (!refusal || refusal.kept) && leaf.writer.encode(state, (form) => backend.recordOf(form, previous))
    if (!record) failed.push(leaf)
    else if (!sameRecord(record, previous)) records.set(leaf, record)
  }

  // No commit is saved in part, so whatever changed together with a leaf that is left out has to wait for it.
  const groups = failed.map((leaf) => {
    const group = new Set([leaf])
    for (const member of group) for (const other of leaves.changedWith(member)) if (states.has(other)) group.add(other)
    return [...group]
  })
  const leftOut = new Set(groups.flat())
  for (const leaf of leftOut) states.delete(leaf)
  const written = [...records].filter(([leaf]) => states.has(leaf))
  const reset = [...states.keys()].filter((leaf) => leaf.isReset)
  const holds = new Map(leaves.all.map((leaf) => [leaf.key, leftOut.has(leaf) ? leaf.savedUpTo : now]))
  const setAside = written.map(([leaf]) => leaf.base.refusal?.kept)
  const kept = !discards ? withKept(entry.kept, setAside) : entry.kept.length > 0 ? [] : entry.kept
  const differs = entry.condition === 'unwritten' || kept !== entry.kept || written.length + reset.length > 0
  const all = new Map([...entry.leaves, ...written.map(([{ key }, record]) => [key, record] as const)])

  // These are reported last, since `onError` may dispatch.
  const [error] = groups.map(([leaf, ...others]) =>
    leaf!.writer.failure(
      leaf!.base.refusal?.kept ? undefined : leaf!.base.refusal,
      others.map(({ key }) => key),
    ),
  )
  return { entry: differs ? { ...entry, leaves: all, kept } : entry, states, reset, holds, error }
}
