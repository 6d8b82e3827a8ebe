import type { UnknownAction } from 'redux'
import { isObject } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import type { Freezer } from '../values/freeze.js'
import { readKey } from '../values/keys.js'
import { kindOf } from '../values/kind.js'
import { noteState } from '../values/known-changes.js'
import type { Reduction, Root } from './commit.js'
import type { LeafTable } from './leaf-table.js'
import { isStoreAction, storeActions } from './store-actions.js'
import type { Transaction } from './transaction.js'

/** Builds the next root from the leaves. Its result depends only on its arguments and on what is mounted. */
export class RootReducer {
  readonly #table: LeafTable
  readonly #transaction: Transaction
  readonly #freeze: Freezer | undefined
  /** The last root that it made, which it need not check when it is given it back. */
  #last: Root | undefined
  /**
   * A private copy of `#last`, updated in place. Engines copy an object that keeps its shape many times faster than one
   * that was itself made by copying.
   */
  #master: Record<string, unknown> | undefined

  constructor(table: LeafTable, transaction: Transaction, freeze: Freezer | undefined) {
    this.#table = table
    this.#transaction = transaction
    this.#freeze = freeze
  }

  /** Whether this is the last root that it made. */
  made(root: Root | undefined): boolean {
    return root !== undefined && root === this.#last
  }

  /** @param touched Gets the keys of the leaves that methods read or write. */
  reduce(previous: Root | undefined, action: UnknownAction, touched?: Set<string>): Reduction {
    const transaction = this.#transaction
    if (transaction.active) throw transaction.fail(mistake('inside-commit', action.type))
    let root = this.made(previous) && !this.#table.changed ? previous! : this.#accept(previous)
    if (isStoreAction(action)) root = this.#applyStoreAction(root, action)
    if (root !== this.#last) this.#takeIn(root)
    let changedKeys: string[] | undefined
    transaction.open(root, touched)
    try {
      transaction.run(action)
      for (const leaf of this.#table.withReducers) leaf.reduce(action)
      transaction.check()
      for (const { key, next } of transaction.written) {
        if (Object.is(next, root[key])) continue
        ;(this.#master ??= { ...root })[key] = next
        // A literal, since pushing onto an empty array makes room for many.
        if (changedKeys) changedKeys.push(key)
        else changedKeys = [key]
      }
    } finally {
      transaction.close()
    }

    const next = changedKeys ? { ...this.#master } : root
    if (this.#freeze) this.#freezeRoot(next, previous)
    this.#table.changed = false
    this.#last = next
    return {
      action,
      previous: previous!,
      next,
      changedKeys: root === previous ? (changedKeys ?? []) : undefined,
      touched,
    }
  }

  /** Takes a root that was worked out elsewhere as what the action makes of the previous one. */
  adopt(previous: Root, action: UnknownAction, next: Root): Reduction {
    for (const [key, leaf] of this.#table.leaves) leaf.admit(next[key])
    this.#takeIn(next)
    this.#freeze?.(next, previous)
    this.#last = next
    return { action, previous, next, changedKeys: undefined, touched: undefined }
  }

  /** Starts from a root whose states no command has made. */
  #takeIn(root: Root): void {
    this.#master = undefined
    for (const state of Object.values(root)) if (isObject(state)) noteState(state)
  }

  #freezeRoot(next: Root, previous: Root | undefined): void {
    try {
      this.#freeze!(next, previous)
    } catch (error) {
      this.#master = undefined
      throw error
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
