import type { UnknownAction } from 'redux'
import { isRevoked } from '../errors/engine-errors.js'
import { mistake } from '../errors/mistake.js'
import type { Freezer } from '../values/freeze.js'
import { readKey } from '../values/keys.js'
import { kindOf } from '../values/kind.js'
import type { Commit, Root } from './commit.js'
import type { LeafTable } from './leaf-table.js'
import { isStoreAction, storeActions } from './store-actions.js'

/** Builds the next root from the leaves. Its result depends only on its arguments and on what is mounted. */
export class RootReducer {
  // The last step that it took, from which the observers learn the action and are spared a look at every leaf.
  from: Root | undefined
  to: Root | undefined
  action: UnknownAction | undefined
  changedKeys: readonly string[] | undefined

  readonly #table: LeafTable
  readonly #commit: Commit
  readonly #freeze: Freezer | undefined
  /**
   * A private copy of `to`, updated in place. Engines copy an object that keeps its shape many times faster than one
   * that was itself made by copying.
   */
  #master: Record<string, unknown> | undefined

  constructor(table: LeafTable, commit: Commit, freeze: Freezer | undefined) {
    this.#table = table
    this.#commit = commit
    this.#freeze = freeze
  }

  reduce(given: Root | undefined, action: UnknownAction): Root {
    const commit = this.#commit
    if (commit.active) throw commit.fail(mistake('inside-commit', action.type))
    const last = this.to
    let root = given !== undefined && given === last && !this.#table.changed ? given : this.#accept(given)
    if (isStoreAction(action)) root = this.#applyStoreAction(root, action)
    if (root !== last) this.#master = undefined
    const changedKeys: string[] = []
    commit.open(root)
    try {
      commit.run(action)
      for (const leaf of this.#table.withReducers) {
        const state = leaf.next === undefined ? readKey(root, leaf.key) : leaf.next
        const next = leaf.reducer!(state, action)
        if (next !== state || next === undefined) leaf.write(next, leaf.key)
      }
      commit.check()
      for (const { key, next } of commit.written) {
        if (Object.is(next, root[key])) continue
        ;(this.#master ??= { ...root })[key] = next
        changedKeys.push(key)
      }
    } finally {
      commit.close()
    }

    const next = changedKeys.length > 0 ? { ...this.#master } : root
    if (this.#freeze) this.#freezeRoot(next, given, action)
    this.#table.changed = false
    this.from = given
    this.action = action
    this.changedKeys = root === given ? changedKeys : undefined
    return (this.to = next)
  }

  #freezeRoot(next: Root, previous: Root | undefined, action: UnknownAction): void {
    try {
      this.#freeze!(next, previous)
    } catch (error) {
      this.#master = undefined
      throw isRevoked(error) ? mistake('stray-draft', action.type) : error
    }
  }

  /** Takes in a root that it did not make, or one made for other leaves: fills in what is missing, and revives JSON. */
  #accept(given: Root = {}): Root {
    if (kindOf(given) !== 'object') throw mistake('bad-option', 'store: state', given)
    let root: Record<string, unknown> | undefined
    for (const leaf of this.#table.leaves.values()) {
      const state = readKey(given, leaf.key)
      const accepted = leaf.isPlainReducer ? state : leaf.accept(state)
      if (!Object.is(accepted, state)) (root ??= { ...given })[leaf.key] = accepted
    }
    return root ?? given
  }

  #applyStoreAction(root: Root, action: UnknownAction): Root {
    const { leaves } = this.#table
    const states = new Map<string, unknown>()
    if (storeActions.load.match(action)) {
      for (const [key, state] of Object.entries(action.payload.state)) {
        if (state === undefined) throw mistake('bad-state', key)
        states.set(key, leaves.has(key) ? leaves.get(key)!.accept(state) : state)
      }
    } else if (storeActions.reset.match(action)) {
      const { keys, all } = action.payload
      for (const key of all ? Object.keys(root) : keys) states.set(key, leaves.get(key)?.initial)
    } else if (storeActions.unmount.match(action)) {
      for (const key of action.payload.keys) states.set(key, undefined)
    } else if (storeActions.mount.match(action)) {
      // The leaves' states are there already, unless this is a replay in which they were unmounted before.
      return this.#accept(root)
    }
    if ([...states].every(([key, state]) => Object.is(state, readKey(root, key)))) return root
    return Object.fromEntries(
      [...new Map([...Object.entries(root), ...states])].filter(([, state]) => state !== undefined),
    )
  }
}
