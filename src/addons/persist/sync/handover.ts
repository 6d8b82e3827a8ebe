import { merge } from '../../../changes/merge.js'
import type { States } from '../../../changes/roots.js'
import type { JournalCommit } from '../../../journal/followers.js'
import { journalOf } from '../../../journal/journal.js'
import type { StorePort } from '../../../store/port.js'
import type { SavedLeaf } from './saved-leaf.js'

/**
 * Lets a `persist` go on from a stopped one of the same store and key, as under React's StrictMode and Activity. What the
 * earlier one could not save, and what changed between the two, is merged into the saved state. A leaf that was reset in
 * between, as when another user has signed in, starts from what is saved instead.
 */
export class Handover {
  readonly stopWatching: () => void
  readonly #port: StorePort
  readonly #leaves: readonly SavedLeaf[]
  readonly #root: States
  /** The leaves whose saved states the store had when the earlier one stopped. */
  readonly #loaded: readonly SavedLeaf[]
  readonly #restarted = new Set<string>()

  /** @param root The confirmed root when the earlier one stopped. */
  constructor(port: StorePort, leaves: readonly SavedLeaf[], root: States) {
    this.#port = port
    this.#leaves = leaves
    this.#root = root
    this.#loaded = leaves.filter(({ status }) => status.kind === 'loaded')
    this.stopWatching = journalOf(port).follow({ keys: [], onCommit: (commit) => this.#noteRestarts(commit) })
  }

  /** Whether a listed leaf has changed in the store since the earlier one stopped. */
  get hasMovedOn(): boolean {
    const root = journalOf(this.#port).confirmed
    return this.#leaves.some(
      ({ key, coding, isMounted }) => isMounted && key in root && !coding.same(root[key], this.#root[key]),
    )
  }

  /** @param start The confirmed root when the later one began, and the time then. */
  giveTo(leaves: readonly SavedLeaf[], start: { readonly root: States; readonly time: number }): void {
    for (const leaf of leaves) {
      const { key } = leaf
      const earlier = this.#leaves.find((each) => each.key === key)
      if (!earlier?.isMounted || !(key in this.#root && key in start.root)) continue
      const wasLoaded = this.#loaded.includes(earlier)
      const isRestarted = this.#restarted.has(key)
      const before = earlier.base.state
      const rules = { atomic: this.#port.atomic, prefer: wasLoaded ? 'changed' : 'into' } as const
      const after = isRestarted
        ? earlier.coding.withExcluded(earlier.state, before)
        : merge(this.#root[key], start.root[key], earlier.state, rules)
      leaf.leftover ??= {
        at: start.time,
        before: () => before,
        after,
        prefer: earlier.status.kind === 'loaded' ? 'changed' : 'into',
      }
      if (!isRestarted) leaf.resume(earlier, wasLoaded)
    }
  }

  #noteRestarts({ kind, previous, next, replaced, touched }: JournalCommit): void {
    for (const { key, writer } of this.#leaves) {
      // A host signs out by dropping its state, which brings back the initial one with no action of the leaf's.
      const isDropped = next[key] === writer.initial && previous[key] !== writer.initial && !touched?.has(key)
      const isRestart = ['reset', 'unmount', 'replay'].includes(kind)
        ? replaced.includes(key)
        : kind !== 'revert' && isDropped && !this.#port.leaf(key)?.hasReducer
      if (isRestart) this.#restarted.add(key)
    }
  }
}
