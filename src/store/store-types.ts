import type { Dispatch, Middleware, Reducer, Store, StoreEnhancer } from 'redux'
import type { FactoryOf, StateIn } from '../actions/action-factory.js'
import type { ErrorHandler } from '../errors/report.js'
import type { Class } from '../values/kind.js'

/** What can be mounted: a factory class that takes no arguments, or an instance. */
export type Mountable = FactoryOf | (new () => FactoryOf)

/** Factories by key. */
export type Leaves = Record<string, Mountable>

/** Plain Redux reducers by key. */
export type Reducers = Record<string, (state: never, action: never) => unknown>

/** The instance that mounting a factory gives. */
export type Mounted<Factory> = Factory extends new () => infer Instance ? Instance : Factory

export type LeafState<Factory> = Mounted<Factory> extends infer Instance extends FactoryOf ? StateIn<Instance> : never

/** The root state of a store with these leaves and reducers. That of the classic form, whose leaves are `any`, too. */
export type RootOf<L, R> = 0 extends 1 & L
  ? L
  : {
      [K in keyof L | keyof R]: K extends keyof L
        ? LeafState<L[K]>
        : R[K & keyof R] extends (...args: never[]) => infer State
          ? State
          : never
    }

type Method = (...args: never[]) => unknown

type FieldsOf<S> = { [K in keyof S as S[K] extends Method ? never : K]?: Json<S[K]> }

/** A value inside a class instance or an Immutable value, or the JSON that it can be revived from. */
type Json<S> = S extends Date ? S | string : S extends readonly unknown[] ? S : S extends object ? S | JsonOf<S> : S

type JsonOf<S> = S extends { readonly size: number; keys(): Iterator<infer K>; values(): Iterator<infer V> }
  ? S extends { push: unknown } | { add: unknown }
    ? readonly V[]
    : { readonly [Key in K & PropertyKey]?: Json<V> }
  : FieldsOf<S>

/** A leaf's state or, where that is of a class with methods, the JSON that it can be revived from. */
type Outside<S> = S extends readonly unknown[] ? S : [Extract<S[keyof S], Method>] extends [never] ? S : Json<S>

/** State from outside, by key: for the `state` option and `load`. */
export type OutsideState<State> = 0 extends 1 & State ? State : { readonly [K in keyof State]?: Outside<State[K]> }

/** Redux's `dispatch`, with what the middleware adds to it. */
export type DispatchWith<M> = M extends readonly [infer First, ...infer Rest]
  ? (First extends Middleware<infer Extension, never, never> ? Extension : unknown) & DispatchWith<Rest>
  : Dispatch

/** The options of `new ObservableStore()`. */
export interface StoreOptions<L = Leaves, R = Reducers, M = readonly Middleware[], Host = Store> {
  /** A factory class or instance for each key. The type of the root state is inferred from it. */
  leaves?: L
  /** Plain Redux reducers for further keys. */
  reducers?: R
  /** Preloaded state, by key. */
  state?: NoInfer<OutsideState<RootOf<L, R>>> | null
  /** Redux middleware, outermost first. */
  middleware?: M
  /** A Redux store enhancer. */
  enhancer?: StoreEnhancer
  /** Lives inside another store: installs the reducer there, and the middleware if it can, and returns that store. */
  host?: (reducer: Reducer<NoInfer<RootOf<L, R>>>, middleware: Middleware) => Host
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
