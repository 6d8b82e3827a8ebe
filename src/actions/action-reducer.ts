import { mistake } from '../errors/mistake.js'
import type { DataOf, Primitive, Sealed } from '../values/value-types.js'
import type { FactoryOf, StateIn } from './action-factory.js'
import { type ActionOptions, type ActionSource, type ArgumentsFor, createActionDecorator } from './action-method.js'
import type { PublicInstanceMember, Site } from './metadata.js'

/** What spreading a class instance leaves of it. The store gives such a result its class back. */
type Spread<S> = unknown extends S
  ? S
  : S extends Primitive | Sealed | Iterable<unknown>
    ? never
    : keyof S extends keyof DataOf<S>
      ? never
      : DataOf<S>

type Updater<S> = (state: S) => Readonly<S> | Spread<S>

/** What `ActionReducer()` returns: a standard decorator, and one for `experimentalDecorators`. */
export interface ReducerDecorator<Args extends unknown[] = never> {
  <Factory extends FactoryOf>(
    method: (...args: Args) => Updater<StateIn<Factory>>,
    context: ClassMethodDecoratorContext<Factory> & PublicInstanceMember,
  ): void
  <Factory extends FactoryOf, Method extends (...args: Args) => Updater<StateIn<Factory>>>(
    prototype: Factory,
    name: string,
    descriptor: TypedPropertyDescriptor<Method>,
  ): void
}

/** Makes a method an action. The method returns `(state) => nextState`, and must be pure. */
export function ActionReducer<const On extends ActionSource | readonly ActionSource[] = never>(
  options?: ActionOptions<On>,
): ReducerDecorator<ArgumentsFor<On>>
export function ActionReducer(...args: unknown[]): unknown {
  return createActionDecorator('reducer', args, runReducer)
}

function runReducer({ factory, leaf, type, body }: Site, args: unknown[]): void {
  leaf.running = 'reducer'
  const updater = body.apply(factory, args)
  if (typeof updater !== 'function') throw mistake('no-updater', type, updater)
  const state = leaf.read()
  leaf.running = 'updater'
  const next: unknown = updater(state)
  if (!Object.is(next, state)) leaf.write(next, type)
}
