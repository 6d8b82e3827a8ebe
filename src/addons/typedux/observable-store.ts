import type { Store, StoreEnhancer } from 'redux'
import { isFunction } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import { ObservableStore as CoreStore, type StoreOptions } from '../../index.js'
import { type ILeafReducer, simpleReducer } from './leaf-reducers.js'
import { defaultStateOf, type ListedReducer, sortReducers } from './reducer-list.js'
import { RootReducer, type RootReducerErrorHandler } from './root-reducer.js'
import type { State } from './state.js'
import { addProvider, setStoreProvider } from './store-provider.js'
import type { Unchecked } from './unchecked.js'

/** The core calls the constructor for `createObservableStore`, and the enhancer is all that it hands on unchanged. */
const rootReducersByEnhancer = new WeakMap<object, RootReducer>()

/** The core's store, with TypeDux's reducers and its handling of their errors. Make it with `createObservableStore`. */
export class ObservableStore<S = Unchecked> extends CoreStore<Unchecked, Unchecked, Unchecked, Store<S>> {
  declare readonly getState: () => S
  readonly #rootReducer: RootReducer

  constructor(options: Omit<StoreOptions<Unchecked, Unchecked, Unchecked>, 'host' | 'at'> = {}) {
    if (Array.isArray(options)) {
      throw mistake('bad-argument', 'store', options, 'reducerList')
    }
    const rootReducer = rootReducersByEnhancer.get(options.enhancer!) ?? new RootReducer(sortReducers([]))
    // Nothing is frozen in TypeDux, so its applications may well change their state in place.
    super({ freeze: false, ...options, enhancer: rootReducer.around(options.enhancer) })
    this.#rootReducer = rootReducer
    this.getReduxStore = this.getReduxStore.bind(this)
    this.replaceReducers = this.replaceReducers.bind(this)
    addProvider(this, () => this.makeDefault())
  }

  /**
   * Makes a store, and sets it as the one that factories use.
   * @param reducers Leaf reducers, states with their key in `type`, functions of the whole root, and factories.
   * @param rootClass Gives the root its type. As in TypeDux, it is never constructed.
   * @param state Preloaded state, by key.
   */
  static override createObservableStore<S = Unchecked>(
    reducers: readonly ListedReducer[] = [],
    enhancer?: StoreEnhancer | ((...args: never[]) => unknown) | null,
    rootClass?: (new () => S) | null,
    state?: object | null,
  ): ObservableStore<S> {
    if (rootClass && !isFunction(rootClass)) {
      throw mistake('bad-argument', 'createObservableStore', rootClass, 'rootClass')
    }
    if (enhancer && !isFunction(enhancer)) {
      throw mistake('bad-argument', 'createObservableStore', enhancer, 'enhancer')
    }
    const list = sortReducers(reducers)
    const carrier: StoreEnhancer = (createStore) => (enhancer ? (enhancer as StoreEnhancer)(createStore) : createStore)
    const rootReducer = new RootReducer(list)
    rootReducersByEnhancer.set(carrier, rootReducer)
    // The core only makes their states. Running them is left to the root reducer here, which can replace them.
    const owners = [...list.ofLeaves].map(([key, reducer]) => ({
      leaf: () => key,
      defaultState: (saved?: unknown) => rootReducer.stateFrom(saved, key, reducer),
    }))
    const store = super.createObservableStore([...owners, ...list.factories], carrier, state ?? { type: 'ROOT' })
    setStoreProvider(store)
    return store as ObservableStore<S>
  }

  /** Leaf reducers that only give leaves their initial state: each state, or `{ type: key }` for each key. */
  static makeSimpleReducers(...statesOrKeys: (string | State<string>)[]): ILeafReducer[] {
    return statesOrKeys.map(simpleReducer)
  }

  /** Set its `onError` to get the errors of reducers, which otherwise go to `console.error`. */
  get rootReducer(): { onError?: RootReducerErrorHandler | undefined } {
    return this.#rootReducer
  }

  /** The Redux store underneath. */
  getReduxStore(): Store<S> {
    return this.redux
  }

  /** Puts these in the place of the reducers that it has. All state is kept, and a new leaf gets its default. */
  replaceReducers(...reducers: (ILeafReducer<Unchecked, Unchecked> | ((root: S, message: Unchecked) => S))[]): void {
    const list = sortReducers(reducers)
    if (list.factories.length > 0) {
      throw mistake('bad-reducer', 'replaceReducers', undefined, 'replacedFactory')
    }
    const added = [...list.ofLeaves].filter(([key]) => this.get([key]) === undefined)
    const states = Object.fromEntries(added.map(([key, reducer]) => [key, defaultStateOf(reducer)]))
    this.#rootReducer.list = list
    if (added.length > 0) this.load(states)
  }

  /** Removes a leaf with its state and its leaf reducer, and cancels its thunks. */
  override unmount(key: string): void {
    if (this.initial(key) !== undefined) this.#rootReducer.list.ofLeaves.delete(key)
    super.unmount(key)
  }
}
