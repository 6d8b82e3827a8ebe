import { checkOptions, isFunction } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import { Thunk, type ThunkOptions } from '../tasks/thunk.js'
import { attemptRules, paceRules } from '../timing/rules.js'
import type { FactoryOf } from './action-factory.js'
import { createDecorator, type PublicInstanceMember, requireParentheses } from './metadata.js'

/** What `ActionThunk()` returns: a standard decorator, and one for `experimentalDecorators`. */
export interface ThunkDecorator<KeyArgs extends unknown[] = []> {
  <Factory extends FactoryOf, Args extends unknown[]>(
    method: ((...args: Args) => Promise<unknown>) & Keyable<Args, KeyArgs>,
    context: ClassMethodDecoratorContext<Factory> & PublicInstanceMember,
  ): void
  <Method extends (...args: never) => Promise<unknown>>(
    prototype: FactoryOf,
    name: string,
    descriptor: TypedPropertyDescriptor<Method> & Keyable<Parameters<Method>, KeyArgs>,
  ): void
}

/** Rules out a method whose arguments the `key` function does not accept. */
type Keyable<Args extends unknown[], KeyArgs extends unknown[]> = [KeyArgs] extends [[]]
  ? unknown
  : ((...args: KeyArgs) => void) extends (...args: Args) => void
    ? unknown
    : { 'the key function must accept the arguments of the method': Args }

/** Makes an `async` method a thunk: a call returns a promise of its result, and the store tracks and can cancel it. */
export function ActionThunk<KeyArgs extends unknown[] = []>(options?: ThunkOptions<KeyArgs>): ThunkDecorator<KeyArgs>
export function ActionThunk(...args: unknown[]): unknown {
  requireParentheses(args)
  const [given = {}] = args as [ThunkOptions<unknown[]>?]
  checkOptions('thunk', given, {
    ...attemptRules,
    ...paceRules(given),
    concurrency: (value) => ['parallel', 'latest', 'queue', 'share'].includes(value as string),
    key: isFunction,
  })
  const options = { ...given }

  return createDecorator({
    kind: 'thunk',
    attach({ factory, leaf: { store }, type, body }) {
      const thunk = new Thunk(type, store, options, (callArgs) => body.apply(factory, callArgs))
      return {
        thunk,
        call(callArgs) {
          if (store.commit.active) throw store.commit.fail(mistake('inside-commit', type))
          return thunk.call(callArgs)
        },
      }
    },
  })
}
