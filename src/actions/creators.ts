import { mistake } from '../errors/mistake.js'
import type { AnyFunction } from '../values/value-types.js'
import { methodOf } from './binding.js'

declare const contained: unique symbol

/** Carries a type, and no value, to a place where a generic argument cannot go. */
export interface TypeContainer<T> {
  /** For the compiler only. */
  readonly [contained]: T
}

/** The type that a `TypeContainer` carries. */
export type ContainedTypeOf<Container> = Container extends TypeContainer<infer T> ? T : never

/** Gives a type as an argument: `defineAction('user/renamed', $type<{ name: string }>())`. */
export function $type<T>(): TypeContainer<T> {
  return {} as TypeContainer<T>
}

/** Builds actions of one type, without dispatching them. */
export interface Creator<Type extends string, Args extends unknown[], Payload> {
  (...args: Args): { type: Type; payload: Payload }
  readonly type: Type
  /** Whether a value is an action of this type. */
  readonly match: (action: unknown) => action is { type: Type; payload: Payload }
  toString(): Type
}

export function createCreator<Type extends string, Args extends unknown[], Payload>(
  type: Type,
  toPayload: (...args: Args) => Payload,
): Creator<Type, Args, Payload> {
  return Object.assign((...args: Args) => ({ type, payload: toPayload(...args) }), {
    type,
    match: (action: unknown): action is { type: Type; payload: Payload } =>
      (action as { type?: unknown } | null | undefined)?.type === type,
    toString: () => type,
  })
}

/** Makes the creator of an action that belongs to no leaf, for leaves to listen to with `on`. */
export function defineAction<Type extends string>(type: Type): Creator<Type, [], undefined>
export function defineAction<Type extends string, Payload>(
  type: Type,
  payload: TypeContainer<Payload>,
): Creator<Type, [payload: Payload], Payload>
export function defineAction(type: string): Creator<string, [payload?: unknown], unknown> {
  if (typeof type !== 'string' || !type) throw mistake('bad-argument', 'defineAction', type)
  return createCreator(type, (payload?: unknown) => payload)
}

/** The creator of a reducer or command of a mounted factory: for `connect`, sagas and tests. */
export function creatorOf<Args extends unknown[]>(
  method: (...args: Args) => void | AnyFunction,
): Creator<string, Args, Args> {
  const found = methodOf(method)
  const leaf = found?.binding.requireLeaf(found.name)
  if (!found || !leaf?.members.get(found.name)?.run) {
    throw mistake('not-an-action', found ? `${leaf!.key}.${found.name}` : 'creatorOf', method)
  }
  return createCreator(`${leaf.key}.${found.name}`, (...args: Args) => args)
}
