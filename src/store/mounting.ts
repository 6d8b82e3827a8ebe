// Mounting, unmounting and resetting leaves. Each checks all that it can before it changes anything, and is one batch,
// so that no observer can answer a cancelled run by starting another that would outlive the change.

import { isFunction } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import { readKey } from '../values/keys.js'
import { instantiate } from './leaf-table.js'
import { storeActions } from './store-actions.js'
import type { StoreCore } from './store-core.js'
import { StoreLeaf } from './store-leaf.js'

/** Adds a leaf, or swaps the factory of one. */
export function mountFactory(core: StoreCore, key: string, factory: unknown): void {
  const { table, connection } = core
  const binding = instantiate(factory, core, key)
  const fresh = new StoreLeaf(key, core, binding.initial)
  const { declaredKey = key } = binding
  if (declaredKey !== key) throw mistake('leaf-mismatch', key, declaredKey)
  const methods = binding.decorated(key)
  const leaf = table.leaves.get(key)
  if (leaf?.reducer && !leaf.defaultState) throw mistake('duplicate-key', key)
  // Throws for waiting state that cannot be revived.
  if (connection) fresh.accept(readKey(core.getState(), key))

  core.batch(() => {
    if (leaf) {
      cancelThunks(leaf)
      table.detach(leaf)
      leaf.initial = binding.initial
    }
    binding.roaming = false
    table.attach(leaf ?? table.add(fresh), binding, methods)
    if (connection) core.dispatch(storeActions.mount(key))
  })
}

export function mountReducer(core: StoreCore, key: string, reducer: unknown): void {
  if (!isFunction(reducer)) throw mistake('bad-option', `store: reducers.${key}`, reducer)
  const leaf = new StoreLeaf(key, core, reducer(undefined, { type: '@@leafdux/initial' }))
  leaf.reducer = reducer
  core.table.add(leaf)
}

export function unmount(core: StoreCore, key: string): void {
  const leaf = requireLeaf(core, key)
  core.batch(() => {
    cancelThunks(leaf)
    core.table.remove(leaf)
    core.dispatch(storeActions.unmount(key))
  })
}

export function reset(core: StoreCore, keys: string[]): void {
  const all = keys.length === 0
  const leaves = all ? [...core.table.leaves.values()] : keys.map((key) => requireLeaf(core, key))
  core.batch(() => {
    for (const leaf of leaves) cancelThunks(leaf)
    core.dispatch({ type: storeActions.reset.type, payload: { keys: leaves.map((leaf) => leaf.key), all } })
  })
}

export function cancelThunks(leaf: StoreLeaf): void {
  for (const { thunk } of leaf.members.values()) thunk?.cancel()
}

function requireLeaf(core: StoreCore, key: string): StoreLeaf {
  const leaf = core.table.leaves.get(key)
  if (!leaf) throw mistake('unknown-key', String(key))
  return leaf
}
