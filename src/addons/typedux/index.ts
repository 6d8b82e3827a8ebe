/** @module leafdux/typedux */

export * from '../../index.js'
export { ActionFactory } from './action-factory.js'
export { DefaultLeafReducer, type ILeafReducer } from './leaf-reducers.js'
export type { ActionMessage } from './messages.js'
export { nextTick } from './next-tick.js'
export { ObservableStore } from './observable-store.js'
export type { RootReducerErrorHandler } from './root-reducer.js'
export { type IStateConstructor, patchState, type State, type TRootState } from './state.js'
export { setStoreProvider } from './store-provider.js'
export { ActionPromise, ActionThunk, Promised } from './thunks.js'
