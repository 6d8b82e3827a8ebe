// A storage holds this tab's commits up to some time, and other tabs' edits. To rebase is to put what it holds into the log
// as one more commit, after the last of those that it holds, and to replay the rest on top.

import { type Footprint, footprintOf, overlaps } from '../changes/footprint.js'
import { pick, type States, type Transition } from '../changes/roots.js'
import type { StorePort } from '../store/port.js'
import type { Rewrite } from './followers.js'
import {
  addedCommit,
  confirmedAt,
  type Log,
  type LoggedCommit,
  replacedKeys,
  rootAt,
  type Visit,
  without,
} from './log.js'
import { type Failure, Replay } from './replay.js'
import type { Span } from './spans.js'

/** What a storage has for one leaf. */
export interface StoredLeaf {
  readonly key: string
  /** It holds the commits that were confirmed up to this time. */
  readonly holds: number
  /**
   * - `first`: the store has yet to see any saved state of this leaf. A `load` from before that gives way to it.
   * - `reset`: another tab has reset it, which counts as later than every commit so far.
   */
  readonly kind: 'first' | 'changed' | 'reset'
  /** The stored state, given the state that the commits which it holds had led to in this tab. */
  stateOver(own: unknown): unknown
}

/** The log with what a storage holds beneath the commits that it lacks. `now` is the time on the journal's clock. */
export function rebaseAll(
  port: StorePort,
  log: Log,
  leaves: readonly StoredLeaf[],
  now: number,
  spans: readonly Span[] = [],
): { log: Log; rewrite: Rewrite; failures: Failure[] } {
  const replays: Replay[] = []
  const rewrite: Rewrite = (given) => replays.reduce((result, replay) => replay.spans.rewrite(result), [...given])
  for (const group of groupsOf(
    log,
    leaves.filter(({ kind }) => kind !== 'reset'),
  )) {
    replays.push(rebase(port, log, group, now, rewrite(spans)))
    log = replays.at(-1)!.log
  }
  const reset = leaves.filter(({ kind }) => kind === 'reset')
  if (reset.length > 0) {
    const replay = new Replay(port, log, log.commits.length)
    const after = statesOver(log.head, reset)
    replay.redo({ commit: addedCommit({ kind: 'reset', keys: Object.keys(after) }, now), before: after, after })
    log = replay.log
  }
  return { log, rewrite, failures: replays.flatMap(({ failures }) => failures) }
}

const statesOver = (own: States, leaves: readonly StoredLeaf[]): States =>
  Object.fromEntries(leaves.map((leaf) => [leaf.key, leaf.stateOver(own[leaf.key])]))

/** The leaves in groups that hold the same commits, fewest first. There is one group, unless a leaf is behind the others. */
function groupsOf(log: Log, leaves: readonly StoredLeaf[]): StoredLeaf[][] {
  const groups = new Map<number, StoredLeaf[]>()
  for (const leaf of [...leaves].sort((a, b) => a.holds - b.holds)) {
    const count = log.commits.filter((commit) => confirmedAt(commit) <= leaf.holds).length
    groups.set(count, [...(groups.get(count) ?? []), leaf])
  }
  return [...groups.values()]
}

function rebase(port: StorePort, log: Log, leaves: readonly StoredLeaf[], now: number, spans: readonly Span[]): Replay {
  const holds = Math.max(...leaves.map((leaf) => leaf.holds))
  const keys = leaves.map(({ key }) => key)
  const firstKeys = leaves.flatMap(({ key, kind }) => (kind === 'first' ? key : []))
  const isSaved = (commit: LoggedCommit): boolean => confirmedAt(commit) <= holds
  const end = log.commits.findLastIndex(isSaved) + 1
  let start = 0
  while (start < end && isSaved(log.commits[start]!)) start++
  const replay = new Replay(port, log, start, spans)
  const mixed =
    start === end
      ? undefined
      : examine(port, { commits: log.commits.slice(start, end), head: rootAt(log, end) }, isSaved)

  const own = mixed?.own ?? replay.log.head
  const stored = { before: pick(own, keys), after: statesOver(own, leaves) }
  const originals = replay.originals()
  const postponed = mixed
    ? redoSaved(replay, originals, mixed, footprintOf(stored.before, stored.after, port.atomic), now)
    : []
  // Its time makes it a part of every later read that holds the same commits.
  replay.redo({ ...stored, commit: addedCommit({ kind: 'stored' }, holds) })

  for (const visits of [postponed, originals]) {
    for (const { commit, before, after } of visits) {
      const { kind } = commit.recipe
      const superseded = kind === 'stored' ? keys : kind === 'load' ? firstKeys : []
      replay.redo({ commit: superseded.length > 0 ? without(commit, superseded) : commit, before, after })
    }
  }
  return replay
}

/** A stretch of the log in which commits that the storage holds come after some that it does not, such as pending ones. */
interface Mixed {
  /** The root that the saved ones lead to by themselves. */
  readonly own: States
  /** Where the others make the root differ from that. */
  readonly pending: Footprint
  readonly commits: readonly Examined[]
}

interface Examined {
  readonly commit: LoggedCommit
  readonly footprint: Footprint
  /** Whether the storage lacks its effect. It also lacks that of an edit to a row which a pending change has made. */
  readonly isPending: boolean
  /** Whether it wrote over the pending changes, and so had the same result with them as without. */
  readonly overwrites: boolean
}

function examine(port: StorePort, log: Log, isSaved: (commit: LoggedCommit) => boolean): Mixed {
  const footprint = ({ before, after }: Transition): Footprint => footprintOf(before, after, port.atomic)
  const saved = new Replay(port, log, 0)
  const commits: Examined[] = []
  for (const original of saved.originals()) {
    const { commit } = original
    const shown = footprint(original)
    const own = isSaved(commit) ? footprint(saved.redo(original)) : undefined
    const isEdit = commit.recipe.kind !== 'stored' && replacedKeys(commit).length === 0
    const isPending = !isSaved(commit) || (isEdit && !own && !!shown)
    const overwrites = !isPending && !overlaps(own, footprint({ before: saved.log.head, after: original.after }))
    commits.push({ commit, footprint: isPending ? shown : own, isPending, overwrites })
  }
  return { own: saved.log.head, pending: footprint({ before: saved.log.head, after: log.head }), commits }
}

/**
 * Replays a mixed stretch, and returns the commits that have to come after the stored one instead. Those are the pending
 * ones that wrote where another tab did, since merging two counts would lose one, and those that build on them.
 */
function redoSaved(
  replay: Replay,
  originals: Iterator<Visit>,
  { commits, pending }: Mixed,
  theirs: Footprint,
  now: number,
): Visit[] {
  const postponed: Visit[] = []
  const postponedPlaces: Footprint[] = []
  commits.forEach(({ footprint, isPending, overwrites }, place) => {
    const original = originals.next().value as Visit
    const { commit } = original
    const isOverwritten = (): boolean =>
      !overlaps(pending, theirs) &&
      commits.slice(place).some((later) => later.overwrites && overlaps(later.footprint, footprint))
    const buildsOnPostponed = postponedPlaces.some((places) => overlaps(places, footprint))
    if (isPending && (buildsOnPostponed || (overlaps(footprint, theirs) && !isOverwritten()))) {
      postponed.push(original)
      postponedPlaces.push(footprint)
      return
    }
    replay.redo(original)
    const replaced = replacedKeys(commit)
    if (replaced.length > 0)
      postponed.forEach((each, index) => (postponed[index] = { ...each, commit: without(each.commit, replaced) }))
    // What wrote over a postponed change has to do so again, or the older value would come back.
    else if (overwrites && buildsOnPostponed && !overlaps(footprint, theirs)) {
      postponed.push({ ...original, commit: addedCommit({ kind: 'merge' }, now) })
    }
  })
  return postponed
}
