// Which leaves a commit bears on, and so who has to keep it for a replay.

import type { CommitRecord } from '../store/commit.js'
import { storeActions } from '../store/store-actions.js'
import type { StoreCore } from '../store/store-core.js'

/** The keys whose states a commit replaces, whatever they were. */
export function replacedKeys({ action, previous, next, note, origin, folded }: CommitRecord): readonly string[] {
  if (folded) return folded.replaced
  if (storeActions.reset.match(action) && action.payload.all) return Object.keys({ ...previous, ...next })
  if (storeActions.reset.match(action) || storeActions.unmount.match(action)) return action.payload.keys
  const replaces = note ? note.kind === 'reset' : origin !== 'external'
  return replaces && storeActions.load.match(action) ? action.payload.keys : []
}

/** Whether a commit changed any of those leaves, or might in a replay. */
export function concerns(core: StoreCore, commit: CommitRecord, keys: readonly string[]): boolean {
  const { previous, next, touched, note } = commit
  if (note?.kind === 'withdrawal' && note.withdrawn.some((each) => concerns(core, each, keys))) return true
  const replaced = replacedKeys(commit)
  return keys.some(
    (key) =>
      !Object.is(previous[key], next[key]) ||
      touched?.has(key) ||
      replaced.includes(key) ||
      // A plain reducer sees every action.
      (touched !== undefined && core.table.leaves.get(key)?.reducer !== undefined),
  )
}

/** One or more consecutive commits as one, which a replay merges. It keeps none of the states between them. */
export function fold(commits: readonly CommitRecord[]): CommitRecord {
  return {
    ...withoutAction(commits[commits.length - 1]!),
    previous: commits[0]!.previous,
    folded: { replaced: [...new Set(commits.flatMap(replacedKeys))] },
  }
}

/** The commit as a bare change from one root to another. */
export const withoutAction = (commit: CommitRecord): CommitRecord => ({
  ...commit,
  action: undefined,
  touched: undefined,
  note: undefined,
})
