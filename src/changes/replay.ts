import type { UnknownAction } from 'redux'
import type { CommitRecord, LoadNote, Rebased, Root } from '../store/commit.js'
import { storeActions } from '../store/store-actions.js'
import type { StoreCore } from '../store/store-core.js'
import { entryAt } from './entries.js'
import type { Preference } from './order.js'
import { concerns, replacedKeys, withoutAction } from './reach.js'
import { canRerun, rerun } from './rerun.js'
import { mergeRoots, withStates } from './roots.js'
import { rebaseSpans, revert } from './spans.js'

/** What came of a replay. */
export interface Replayed {
  readonly root: Root
  readonly commits: readonly Rebased[]
  /** The actions that threw, and were skipped, for the first time. */
  readonly failures: readonly { readonly error: unknown; readonly action: UnknownAction | undefined }[]
}

/**
 * Runs commits again over another root, with no middleware and no observers. The store is left as it is.
 * @param keys The only leaves to carry from one commit to the next. The others are seen as they were at each commit.
 * @param without Commits among them to leave out.
 */
export function replay(
  core: StoreCore,
  root: Root,
  commits: readonly CommitRecord[],
  keys?: readonly string[],
  without: readonly CommitRecord[] = [],
): Replayed {
  const { atomic } = core
  const history: Rebased[] = []
  const failures: Replayed['failures'][number][] = []
  const dropped = droppedSerials(core, commits, keys, without)

  /** What a commit becomes, apart from its `previous`. */
  function rebase(commit: CommitRecord, previous: Root): CommitRecord {
    const { action, note } = commit
    if (dropped.has(commit.serial) && !commit.folded) return { ...withoutAction(commit), next: previous }
    if (canRerun(core, commit)) return runAgain(commit, previous)
    if (note?.kind === 'revert') {
      const spans = rebaseSpans(note.spans, history)
      return { ...commit, next: revert(spans, previous, atomic), note: { ...note, spans } }
    }
    if (note?.kind === 'rebase' && without.length > 0) return rebaseAgain(commit, note, previous)
    // A mount only fills a gap, and a withdrawal, like an undo, leaves alone what has changed since.
    const yields = storeActions.mount.match(action) || note?.kind === 'withdrawal'
    return { ...commit, next: mergeInto(commit, previous, yields ? 'into' : 'changed') }
  }

  function runAgain(commit: CommitRecord, previous: Root): CommitRecord {
    const touched = new Set(commit.touched)
    try {
      return { ...commit, touched, next: rerun(core, commit, previous, touched) }
    } catch (error) {
      if (!commit.skipped) failures.push({ error, action: commit.action })
      return { ...commit, touched, next: previous, skipped: true }
    }
  }

  /** A load that was itself a replay of the commits to leave out can be worked out exactly. Any other is merged. */
  function rebaseAgain(commit: CommitRecord, note: LoadNote & { kind: 'rebase' }, previous: Root): CommitRecord {
    const loaded = Object.keys(note.onto)
    const gone = without.filter((each) => each.serial < commit.serial && concerns(core, each, loaded))
    const merged = mergeInto(commit, previous, 'changed')
    if (!gone.every(isAmong(note.commits))) return { ...commit, next: merged, note: undefined }
    if (gone.length === 0) return { ...commit, next: merged }
    const again = replay(core, note.onto, note.commits, loaded, gone)
    const next = withStates(merged, loaded, (key) => entryAt(again.root, key))
    return { ...commit, next, note: { ...note, commits: again.commits.map(({ rebased }) => rebased) } }
  }

  function mergeInto(commit: CommitRecord, previous: Root, prefer: Preference): Root {
    const replaced = withStates(previous, replacedKeys(commit), (key) => entryAt(commit.next, key))
    return mergeRoots(commit.previous, commit.next, replaced, { atomic, prefer })
  }

  for (const original of commits) {
    const carried = root
    const previous = keys ? withStates(original.previous, keys, (key) => entryAt(carried, key)) : root
    const rebased = { ...rebase(original, previous), previous }
    history.push({ original, rebased })
    root = keys ? withStates(root, keys, (key) => entryAt(rebased.next, key)) : rebased.next
  }
  return { root, commits: history, failures }
}

function isAmong(commits: readonly CommitRecord[]): (commit: CommitRecord) => boolean {
  const serials = new Set(commits.flatMap(({ serial, folded }) => (folded ? [] : [serial])))
  return ({ serial }) => serials.has(serial)
}

/** The commits to leave out. A withdrawal and what it withdrew cancel each other, where the list has them all. */
function droppedSerials(
  core: StoreCore,
  commits: readonly CommitRecord[],
  keys: readonly string[] | undefined,
  without: readonly CommitRecord[],
): Set<number> {
  const dropped = new Set(without.map(({ serial }) => serial))
  const isListed = isAmong(commits)
  for (const { serial, note } of commits) {
    if (note?.kind !== 'withdrawal') continue
    const withdrawn = note.withdrawn.filter((each) => !keys || concerns(core, each, keys))
    if (withdrawn.length === 0 || !withdrawn.every(isListed)) continue
    dropped.add(serial)
    for (const each of withdrawn) dropped.add(each.serial)
  }
  return dropped
}
