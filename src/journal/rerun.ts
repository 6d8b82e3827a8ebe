import { entryAt } from '../changes/entries.js'
import { keepIdentity } from '../changes/identity.js'
import { looksEqual } from '../changes/looks-equal.js'
import { differingKeys, mergeRoots, pick, type States, withStates } from '../changes/roots.js'
import { warnOnce } from '../errors/warn-once.js'
import type { StorePort } from '../store/port.js'
import type { KeptAction } from './kept-action.js'
import type { Visit } from './log.js'
import { warnOfOtherRows } from './other-rows.js'

/**
 * What a commit's action makes of another root, or `undefined` where it cannot run again and has to be merged. Its
 * methods, and each plain reducer, run only if what they saw differs. Throws what they throw.
 * @param touched The leaves that the methods have read or written. It gets any others that they do now.
 */
export function rerun(
  port: StorePort,
  kept: KeptAction,
  { before, after, commit: { except } }: Visit,
  root: States,
  touched: Set<string>,
): States | undefined {
  const { atomic } = port
  const { type } = kept.action
  if (touched.size > 0 && !(port.hasMethodsFor(type) && [...touched].every((key) => port.leaf(key)))) return undefined
  const differs = (key: string): boolean => !Object.is(root[key], before[key])
  const methods = [...touched].some(differs)
  // A leaf that was mounted since then was not there to hear the action.
  const runs = (key: string): boolean => key in after && (differs(key) || (methods && touched.has(key)))
  const run = (on: States): Map<string, unknown> =>
    port.run(() => kept.remake(after), on, { methods, reducerOf: runs, touched })
  const changed = differingKeys(before, after)
  if (!methods && !Object.keys(after).some((key) => differs(key) && port.leaf(key)?.hasReducer)) {
    return changed.some(differs) ? undefined : withStates(root, changed, (key) => entryAt(after, key))
  }

  /** The leaves for which the action gives another result on the very state that it first had. */
  function impureKeys(): string[] {
    try {
      const again = run(before)
      const isSame = (key: string): boolean =>
        looksEqual(after[key], again.has(key) ? again.get(key) : before[key], atomic)
      return [...new Set([...changed, ...again.keys()])].filter(
        (key) => runs(key) && !except?.includes(key) && !isSame(key),
      )
    } catch {
      // An action that was skipped before has no result to keep.
      return changed
    }
  }

  const impure = impureKeys()
  const isMethodImpure = impure.some((key) => touched.has(key))
  if (process.env.NODE_ENV !== 'production' && impure.length > 0) {
    warnOnce(
      port,
      `${isMethodImpure ? type : `The reducer of ${impure.join(', ')}`} gave another result when it ran again on the same state, so its first result was merged instead. That can keep a part of a change that was rolled back. Make ids, timestamps and random values outside the action, and pass them in.`,
    )
  }
  if (isMethodImpure) return undefined
  // A plain reducer knows only its own state, so the other leaves are replayed all the same.
  const merged = mergeRoots({ before: pick(before, impure), after: pick(after, impure) }, root, {
    atomic,
    prefer: 'changed',
  })
  const written = run(root)
  const keys = [...changed.filter((key) => !runs(key)), ...written.keys()].filter(
    (key) => key in after && !impure.includes(key),
  )
  // A later action may have been handed a row of the earlier result, and looks for that very row.
  const next = withStates(merged, keys, (key) =>
    written.has(key) ? keepIdentity(after[key], written.get(key), { atomic }) : entryAt(after, key),
  )
  if (process.env.NODE_ENV !== 'production' && !except)
    warnOfOtherRows(port, type, { before, after }, { before: root, after: next })
  return next
}
