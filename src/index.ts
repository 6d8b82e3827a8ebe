/** @module leafdux */

export { ActionCommand } from './actions/action-command.js'
export { ActionFactory, type ActionMessage } from './actions/action-factory.js'
export type { ActionOptions } from './actions/action-method.js'
export { ActionReducer } from './actions/action-reducer.js'
export { ActionThunk } from './actions/action-thunk.js'
export { Computed, type ComputedOptions } from './actions/computed.js'
export {
  $type,
  type ContainedTypeOf,
  type Creator,
  creatorOf,
  defineAction,
  type TypeContainer,
} from './actions/creators.js'
export { decorate } from './actions/decorate.js'
export type {
  CommandDecorator,
  ComputedDecorator,
  ReducerDecorator,
  ThunkDecorator,
} from './actions/decorator-types.js'
export { type ValueLeaf, valueLeaf, type ValueLeafOptions } from './actions/value-leaf.js'
export { current } from './drafts/brand.js'
export { LeafduxError } from './errors/leafdux-error.js'
export type { ErrorContext } from './errors/report.js'
export type { Selection } from './observers/observable.js'
export type { Change, Listener, ObserveOptions } from './observers/observer.js'
export { ANY } from './observers/path.js'
export type { Path, ValueAt } from './observers/path-types.js'
export { optimistic } from './optimistic/optimistic.js'
export type { LeafReducer } from './store/classic.js'
export type { Commit } from './store/commit.js'
export type { ActionOf, StateOf } from './store/inferred-types.js'
export { type AnyStore, type Known, ObservableStore } from './store/observable-store.js'
export { type LoadOptions, storeActions } from './store/store-actions.js'
export type { Mountable, RootOf, StoreOptions } from './store/store-types.js'
export type { ThunkStatus } from './tasks/status.js'
export { Promised, type Task } from './tasks/task.js'
export type { ThunkOptions } from './tasks/thunk.js'
export { isAbort } from './timing/cancellation.js'
export { shallowEqual } from './values/shallow-equal.js'
export type { DeepReadonly, Draft, KeysOfType, RequireFields } from './values/value-types.js'
