import { entryAt } from './entries.js'
import { merge, type MergeRules } from './merge.js'
import { MISSING } from './shapes.js'

/** The states of some or all of the leaves, by key. */
export type States = Readonly<Record<string, unknown>>

/** Some leaves before and after something happened to them. */
export interface Transition {
  readonly before: States
  readonly after: States
}

/** The states at those keys. */
export const pick = (root: States, keys: readonly string[]): States => withStatesOf({}, keys, root)

/** The root with the states that another has, or lacks, at those keys. */
export const withStatesOf = (root: States, keys: Iterable<string>, source: States): States =>
  withStates(root, keys, (key) => entryAt(source, key))

/** The root with the states that an action has written. */
export const withWritten = (root: States, written: ReadonlyMap<string, unknown>): States =>
  withStates(root, written.keys(), (key) => written.get(key))

/** The root with what the function gives at each of the keys, which may be `MISSING`. It is the same root if it can be. */
export function withStates(root: States, keys: Iterable<string>, stateAt: (key: string) => unknown): States {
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

export function differingKeys(a: States, b: States): string[] {
  return a === b ? [] : Object.keys({ ...a, ...b }).filter((key) => !Object.is(a[key], b[key]))
}

/** Brings a transition into another root, leaf by leaf. A leaf that the root lacks is not brought back by a change to it. */
export function mergeRoots({ before, after }: Transition, into: States, rules: MergeRules): States {
  return withStates(into, differingKeys(before, after), (key) =>
    key in before && !(key in into)
      ? MISSING
      : merge(entryAt(before, key), entryAt(after, key), entryAt(into, key), rules),
  )
}

/** Takes back the transitions, the last one first. What something else has changed since is left alone. */
export const revert = (transitions: readonly Transition[], root: States, atomic: MergeRules['atomic']): States =>
  transitions.reduceRight(
    (into, { before, after }) => mergeRoots({ before: after, after: before }, into, { atomic, prefer: 'into' }),
    root,
  )
