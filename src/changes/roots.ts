import type { Root } from '../store/commit.js'
import { entryAt } from './entries.js'
import { merge, type MergeRules } from './merge.js'
import { MISSING } from './shapes.js'

/** The states at those keys. */
export const pick = (root: Root, keys: readonly string[]): Root => withStates({}, keys, (key) => entryAt(root, key))

/** The root with what the function gives at each of the keys, which may be `MISSING`. It is the same root if it can be. */
export function withStates(root: Root, keys: Iterable<string>, stateAt: (key: string) => unknown): Root {
  let copy: Record<string, unknown> | undefined
  for (const key of keys) {
    const state = stateAt(key)
    if (Object.is(state, entryAt(root, key))) continue
    copy ??= { ...root }
    if (state === MISSING) delete copy[key]
    else copy[key] = state
  }
  return copy ?? root
}

export function differingKeys(a: Root, b: Root): string[] {
  return a === b ? [] : Object.keys({ ...a, ...b }).filter((key) => !Object.is(a[key], b[key]))
}

/** Merges leaf by leaf. A leaf that `into` lacks is not brought back by a change to it. */
export function mergeRoots(base: Root, changed: Root, into: Root, rules: MergeRules): Root {
  return withStates(into, differingKeys(base, changed), (key) =>
    key in base && !(key in into)
      ? MISSING
      : merge(entryAt(base, key), entryAt(changed, key), entryAt(into, key), rules),
  )
}
