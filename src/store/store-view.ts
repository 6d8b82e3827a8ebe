import { type Clock, currentReader, readTracked } from '../derived/reads.js'
import type { Observers } from '../observers/observers.js'
import { readPath, stepsOf } from '../observers/path.js'
import type { Runs } from '../tasks/runs.js'
import type { Root } from './commit.js'
import type { LeafTable } from './leaf-table.js'
import type { Transaction } from './transaction.js'

interface Viewed {
  readonly table: LeafTable
  readonly transaction: Transaction
  readonly observers: Observers
  readonly runs: Runs
  readonly getState: () => Root
}

/**
 * The store as a computed value sees it. Inside an action that includes the changes made so far, and inside a selector
 * it is the root that the selector was given, which is an older one once an observer has dispatched.
 */
export class StoreView implements Clock {
  readonly #store: Viewed
  #root: unknown
  #changes = 0
  #time = 0

  constructor(store: Viewed) {
    this.#store = store
  }

  now(): number | undefined {
    const { transaction, table, runs } = this.#store
    if (transaction.active) return undefined
    const root = this.#committedRoot()
    // Statuses and factories change while the root stays the same.
    const changes = runs.changes + table.changes
    if (root !== this.#root || changes !== this.#changes) {
      this.#root = root
      this.#changes = changes
      this.#time++
    }
    return this.#time
  }

  unsettledStep(): number | undefined {
    const { observers, getState } = this.#store
    const root = this.#root
    return root === getState() && (observers.depth === 0 || observers.hearing === root) ? undefined : observers.step
  }

  /** `store.getState`. */
  readonly getState = (): Root => (currentReader() ? readTracked(this, () => this.#rootWith()) : this.#store.getState())

  /** `store.get`. */
  get(path: unknown): unknown {
    if (!currentReader()) return readPath(this.#committedRoot(), path, 'get')
    const steps = stepsOf(path, 'get')
    const kept = typeof path === 'string' ? path : steps
    const keys = steps.length > 0 ? [String(steps[0])] : undefined
    return readTracked(this, () => readPath(this.#rootWith(keys), kept, 'get'))
  }

  #committedRoot(): Root {
    return (this.#store.observers.selecting as Root | undefined) ?? this.#store.getState()
  }

  /** The root, in which those leaves, or else all of them, have the changes made so far. */
  #rootWith(keys?: string[]): Root {
    const { transaction, table } = this.#store
    if (!transaction.active) return this.#committedRoot()
    let { root } = transaction
    for (const key of keys ?? table.leaves.keys()) {
      const leaf = table.leaves.get(key)
      const state = leaf?.peek()
      if (leaf && !Object.is(state, root[key])) root = { ...root, [key]: state }
    }
    return root
  }
}
