// Mounting, unmounting and resetting leaves. Each checks all that it can before it changes anything, and is one batch,
// so that no observer can react to a cancelled run by starting another, which would outlive the change.

import type { Binding } from '../actions/binding.js'
import { isFunction } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import { readKey } from '../values/keys.js'
import { instantiate } from './leaf-table.js'
import { storeActions } from './store-actions.js'
import type { StoreCore } from './store-core.js'
import { StoreLeaf } from './store-leaf.js'

/** A leaf for a factory. Throws if the state that waits at its key cannot be revived. */
export function createLeaf(core: StoreCore, key: string, binding: Binding): StoreLeaf {
  const leaf = new StoreLeaf(key, core, binding.initial)
  if (core.connection) leaf.accept(readKey(core.transaction.active ? core.transaction.root : core.getState(), key))
  return leaf
}

/** Adds a leaf, or swaps the factory of one. */
export function mountFactory(core: StoreCore, key: string, factory: unknown): void {
  const { table } = core
  const binding = instantiate(factory, core, key)
  const { declaredKey = key } = binding
  if (declaredKey !== key) throw mistake('leaf-mismatch', key, declaredKey)
  const methods = binding.decorated(key)
  const existing = table.leaves.get(key)
  if (existing?.isPlainReducer) throw mistake('duplicate-key', key)
  const fresh = createLeaf(core, key, binding)

  changeLeaf(core, existing ?? fresh, storeActions.mount(key), (leaf) => {
    if (existing) table.detach(leaf)
    else table.add(leaf)
    leaf.initial = binding.initial
    binding.isSelfMounted = false
    table.attach(leaf, binding, methods)
    core.willMount(key)
  })
}

export function mountReducer(core: StoreCore, key: string, reducer: unknown): void {
  if (!isFunction(reducer)) throw mistake('bad-option', `store: reducers.${key}`, reducer)
  const leaf = new StoreLeaf(key, core, reducer(undefined, { type: '@@leafdux/initial' }))
  leaf.reducer = reducer
  core.table.add(leaf)
}

export function unmount(core: StoreCore, key: string): void {
  changeLeaf(core, requireLeaf(core, key), storeActions.unmount(key), (leaf) => core.table.remove(leaf))
}

export function reset(core: StoreCore, keys: string[]): void {
  const all = keys.length === 0
  const leaves = all ? [...core.table.leaves.values()] : keys.map((key) => requireLeaf(core, key))
  core.runs.stopIfStale()
  core.batch(() => {
    endThunks(leaves)
    core.dispatch({ type: storeActions.reset.type, payload: { keys: leaves.map((leaf) => leaf.key), all } })
  })
}

export function cancelThunks(leaf: StoreLeaf): void {
  for (const { thunk } of leaf.members.values()) thunk?.cancel()
}

/** Cancels the leaves' other runs, and any that a subscriber starts meanwhile, and forgets their failures. */
export function endThunks(leaves: readonly StoreLeaf[]): void {
  const thunks = leaves.flatMap((leaf) => [...leaf.members.values()].flatMap(({ thunk }) => thunk ?? []))
  for (const thunk of thunks) thunk.closed = true
  for (const thunk of thunks) thunk.cancelOthers()
  for (const thunk of thunks) thunk.forgetFailures()
  for (const thunk of thunks) thunk.closed = false
}

/** Changes a leaf in the table and dispatches the action that says so. If that is refused, the leaf is put back. */
function changeLeaf(core: StoreCore, leaf: StoreLeaf, action: unknown, change: (leaf: StoreLeaf) => void): void {
  const { table } = core
  if (!core.connection) return change(leaf)
  core.runs.stopIfStale()
  core.batch(() => {
    endThunks([leaf])
    const { bindings, initial, mounted: wasMounted } = leaf
    change(leaf)
    try {
      core.dispatch(action)
    } catch (error) {
      // An error from after the reducer has finished, such as a subscriber's, leaves the change standing.
      if (table.changed) {
        table.remove(leaf)
        if (wasMounted) {
          table.add(leaf).initial = initial
          for (const binding of bindings) table.attach(leaf, binding, binding.decorated(leaf.key))
        }
      }
      throw error
    }
  })
}

function requireLeaf(core: StoreCore, key: string): StoreLeaf {
  const leaf = core.table.leaves.get(key)
  if (!leaf) throw mistake('unknown-key', String(key))
  return leaf
}
