// The log holds the latest root and the commits that led to it. A commit holds no root, but only a delta for each leaf
// that it changed, so earlier roots are rebuilt by going back from the latest.

import { type Delta, deltaOf, follow } from '../changes/delta.js'
import { entryAt } from '../changes/entries.js'
import { differingKeys, type States, type Transition, withStates, withStatesOf } from '../changes/roots.js'
import type { Class } from '../values/kind.js'
import type { KeptAction } from './kept-action.js'
import type { Span } from './spans.js'

/** What became of the leaves that changed, by key. */
export type Deltas = ReadonlyMap<string, Delta>

/** An optimistic change. The journal's clock says when it was confirmed, which is never while it is pending or has failed. */
export interface OptimisticChange {
  confirmedAt: number
}

/** A transition of other roots than those of its commit: the way to its start from the commit's, and on to its end. */
export type Source = readonly [toBefore: Deltas, toAfter: Deltas]

/** How a commit is made again on another root. */
export type Recipe =
  /** Its action runs again. `touched` has the leaves that its methods read or wrote. */
  | { readonly kind: 'action'; readonly action: KeptAction; readonly touched: ReadonlySet<string> }
  /** What it changed is merged. `stored` is what a read of the storage brought, and a later read may take its place. */
  | { readonly kind: 'merge' | 'stored'; readonly source?: Source }
  /** It only changes what is shown, as a jump in DevTools does, and a replay leaves it out. */
  | { readonly kind: 'travel' }
  /** It puts other states in place of those leaves', whatever they were. */
  | { readonly kind: 'load' | 'reset' | 'unmount'; readonly keys: readonly string[]; readonly all?: boolean }
  | { readonly kind: 'mount' }
  /** An undo or a redo, which takes back what those commits have become. */
  | { readonly kind: 'revert'; readonly spans: readonly Span[] }

export interface LoggedCommit {
  /** The time on the journal's clock at which it was made. It stays the same through a replay. One that the journal adds has 0. */
  readonly serial: number
  readonly recipe: Recipe
  readonly deltas: Deltas
  /** The optimistic changes that it is a part of. One can be made inside another. */
  readonly changes: readonly OptimisticChange[]
  /** The leaves on which it has no effect any more. */
  readonly except?: readonly string[]
  /** Set once a replay has skipped it, and reported that its action threw. */
  readonly hasThrown?: boolean
}

export interface Log {
  readonly commits: LoggedCommit[]
  head: States
}

/** A commit with the roots before and after it. */
export interface Visit extends Transition {
  readonly commit: LoggedCommit
}

export const confirmedAt = ({ serial, changes }: LoggedCommit): number =>
  changes.reduce((time, change) => Math.max(time, change.confirmedAt), serial)

export const isConfirmed = (commit: LoggedCommit): boolean => confirmedAt(commit) < Infinity

/** A commit that the store did not make, which counts as confirmed at that time. */
export const addedCommit = (recipe: Recipe, time: number): LoggedCommit => ({
  serial: 0,
  recipe,
  deltas: new Map(),
  changes: [{ confirmedAt: time }],
})

export const replacedKeys = ({ recipe }: LoggedCommit): readonly string[] => ('keys' in recipe ? recipe.keys : [])

export const without = (commit: LoggedCommit, keys: readonly string[]): LoggedCommit => ({
  ...commit,
  except: [...new Set([...(commit.except ?? []), ...keys])],
})

export function deltasOf(
  { before, after }: Transition,
  atomic: readonly Class[],
  keys: readonly string[] = differingKeys(before, after),
): Deltas {
  return new Map(keys.map((key) => [key, deltaOf(entryAt(before, key), entryAt(after, key), atomic)]))
}

/** The deltas of a commit. Where its action may look for a large row, they hold the very states, since a rebuilt row is a copy. */
export function deltasFor(
  recipe: Recipe,
  change: Transition,
  atomic: readonly Class[],
  keys: readonly string[] = differingKeys(change.before, change.after),
): Deltas {
  if (recipe.kind !== 'action' || !recipe.action.holdsLarge) return deltasOf(change, atomic, keys)
  return new Map(keys.map((key) => [key, { before: entryAt(change.before, key), after: entryAt(change.after, key) }]))
}

export const followAll = (root: States, deltas: Deltas, to: 'before' | 'after', copies?: Set<unknown>): States =>
  withStates(root, deltas.keys(), (key) => follow(entryAt(root, key), deltas.get(key)!, to, copies))

/** The root before the commit at that place. */
export function rootAt({ commits, head }: Log, place: number): States {
  const copies = new Set()
  return commits.slice(place).reduceRight((root, { deltas }) => followAll(root, deltas, 'before', copies), head)
}

/** Goes through the commits from the root before the first of them, and holds no more roots than the caller does. */
export function* visit(commits: readonly LoggedCommit[], before: States): Generator<Visit> {
  for (const [place, commit] of commits.entries()) {
    const next = commits[place + 1]
    const rebuilt = followAll(before, commit.deltas, 'after')
    const isExact = next?.recipe.kind === 'action' && next.recipe.action.holdsLarge
    const after = isExact
      ? withStatesOf(rebuilt, commit.deltas.keys(), followAll(rebuilt, next.deltas, 'before'))
      : rebuilt
    yield { commit, before, after }
    before = after
  }
}
