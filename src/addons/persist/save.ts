import type { LeafduxError } from '../../errors/leafdux-error.js'
import { type Entry, keep, type LeafRecord, revisionOf, sameContents } from './entry.js'
import type { Parts } from './parts.js'
import type { SavedLeaf } from './saved-leaf.js'
import type { Steps } from './steps.js'

/**
 * Writes the staged leaves into an entry that was just read, all in one write. Throws if anything is left unsaved,
 * after saving the rest.
 */
export function* saveStaged({ storage, leaves }: Parts, entry: Entry): Steps {
  if (entry.condition === 'newer') throw storage.failure
  const records = new Map(entry.leaves)
  let { kept } = entry
  if (entry.condition === 'unreadable') {
    // The leaves that have not changed were in the entry that was damaged, and must not go missing from the new one.
    for (const { key, lastStored } of leaves) if (lastStored !== undefined) records.set(key, lastStored)
  }

  const staged = new Map<SavedLeaf, LeafRecord>()
  let refusal: LeafduxError | undefined
  let differs = entry.condition === 'unreadable'
  for (const leaf of leaves) {
    const { key, unsaved } = leaf
    if (!unsaved) continue
    const stored = records.get(key)
    const refused = leaf.refusalOf(stored)
    refusal ??= refused
    if (refused) continue
    staged.set(leaf, unsaved)
    if (sameContents(stored, unsaved)) continue
    const revision = Math.max(revisionOf(stored), revisionOf(leaf.lastStored)) + 1
    const reason = leaf.reasonToKeep(stored)
    if (reason) kept = keep(kept, key, stored, reason)
    records.set(key, { version: unsaved.version, revision, state: unsaved.state, deleted: unsaved.deleted })
    differs = true
  }

  if (differs && staged.size > 0)
    yield* storage.write({ condition: 'readable', leaves: records, kept, others: entry.others })
  for (const [leaf, record] of staged) leaf.saved(record, records.get(leaf.key))
  if (refusal) throw refusal
}
