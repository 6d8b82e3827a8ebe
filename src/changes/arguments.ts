import { recomputations } from '../actions/recomputations.js'
import type { CommitRecord } from '../store/commit.js'
import { shallowCopy } from '../values/copy.js'
import { isPlain, kindOf } from '../values/kind.js'
import { shallowEqual } from '../values/shallow-equal.js'

/**
 * For whoever keeps a commit to replay it. A caller may go on to change what it passed, as when it empties a buffer, so
 * a replay gets such an argument as it was.
 */
export function keepArguments({ action }: CommitRecord): void {
  const args = action?.payload
  if (!Array.isArray(args) || recomputations.has(args) || !args.some(mayChange)) return
  const copies = args.map((arg: unknown) => (mayChange(arg) ? shallowCopy(arg) : arg))
  recomputations.set(args, () =>
    copies.map((copy, index): unknown => (shallowEqual(copy, args[index]) ? args[index] : copy)),
  )
}

/** Whether an action was given an iterator, which its first run has used up. */
export const hasIterator = ({ action }: CommitRecord): boolean =>
  Array.isArray(action?.payload) &&
  action.payload.some((arg) => Symbol.iterator in Object(arg) && 'next' in Object(arg))

const mayChange = (arg: unknown): arg is object =>
  (isPlain(arg) || ['array', 'map', 'set'].includes(kindOf(arg))) && !Object.isFrozen(arg)
