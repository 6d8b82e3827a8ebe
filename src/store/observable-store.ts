import type { Middleware, MiddlewareAPI, Observable, Reducer, Store, StoreEnhancer } from 'redux'
import { methodOf } from '../actions/binding.js'
import { readTracked } from '../derived/reads.js'
import { checkOptions, isFunction, isObject } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import { createSelection, observableKey, type Selection } from '../observers/observable.js'
import type { Listener, ObserveOptions } from '../observers/observer.js'
import { type ANY, readPath } from '../observers/path.js'
import type { Path, ValueAt } from '../observers/path-types.js'
import type { ThunkStatus } from '../tasks/status.js'
import type { Thunk } from '../tasks/thunk.js'
import { hideFromVue } from '../values/foreign.js'
import { isPlain } from '../values/kind.js'
import type { AnyFunction } from '../values/value-types.js'
import { type ClassicReducer, makeDefault, mountClassic } from './classic.js'
import type { Commit, Root } from './commit.js'
import type { ReduxOptions } from './connect.js'
import { registerCore } from './core-of.js'
import { cancelThunks, mountFactory, mountReducer, reset, unmount } from './mounting.js'
import { type LoadOptions, storeActions } from './store-actions.js'
import { StoreCore } from './store-core.js'
import type {
  DispatchWith,
  Mountable,
  Mounted,
  OutsideState,
  PlainReducer,
  RootOf,
  StoreOptions,
  WithLeaf,
} from './store-types.js'

/** A store whose leaves are not known to the compiler: that of the classic form, and what add-ons accept. */
// oxlint-disable-next-line no-explicit-any -- only `any` lets every store, and every path, through
export type AnyStore = ObservableStore<any, any, any, any>

/** `NoInfer<T>`, except that it leaves no trace in what an editor shows. */
export type Known<T> = [T] extends [infer Same extends T] ? Same : never

/** The root state of a store. */
export type RootIn<Store extends AnyStore> = ReturnType<Store['getState']>

type ThunkMethod = (...args: never[]) => Promise<unknown>

const isFunctions = (value: unknown): boolean => Array.isArray(value) && value.every(isFunction)

const isBoolean = (value: unknown): boolean => typeof value === 'boolean'

const optionRules = {
  leaves: isObject,
  reducers: isObject,
  state: (value: unknown) => value === null || isPlain(value),
  middleware: isFunctions,
  enhancer: isFunction,
  host: isFunction,
  at: (value: unknown) => typeof value === 'string',
  onError: isFunction,
  atomic: isFunctions,
  freeze: isBoolean,
  devtools: (value: unknown) => isBoolean(value) || isObject(value),
}

/** The option by which `createObservableStore` hands its list to the constructor, through any subclass. */
const CLASSIC = Symbol()

/** A Redux store that is built from leaves, and tells observers of a key path when the value there changes. */
export class ObservableStore<
  Leaves extends Record<string, Mountable> = {},
  Reducers extends Record<string, PlainReducer> = {},
  const Middlewares = unknown,
  Host = unknown,
> {
  /** The factory instances, by key. */
  readonly actions: { readonly [K in keyof Leaves]: Mounted<Leaves[K]> }
  /** The Redux store underneath: the host, if there is one. */
  readonly redux: unknown extends Host ? Store<RootOf<Leaves, Reducers>> : Host
  /** The pure root reducer. */
  readonly reducer: Reducer<RootOf<Leaves, Reducers>>
  /** Dispatches an action through Redux. */
  readonly dispatch: DispatchWith<Middlewares>
  /** The root state. It is the same object until something changes. */
  readonly getState: () => RootOf<Leaves, Reducers>
  /** Calls the listener after every dispatch, as Redux does. Returns its remover. */
  readonly subscribe: (listener: () => void) => () => void
  declare readonly [Symbol.observable]: () => Observable<RootOf<Leaves, Reducers>>
  readonly #core: StoreCore

  constructor(options: StoreOptions<Leaves, Reducers, Middlewares, Host> = {}) {
    checkOptions('store', options, optionRules)
    const core = (this.#core = new StoreCore(options))
    registerCore(this, core)
    for (const [key, factory] of Object.entries(options.leaves ?? {})) mountFactory(core, key, factory)
    for (const [key, reducer] of Object.entries(options.reducers ?? {})) mountReducer(core, key, reducer)
    const classic = (options as { [CLASSIC]?: readonly unknown[] })[CLASSIC]
    const preloaded = (options.state ?? undefined) as Root | undefined
    const state = classic ? mountClassic(core, classic, preloaded) : preloaded
    const { redux } = core.connect({ ...(options as ReduxOptions), state })

    // The parts work on unknown state. These casts are where the types inferred from the options are put on.
    this.actions = core.table.actions as never
    this.redux = redux as never
    this.reducer = (root, action) => core.rootReducer.reduce(root as Root | undefined, action).next as never
    this.dispatch = core.dispatch as never
    this.getState = core.clock.getState as never
    this.subscribe = (listener) => redux.subscribe(listener)
    Object.assign(this, { [observableKey()]: () => this.select() })
    for (const name of Object.getOwnPropertyNames(ObservableStore.prototype)) {
      if (name !== 'constructor') Reflect.set(this, name, (Reflect.get(this, name) as () => unknown).bind(this))
    }
  }

  /**
   * The classic form: makes a store and sets it as the default one, in which factories mount themselves when used.
   * @param reducers Factories and leaf reducers to mount at once.
   */
  static createObservableStore(
    reducers: readonly ClassicReducer[] = [],
    enhancer?: StoreEnhancer | AnyFunction | null,
    state?: object | null,
  ): AnyStore {
    if (!Array.isArray(reducers)) throw mistake('bad-argument', 'createObservableStore', reducers)
    // In this form the enhancer is what brings DevTools, and they refuse to be applied twice.
    const options = { enhancer: enhancer ?? undefined, state, devtools: false, [CLASSIC]: reducers }
    const store = new (this ?? ObservableStore)(options as StoreOptions<{}, {}>)
    store.makeDefault()
    return store
  }

  /** The value at a path, now or in the given root. */
  get<const P extends string | readonly unknown[]>(
    path: Path<RootOf<Leaves, Reducers>, P>,
    state?: RootOf<Leaves, Reducers>,
  ): ValueAt<RootOf<Leaves, Reducers>, P>
  get(path: unknown, state?: unknown): unknown {
    return state === undefined ? this.#core.clock.get(path) : readPath(state, path, 'get')
  }

  /** The initial (not the preloaded) state of a leaf or reducer, or `undefined` where the store has none. */
  initial<K extends keyof RootOf<Leaves, Reducers> & string>(key: K): RootOf<Leaves, Reducers>[K]
  initial(key: string): unknown {
    return this.#core.table.leaves.get(key)?.initial
  }

  // Paths and selectors share a signature here and in `select`, since editors complete a path in a first overload only.
  /** Calls the listener whenever the value at a path, or a selector's result, changes. Returns a function that stops it. */
  observe<
    const P extends string | readonly unknown[] = never,
    T = ValueAt<RootOf<Leaves, Reducers>, P>,
    Immediate extends boolean = false,
  >(
    target: Path<RootOf<Leaves, Reducers>, P, typeof ANY> | ((state: RootOf<Leaves, Reducers>) => T),
    listener: Listener<Known<T>, NoInfer<Immediate>>,
    options?: ObserveOptions<Known<T>, Immediate>,
  ): () => void
  observe(target: unknown, listener: Listener<never>, options?: ObserveOptions<never>): () => void {
    this.#core.catchUp()
    return this.#core.observers.add(target, listener as Listener<unknown>, options as ObserveOptions<unknown>)
  }

  /** An interop Observable of the root: the present state, then each change. */
  select(): Selection<RootOf<Leaves, Reducers>>
  /** An interop Observable of the value at a path, or of a selector's result: the present value, then each change. */
  select<const P extends string | readonly unknown[] = never, T = ValueAt<RootOf<Leaves, Reducers>, P>>(
    target: Path<RootOf<Leaves, Reducers>, P, typeof ANY> | ((state: RootOf<Leaves, Reducers>) => T),
  ): Selection<Known<T>>
  select(target: unknown = []): Selection<unknown> {
    return createSelection((listener) => this.observe(target as () => unknown, listener, { immediate: true }))
  }

  /** Calls the listener for each commit, at once and before its observers. It may not dispatch. Returns its remover. */
  onCommit(listener: (commit: Commit<RootOf<Leaves, Reducers>>) => void): () => void {
    if (!isFunction(listener)) throw mistake('bad-argument', 'onCommit', listener)
    this.#core.catchUp()
    return this.#core.commits.listen(({ action, previous, next, step, origin }) =>
      listener({ action, previous, next, step, origin } as Commit<never>),
    )
  }

  /** Runs the function, and calls observers once at its end for all that it dispatched. Returns what it returns. */
  batch<T>(work: () => T): T {
    if (!isFunction(work)) throw mistake('bad-argument', 'batch', work)
    return this.#core.batch(work)
  }

  /** How the runs of a thunk stand, or those for one of its keys, or those of all thunks. */
  status(method?: ThunkMethod, key?: string | number): ThunkStatus {
    const { clock, runs } = this.#core
    return readTracked(clock, () => (method === undefined ? runs.status : this.#thunkOf(method, 'status').status(key)))
  }

  /** Cancels the runs of a thunk, or those for one of its keys, or those of all thunks. */
  cancel(method?: ThunkMethod, key?: string | number): void {
    const core = this.#core
    core.requireIdle('cancel')
    core.batch(() => {
      if (method === undefined) core.table.leaves.forEach(cancelThunks)
      else this.#thunkOf(method, 'cancel').cancel(key)
    })
  }

  /** Resolves once no thunk is pending, including those started meanwhile. Never rejects. */
  settled(): Promise<void> {
    return this.#core.runs.settled()
  }

  /** Adds a leaf, or replaces its factory, keeping any state at that key. Returns this store with a wider type. */
  mount<K extends string, Factory extends Mountable>(
    key: K,
    factory: Factory,
  ): ObservableStore<WithLeaf<Leaves, K, Factory>, Reducers, Middlewares, Host>
  mount(key: string, factory: unknown): unknown {
    this.#core.requireIdle('mount')
    mountFactory(this.#core, key, factory)
    return this
  }

  /** Removes a leaf and its state, and cancels its thunks. */
  unmount(key: keyof RootOf<Leaves, Reducers> & string): void {
    this.#core.requireIdle('unmount')
    unmount(this.#core, key)
  }

  /** Replaces the states at those keys, in one commit. */
  load(states: OutsideState<RootOf<Leaves, Reducers>>, options: LoadOptions = {}): void {
    this.#core.requireIdle('load')
    if (!isPlain(states)) throw mistake('bad-argument', 'load', states)
    // Released programs may hand it to forEach, which passes an index.
    if (typeof options !== 'number') checkOptions('load', options, { external: isBoolean })
    this.#core.dispatch(storeActions.load(states as Root, options))
  }

  /** Puts those keys, or with none everything, back to the initial state, and cancels their thunks. */
  reset(...keys: (keyof RootOf<Leaves, Reducers> & string)[]): void {
    this.#core.requireIdle('reset')
    reset(this.#core, keys)
  }

  /** Adds Redux middleware to the running store, after that of the `middleware` option. Returns its remover. */
  addMiddleware(middleware: Middleware<{}, RootOf<Leaves, Reducers>>): () => void {
    if (!isFunction(middleware)) throw mistake('bad-argument', 'addMiddleware', middleware)
    const { added, dispatch, getState } = this.#core
    return added.add(middleware as Middleware, { dispatch, getState } as MiddlewareAPI)
  }

  /** Throws, because the store builds its own root reducer. Use `mount`. */
  replaceReducer(_reducer: unknown): never {
    throw mistake('no-replace-reducer', 'replaceReducer')
  }

  /** Makes this the default store of the classic form. */
  protected makeDefault(): void {
    makeDefault(this.#core)
  }

  #thunkOf(method: unknown, subject: string): Thunk {
    const found = methodOf(method)
    const thunk = found?.binding.requireLeaf(found.name).members.get(found.name)?.thunk
    if (thunk?.store !== this.#core) throw mistake('not-a-thunk', subject, found?.body ?? method)
    return thunk
  }
}

hideFromVue(ObservableStore)
