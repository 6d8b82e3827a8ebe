import type { UnknownAction } from 'redux'
import { recomputations } from '../actions/recomputations.js'
import type { CommitRecord, Root } from '../store/commit.js'
import { isStoreAction } from '../store/store-actions.js'
import type { StoreCore } from '../store/store-core.js'
import { hasIterator } from './arguments.js'
import { entryAt } from './entries.js'
import { keepIdentity } from './identity.js'
import { differingKeys, withStates } from './roots.js'

/** Whether a commit's action alone explains it, and the methods that it ran are still mounted. */
export function canRerun({ table }: StoreCore, commit: CommitRecord): boolean {
  const { action, touched } = commit
  if (!action || !touched || isStoreAction(action) || hasIterator(commit)) return false
  return touched.size === 0 || (table.handlers.has(action.type) && [...touched].every((key) => table.leaves.has(key)))
}

/**
 * What a commit's action makes of another root. Its methods, and each plain reducer, run only if what they saw differs.
 * @param touched Gets the keys of the leaves that the methods read or write.
 */
export function rerun(
  { transaction, table, atomic }: StoreCore,
  commit: CommitRecord,
  root: Root,
  touched: Set<string>,
): Root {
  const action = commit.action!
  const differs = (key: string): boolean => !Object.is(root[key], commit.previous[key])
  const reducers = table.withReducers.filter(({ key }) => key in commit.next)
  const runsMethods = [...commit.touched!].some(differs)
  const runs = (key: string): boolean => differs(key) || (runsMethods && touched.has(key))

  transaction.open(root, touched)
  try {
    if (runsMethods) transaction.run(recomputed(action))
    for (const leaf of reducers) if (runs(leaf.key)) leaf.reduce(action)
    transaction.check()
    const reused = differingKeys(commit.previous, commit.next).filter((key) => !runs(key))
    // A leaf that was mounted since then was not there to hear the action.
    const written = new Map(transaction.written.flatMap(({ key, next }) => (key in commit.next ? [[key, next]] : [])))
    // A later action may have been handed a row of this result, and looks for that very row.
    return withStates(root, [...reused, ...written.keys()], (key) =>
      written.has(key) ? keepIdentity(commit.next[key], written.get(key), { atomic }) : entryAt(commit.next, key),
    )
  } finally {
    transaction.close()
  }
}

function recomputed(action: UnknownAction): UnknownAction {
  const compute = recomputations.get(action.payload as object)
  return compute ? { ...action, payload: compute() } : action
}
