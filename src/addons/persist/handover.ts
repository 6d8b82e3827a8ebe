import type { CommitRecord } from '../../store/commit.js'
import type { Follower } from './follower.js'
import { stateAfter } from './rebase.js'

/**
 * Lets a `persist` go on from a stopped one of the same store and key, as under React's StrictMode and Activity. It
 * inherits the commits that the other could not save, and what changed between the two counts as one more. A leaf
 * that was reset in between, as when another user has signed in, starts from what is saved instead.
 */
export function handOver(earlier: Follower, later: Follower): void {
  earlier.end()
  const { root, loaded } = earlier.last!
  const pairs = later.leaves.flatMap((leaf) => {
    const former = earlier.leaves.find(({ key }) => key === leaf.key)
    return former?.isMounted && leaf.key in root && leaf.key in later.first ? [{ leaf, former }] : []
  })
  const unsaved = earlier.backlog.lines.flatMap(({ number, commit, except }) => {
    const saved = pairs.filter(({ former }) => number <= Math.max(former.held, former.mountedAt))
    return saved.length < pairs.length ? [{ commit, except: [...except, ...saved.map(({ leaf }) => leaf.key)] }] : []
  })
  const between: CommitRecord = {
    previous: root,
    next: later.first,
    action: undefined,
    touched: undefined,
    note: undefined,
    origin: 'local',
    step: 0,
    serial: 0,
    depth: 0,
  }
  later.backlog.inherit([...unsaved, { commit: between, except: [...earlier.restarted] }])
  for (const { leaf, former } of pairs) {
    const state = former.isAhead ? stateAfter(earlier.backlog, former, former.held) : root[leaf.key]
    if (earlier.restarted.has(leaf.key)) leaf.mountedAt = 0
    else leaf.resume(former, state, loaded.includes(former))
  }
}
