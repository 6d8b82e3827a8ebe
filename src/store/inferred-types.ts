import type { UnknownAction } from 'redux'
import type { AnyFunction } from '../values/value-types.js'
import type { LeafState } from './store-types.js'

/** The root state of a store, or the state of a factory class or instance. */
export type StateOf<T> = T extends { getState(): infer State; subscribe: AnyFunction; dispatch: AnyFunction }
  ? State
  : LeafState<T>

type RunMeta<Args> = { id: number; args: Args }

type ThunkActions<Type extends string, Args, Result> =
  | { type: `${Type}/pending`; meta: RunMeta<Args> }
  | { type: `${Type}/fulfilled`; payload: Result; meta: RunMeta<Args> }
  | {
      type: `${Type}/rejected`
      payload: { name: string; message: string }
      error: true
      meta: RunMeta<Args> & { aborted: boolean }
    }

// Types cannot see decorators, so what a method returns has to tell its kind.
type MethodActions<Type extends string, Method> = Method extends (...args: infer Args) => infer Result
  ? [Result] extends [Promise<infer Value>]
    ? ThunkActions<Type, Args, Value>
    : [Result] extends [void | ((state: never) => unknown)]
      ? { type: Type; payload: Args }
      : never
  : never

type FactoryActions<Key extends string, Factory> = {
  [Name in keyof Factory & string]: MethodActions<`${Key}.${Name}`, Factory[Name]>
}[keyof Factory & string]

type Created<Creator> = Creator extends (...args: never[]) => infer Action ? Extract<Action, { type: string }> : never

/** The actions of a store's leaves, of a creator, or of an object of creators: a union discriminated by `type`. */
export type ActionOf<T> = T extends { getState: unknown; actions: infer Actions }
  ? string extends keyof Actions
    ? UnknownAction
    : { [Key in keyof Actions & string]: FactoryActions<Key, Actions[Key]> }[keyof Actions & string]
  : T extends (...args: never[]) => unknown
    ? Created<T>
    : Created<T[keyof T]>
