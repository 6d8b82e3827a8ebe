import { isAction, type Middleware, type UnknownAction } from 'redux'
import { storeActions } from '../../index.js'
import { readKey } from '../../values/keys.js'
import type { Dispatched } from './journal.js'
import type { Loader } from './loader.js'
import type { Parts } from './parts.js'
import type { SavedLeaf } from './saved-leaf.js'

const isUnmounted = (leaf: SavedLeaf): boolean => leaf.phase === 'unmounted'

/** The listed leaves that the store has, and that have yet to be loaded. */
export const newlyMounted = ({ store, leaves }: Parts): SavedLeaf[] =>
  leaves.filter((leaf) => isUnmounted(leaf) && store.initial(leaf.key) !== undefined)

/** Follows leaves as they are mounted and unmounted, and writes actions into the journal while there is one. */
export function createMiddleware(parts: Parts, loader: Loader, scheduleSave: () => void): Middleware {
  const { store, leaves } = parts
  /** The dispatch in progress. Only noted while some leaf is not mounted. */
  let current: Dispatched | undefined

  function loadNewlyMounted(): void {
    const mounted = newlyMounted(parts)
    if (mounted.length === 0 || loader.isDetached) return
    // A classic factory that is first used inside another's action is mounted by that action, which may have changed it.
    const wasChanged = ({ key }: SavedLeaf): boolean => {
      const state: unknown = store.get([key])
      return state !== undefined && state !== readKey(current?.root, key)
    }
    loader.include(mounted, mounted.some(wasChanged) ? current : undefined)
    void loader.load()
  }

  function follow(leaf: SavedLeaf): void {
    const initial: unknown = store.initial(leaf.key)
    if (initial !== undefined) return leaf.mounted(initial)
    leaf.unmounted(store.get([leaf.key]))
    if (leaf.unsaved) scheduleSave()
  }

  function pass(action: UnknownAction, next: (action: unknown) => unknown): unknown {
    const { journal } = loader
    return journal ? journal.record(action, () => next(action)) : next(action)
  }

  return () => (next) => (action) => {
    if (!isAction(action)) return next(action)
    if (storeActions.mount.match(action) || storeActions.unmount.match(action)) {
      for (const leaf of leaves) if (action.payload.keys.includes(leaf.key)) follow(leaf)
    }
    if (!leaves.some(isUnmounted)) return pass(action, next)

    // Before a mount reaches the reducer, so that not even a Redux subscriber sees the leaf's defaults.
    loadNewlyMounted()
    const outer = current
    current = { root: store.getState(), action }
    try {
      return pass(action, next)
    } finally {
      loadNewlyMounted()
      current = outer
    }
  }
}
