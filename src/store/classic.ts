// The classic form: one default store, in which factories mount themselves at their `leaf()`.

import type { UnknownAction } from 'redux'
import type { FactoryOf } from '../actions/action-factory.js'
import { type Binding, bindingOf, setDefaultStore } from '../actions/binding.js'
import { isObject } from '../errors/check-options.js'
import { readKey } from '../values/keys.js'
import { unshadow } from '../values/revive.js'
import type { Root } from './commit.js'
import { instantiate } from './leaf-table.js'
import { createLeaf } from './mounting.js'
import { storeActions } from './store-actions.js'
import type { StoreCore } from './store-core.js'
import { StoreLeaf } from './store-leaf.js'

/** Owns a key in the classic form, alone or beside the factories that have the same `leaf()`. */
export interface LeafReducer<S = unknown> {
  leaf(): string
  /** The initial state or, given what was saved, the state made from that. */
  defaultState(saved?: unknown): S
  /** Sees every action. Returning nothing keeps the state. */
  handle?(state: S, action: UnknownAction): S | undefined
}

/** What `createObservableStore` mounts at once. */
export type ClassicReducer = LeafReducer | FactoryOf | (new () => FactoryOf)

const isLeafReducer = (value: unknown): value is LeafReducer =>
  isObject(value) && !bindingOf(value) && typeof value.defaultState === 'function' && typeof value.leaf === 'function'

/** Mounts what was listed, and returns the preloaded state as the leaf reducers make it. */
export function mountClassic(core: StoreCore, reducers: readonly unknown[], saved: Root | undefined): Root | undefined {
  let state = saved
  for (const reducer of reducers.filter(isLeafReducer)) {
    const leaf = new StoreLeaf(reducer.leaf(), core, reducer.defaultState())
    leaf.defaultState = (given) => reducer.defaultState(given)
    leaf.reducer = (current, action) => {
      const next = reducer.handle?.(current, action)
      return next === undefined ? current : next
    }
    core.table.add(leaf)
    const given = readKey(saved, leaf.key)
    const hasClass = given instanceof Object && given.constructor !== Object && !Array.isArray(given)
    if (given !== undefined && !hasClass) state = { ...state, [leaf.key]: unshadow(reducer.defaultState(given)) }
  }
  for (const factory of reducers) if (!isLeafReducer(factory)) share(core, instantiate(factory, core, 'reducers'))
  return state
}

export function makeDefault(core: StoreCore): void {
  setDefaultStore({
    store: core,
    adopt(binding) {
      const added = share(core, binding)
      binding.isSelfMounted = true
      if (!added) return
      // A factory can first be used inside another's action, where nothing may be dispatched.
      if (core.transaction.active) added.write(added.read(), added.key)
      else {
        core.willMount(added.key)
        core.dispatch(storeActions.mount(added.key))
      }
    },
  })
}

/** Ties a factory to the leaf that it names. Returns the leaf if it had to be added. */
function share(core: StoreCore, binding: Binding): StoreLeaf | undefined {
  const { table } = core
  const key = binding.declaredKey!
  const methods = binding.decorated(key)
  const existing = table.leaves.get(key)
  const leaf = existing ?? table.add(createLeaf(core, key, binding))
  if (leaf.bindings.some(({ factory }) => factory.constructor === binding.factory.constructor)) binding.leaf = leaf
  else table.attach(leaf, binding, methods)
  return existing ? undefined : leaf
}
