import type { Dispatch, Middleware, Reducer, Store, StoreEnhancer } from 'redux'
import type { FactoryOf } from '../actions/action-factory.js'
import type { ErrorHandler } from '../errors/report.js'
import type { Class } from '../values/kind.js'
import type { AnyFunction, DataOf, ImmutableShape } from '../values/value-types.js'

/** What can be mounted: a factory class that takes no arguments, or an instance. */
export type Mountable = FactoryOf | (new () => FactoryOf)

/** A Redux reducer. As a method's type it admits one that names its actions, and types the action of an inline one. */
export type PlainReducer = {
  reduce(state: never, action: { type: string; payload?: unknown; meta?: unknown; error?: unknown }): unknown
}['reduce']

/** The instance that mounting a factory gives. */
export type Mounted<Factory> = 0 extends 1 & Factory
  ? Factory
  : Factory extends new () => infer Instance
    ? Instance
    : Factory

export type LeafState<Factory> = Factory extends FactoryOf<infer S> | Class<FactoryOf<infer S>> ? S : never

type ReducerState<PlainReducer> = PlainReducer extends (...args: never) => infer State ? State : never

/** `T[K]`, without the test against `keyof T` whose cost follows the number of keys. */
type Member<T, K extends PropertyKey> = T extends { [Key in K]: infer Value } ? Value : never

/** The root state of a store with these leaves and reducers. */
export type RootOf<Leaves, Reducers = {}> = 0 extends 1 & Leaves
  ? Leaves
  : Reducers extends unknown
    ? {
        [K in keyof Leaves | keyof Reducers]: K extends keyof Reducers
          ? ReducerState<Reducers[K]>
          : LeafState<Member<Leaves, K>>
      }
    : never

/** The leaves after a `mount`. A key that might be any key adds nothing, rather than hide the rest. */
export type WithLeaf<Leaves, Key extends string, Factory> = 0 extends 1 & Leaves
  ? Leaves
  : string extends Key
    ? Leaves
    : { [K in keyof Leaves | Key]: K extends Key ? Factory : Leaves[K & keyof Leaves] }

/** A value inside a class instance or an Immutable value, or the JSON that it can be revived from. */
type Revivable<S> = S extends Date
  ? S | string
  : S extends readonly unknown[]
    ? S
    : S extends object
      ? S | JsonOf<S>
      : S

type FieldsOf<S> = { [K in keyof S]?: Revivable<S[K]> }

// The items of a collection are not revived, since the initial state has no model for them.
type JsonOf<S> = S extends { keys(): Iterator<infer K>; values(): Iterator<infer V> }
  ? S extends { push: AnyFunction } | { add: AnyFunction }
    ? readonly V[]
    : S extends { toJSON(): infer Fields }
      ? string extends keyof Fields
        ? { readonly [Key in K & PropertyKey]?: V }
        : FieldsOf<Fields>
      : { readonly [Key in K & PropertyKey]?: V }
  : S extends ImmutableShape & { toObject(): infer Fields }
    ? FieldsOf<Pick<S, keyof Fields & keyof S>>
    : FieldsOf<DataOf<S>>

/** A leaf's state or, where that is of a class with methods, the JSON that it can be revived from. */
type Outside<S> = S extends readonly unknown[] ? S : keyof S extends keyof DataOf<S> ? S : Revivable<S>

/** State from outside, by key: for the `state` option and `load`. */
export type OutsideState<State> = 0 extends 1 & State ? State : { readonly [K in keyof State]?: Outside<State[K]> }

/** Redux's `dispatch`, with what the middleware adds to it. */
export type DispatchWith<Middlewares> = Middlewares extends readonly [infer First, ...infer Rest]
  ? Added<First> & DispatchWith<Rest>
  : Dispatch

type Added<M> =
  M extends Middleware<infer Extension, never, never> ? ({} extends Extension ? unknown : Extension) : unknown

/** The options of `new ObservableStore()`. */
export interface StoreOptions<
  Leaves = Record<string, Mountable>,
  Reducers = Record<string, PlainReducer>,
  Middlewares = unknown,
  Host = unknown,
> {
  /** A factory class or instance for each key. The type of the root state is inferred from it. */
  leaves?: Leaves
  /** Plain Redux reducers for further keys. */
  reducers?: Reducers & Record<string, PlainReducer>
  /** Preloaded state, by key. */
  state?: NoInfer<OutsideState<RootOf<Leaves, Reducers>>> | null | undefined
  /** Redux middleware, outermost first. */
  middleware?: Middlewares & readonly Middleware<{}, NoInfer<RootOf<Leaves, Reducers>>>[]
  /** A Redux store enhancer. */
  enhancer?: StoreEnhancer
  /** Lives inside another store: installs the reducer there, and the middleware if it can, and returns that store. */
  host?: (reducer: Reducer<RootOf<Leaves, Reducers>>, middleware: Middleware<{}, unknown>) => Host & Store<unknown>
  /** The key of the reducer in the host. */
  at?: string
  /** Gets the errors of observers and thunks. */
  onError?: ErrorHandler
  /** Classes whose instances are never drafted or frozen, such as a date library's. */
  atomic?: readonly Class[]
  /** Whether to freeze the state deeply. The default is to do so in development. */
  freeze?: boolean
  /** `false`, or the Redux DevTools extension's options. The default connects in development. */
  devtools?: boolean | object
}
