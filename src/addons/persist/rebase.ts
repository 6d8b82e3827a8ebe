// What the leaves' states are, given their footings in an entry. Nothing here changes the store.

import { keepIdentity } from '../../changes/identity.js'
import { merge } from '../../changes/merge.js'
import { replay, type Replayed } from '../../changes/replay.js'
import { pick } from '../../changes/roots.js'
import type { CommitRecord, LoadNote, Root } from '../../store/commit.js'
import { storeActions } from '../../store/store-actions.js'
import type { StoreCore } from '../../store/store-core.js'
import type { Backlog, Line } from './backlog.js'
import type { Entry } from './entry.js'
import type { Footing, SavedLeaf } from './saved-leaf.js'

export interface Rebase {
  /** The states that the store has to load, with the note for that load. */
  readonly states: Root
  readonly note: LoadNote
  readonly failures: Replayed['failures']
  /** Makes it so for the leaves and the backlog. */
  adopt(): void
}

/** Consecutive commits that are replayed for the same leaves. There is one run, unless a leaf is behind the others. */
interface Run {
  readonly keys: readonly string[]
  readonly lines: Line[]
}

export function rebase(
  core: StoreCore,
  backlog: Backlog,
  entry: Entry,
  found: ReadonlyMap<SavedLeaf, Footing>,
): Rebase {
  const footings = new Map([...found].map(([leaf, footing]) => [leaf, aligned(core, backlog, leaf, footing)]))
  let root: Root = Object.fromEntries(
    [...footings].map(([leaf, footing]) => [leaf.key, startingState(core, backlog, leaf, footing)]),
  )
  const start = root
  const rebased = new Map<Line, CommitRecord>()
  const failures: Replayed['failures'][number][] = []
  let last = { onto: root, keys: [] as readonly string[], commits: [] as CommitRecord[] }
  for (const { keys, lines } of runsOf(backlog.lines, footings)) {
    const replayed = replay(
      core,
      root,
      lines.map(({ commit }) => commit),
      keys,
    )
    last = { onto: root, keys, commits: replayed.commits.map((each) => each.rebased) }
    lines.forEach((line, place) => rebased.set(line, last.commits[place]!))
    failures.push(...replayed.failures)
    root = replayed.root
  }

  const results = new Map<SavedLeaf, unknown>()
  const states: Record<string, unknown> = {}
  let baseline = false
  for (const [leaf, { news }] of footings) {
    const { key } = leaf
    const isAligned = root[key] === start[key] && backlog.lines.length === 0 && !leaf.parked
    const state = isAligned ? root[key] : keepIdentity(leaf.state, root[key], { atomic: core.atomic })
    results.set(leaf, state)
    core.table.leaves.get(key)?.admit(state)
    // Loaded even where it changes nothing, so that undo cannot go back past it.
    const isBaseline = leaf.isMounted && (news === 'first' || news === 'reset')
    baseline ||= isBaseline
    if (isBaseline || (leaf.isMounted && !Object.is(state, leaf.state))) states[key] = state
  }
  const keys = Object.keys(states)
  const isOneRun = keys.every((key) => last.keys.includes(key))
  return {
    states,
    note: {
      kind: 'rebase',
      onto: isOneRun ? pick(last.onto, keys) : states,
      commits: isOneRun ? last.commits : [],
      baseline,
    },
    failures,
    adopt() {
      for (const [line, commit] of rebased) line.commit = commit
      for (const [leaf, footing] of footings) leaf.adopt(entry, footing, results.get(leaf))
    },
  }
}

/** The footing with the store's own excluded values, and the store's own objects wherever they are equal. */
function aligned(core: StoreCore, backlog: Backlog, leaf: SavedLeaf, footing: Footing): Footing {
  const { base, held, news } = footing
  const own = stateAfter(backlog, leaf, held)
  const keepsExcluded = news !== 'reset' && (leaf.isLoaded || leaf.resumed)
  const stored = keepsExcluded ? leaf.coding.withExcluded(base.state, own) : base.state
  const state = keepIdentity(own, stored, { atomic: core.atomic, hidden: leaf.coding.encodesAlike })
  core.table.leaves.get(leaf.key)?.admit(state)
  return { ...footing, base: { ...base, state } }
}

function startingState(core: StoreCore, backlog: Backlog, leaf: SavedLeaf, { base, held }: Footing): unknown {
  const { parked } = leaf
  if (!parked || parked.at <= held) return base.state
  return merge(stateAfter(backlog, leaf, held), parked.state, base.state, {
    atomic: core.atomic,
    prefer: parked.prefer,
  })
}

/** The state that a leaf had in the store after that commit. */
export function stateAfter(backlog: Backlog, leaf: SavedLeaf, number: number): unknown {
  const isParked = number < (leaf.parked?.at ?? 0)
  const state = backlog.stateAfter(isParked ? number : Math.max(number, leaf.mountedAt), leaf.key)
  return state === undefined ? leaf.state : state
}

function runsOf(lines: readonly Line[], footings: ReadonlyMap<SavedLeaf, Footing>): Run[] {
  const runs: Run[] = []
  for (const line of lines) {
    const keys: string[] = []
    for (const [{ key, mountedAt }, { held, news }] of footings) {
      if (line.number <= Math.max(held, mountedAt)) continue
      // A load of the user's from before there was saved state gives way to it.
      if (news === 'first' && replacesByLoad(line.commit, key)) line.except = [...line.except, key]
      if (!line.except.includes(key)) keys.push(key)
    }
    const run = runs[runs.length - 1]
    if (run?.keys.length === keys.length && keys.every((key) => run.keys.includes(key))) run.lines.push(line)
    else if (keys.length > 0) runs.push({ keys, lines: [line] })
  }
  return runs
}

const replacesByLoad = ({ action, origin, note }: CommitRecord, key: string): boolean =>
  origin === 'local' && !note && storeActions.load.match(action) && action.payload.keys.includes(key)
