import { mistake } from '../../errors/mistake.js'
import { type AnyStore } from '../../index.js'

interface Provider {
  readonly store: AnyStore
  readonly makeDefault: () => void
}

/** By each thing that an application may hold of a store: itself, its Redux store, and the `dispatch` of either. */
const providers = new WeakMap<object, Provider>()
/** TypeDux has one store for the whole program, which `setStoreProvider` chooses. */
let current: Provider | undefined

export function addProvider(store: AnyStore, makeDefault: () => void): void {
  const provider = { store, makeDefault }
  for (const handle of [store, store.dispatch, store.redux, store.redux.dispatch]) providers.set(handle, provider)
}

/** Whether this is the `dispatch` of the store that factories use. */
export const isCurrentDispatch = (dispatch: object): boolean => !!current && providers.get(dispatch) === current

/**
 * Makes the factories use this store, or the store that this `dispatch` belongs to. `createObservableStore` has done
 * so already, so this is only needed to go back to an earlier store.
 */
export function setStoreProvider(
  storeOrDispatch: { getState(): unknown } | ((action: never) => unknown),
  getState?: () => unknown,
): void {
  const provider = providers.get(storeOrDispatch)
  if (!provider || (getState && getState() !== provider.store.getState())) {
    throw mistake('foreign-store', 'setStoreProvider')
  }
  provider.makeDefault()
  current = provider
}
