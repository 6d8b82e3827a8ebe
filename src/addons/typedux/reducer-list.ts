import { isFunction } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import { ActionFactory, type ObservableStore } from '../../index.js'
import { unshadow } from '../../values/revive.js'
import { type ILeafReducer, simpleReducer } from './leaf-reducers.js'
import type { State } from './state.js'
import type { Unchecked } from './unchecked.js'

type Factory = NonNullable<Parameters<typeof ObservableStore.createObservableStore>[0]>[number]
type RootFunction = (root: Unchecked, message: Unchecked) => unknown

/** What a store's list of reducers may hold. */
export type ListedReducer = ILeafReducer<Unchecked, Unchecked> | State<string> | RootFunction | Factory

/** A store's list of reducers, sorted by kind. */
export interface ReducerList {
  readonly ofLeaves: Map<string, ILeafReducer>
  readonly ofRoot: readonly RootFunction[]
  readonly factories: readonly Factory[]
}

const isFactory = (value: unknown): boolean =>
  (isFunction(value) ? (value.prototype as unknown) : value) instanceof ActionFactory

const isLeafReducer = (value: unknown): value is ILeafReducer => {
  const { leaf, defaultState } = Object(value) as Partial<ILeafReducer>
  return isFunction(leaf) && isFunction(defaultState)
}

/** Sorts the list. As in TypeDux, a key goes to the first leaf reducer that has it, and else to the first state. */
export function sortReducers(listed: readonly unknown[]): ReducerList {
  if (!Array.isArray(listed)) {
    throw mistake('bad-argument', 'reducers', listed, 'array')
  }
  const leafReducers: ILeafReducer[] = []
  const ofStates: ILeafReducer[] = []
  const ofRoot: RootFunction[] = []
  const factories: Factory[] = []
  for (const item of listed as unknown[]) {
    if (isFactory(item)) factories.push(item as Factory)
    else if (isLeafReducer(item)) leafReducers.push(item)
    else if (isFunction(item)) ofRoot.push(item)
    else ofStates.push(simpleReducer(item as State<string>))
  }
  const ofLeaves = new Map<string, ILeafReducer>()
  for (const reducer of [...leafReducers, ...ofStates]) {
    if (!ofLeaves.has(reducer.leaf())) ofLeaves.set(reducer.leaf(), reducer)
  }
  return { ofLeaves, ofRoot, factories }
}

/** The state that a leaf reducer makes. It may count on being given an object. */
export const defaultStateOf = (reducer: ILeafReducer, saved?: unknown): unknown =>
  unshadow(reducer.defaultState(saved ?? {}))
