// What each decorator may be put on. Each has two signatures: a standard decorator's, and that of
// `experimentalDecorators`. They are checked for every action of an application, so they compare as little as they can.

import type { AnyFunction, DataOf, Primitive, Sealed } from '../values/value-types.js'
import type { FactoryOf, StateIn } from './action-factory.js'

/** The part of a standard decorator's context that tells an instance member of a factory, and not a `#private` one. */
export interface FactoryMember<Kind, Factory = FactoryOf> {
  readonly kind: Kind
  readonly static: false
  readonly private: false
  readonly access: { has(factory: Factory): boolean }
}

type Unspreadable = Primitive | Sealed | { [Symbol.iterator]: unknown }

/** What spreading a class instance leaves of it. The store gives such a result its class back. */
type Spread<S> = unknown extends S
  ? S
  : S extends Unspreadable
    ? never
    : [Extract<S[keyof S], AnyFunction>] extends [never]
      ? never
      : DataOf<S>

type Updater<S> = (state: S) => Readonly<S> | Spread<S>

type ReducerMethod<Args extends unknown[], Factory extends FactoryOf> = (...args: Args) => Updater<StateIn<Factory>>

/** What `ActionReducer()` returns. */
export interface ReducerDecorator<Args extends unknown[] = never> {
  <Factory extends FactoryOf>(
    method: NoInfer<ReducerMethod<Args, Factory>>,
    context: FactoryMember<'method', Factory>,
  ): void
  <Factory extends FactoryOf>(
    prototype: Factory,
    name: string,
    descriptor: { value?: NoInfer<ReducerMethod<Args, Factory>> },
  ): void
}

/** What `ActionCommand()` returns. */
export interface CommandDecorator<Args extends unknown[] = never> {
  // A bare `void` would accept any result, a promise too.
  (method: (...args: Args) => void | undefined, context: FactoryMember<'method'>): void
  (prototype: FactoryOf, name: string, descriptor: { value?: (...args: Args) => void | undefined }): void
}

/** Rules out a method whose arguments the `key` function does not accept. */
type Keyable<Args extends unknown[], KeyArgs extends unknown[]> = [KeyArgs] extends [[]]
  ? unknown
  : ((...args: KeyArgs) => void) extends (...args: Args) => void
    ? unknown
    : { 'the key function must accept the arguments of the method': Args }

/** What `ActionThunk()` returns. */
export interface ThunkDecorator<KeyArgs extends unknown[] = []> {
  <Args extends unknown[]>(
    method: ((...args: Args) => Promise<unknown>) & Keyable<Args, KeyArgs>,
    context: FactoryMember<'method'>,
  ): void
  <Args extends unknown[]>(
    prototype: FactoryOf,
    name: string,
    descriptor: { value?: (...args: Args) => Promise<unknown> } & Keyable<Args, KeyArgs>,
  ): void
}

/** What `Computed()` returns. `Value` is what its `equals` takes, and so what the getter or method must give. */
export interface ComputedDecorator<Value = unknown> {
  (
    member: unknown extends Value ? unknown : (...args: never) => Value,
    context: FactoryMember<'getter' | 'method'>,
  ): void
  (
    prototype: FactoryOf,
    name: string,
    descriptor: unknown extends Value ? object : { get?: () => Value } | { value?: (...args: never) => Value },
  ): void
}
