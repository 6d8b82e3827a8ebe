import type { FactoryOf } from '../../actions/action-factory.js'
import type { FactoryMember } from '../../actions/decorator-types.js'
import { createDecorator, requireParentheses } from '../../actions/metadata.js'
import { withoutDrafts } from '../../actions/open-drafts.js'
import { checkOptions } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import { portOfLeaf } from '../../store/port.js'
import type { AttemptOptions } from '../../timing/attempts.js'
import { attemptRules } from '../../timing/rules.js'
import type { AnyFunction } from '../../values/value-types.js'
import { MutationThunk } from './mutation.js'
import { runtimeOf } from './outbox.js'

/** The options of `@ActionMutation()`. By default an attempt may take 30 seconds, and the delay doubles from 1 second to 30. */
export interface MutationOptions<Optimistic extends string = string, Result extends string = string> extends Pick<
  AttemptOptions,
  'timeout' | 'retryDelay'
> {
  /** An action of the same factory. It is given the mutation's arguments, and its effect is shown while the mutation waits. */
  optimistic?: Optimistic
  /** An action of the same factory. It is given what the method returned, and takes the place of the optimistic effect. */
  result?: Result
}

/** Rules out a name that is no action of the factory, or one that does not take those arguments. */
type Accepts<Factory, Name extends string, Args extends unknown[]> = [Name] extends [never]
  ? unknown
  : Factory extends Record<Name, (...args: Args) => void | undefined | AnyFunction>
    ? unknown
    : Record<`"${Name}" must be an action that takes these arguments`, Args>

/** What `ActionMutation()` returns. */
export interface MutationDecorator<Optimistic extends string = never, Result extends string = never> {
  <Factory extends FactoryOf, Args extends unknown[], Value>(
    method: (...args: Args) => Promise<Value>,
    context: FactoryMember<'method', Factory> &
      NoInfer<Accepts<Factory, Optimistic, Args> & Accepts<Factory, Result, [Value]>>,
  ): void
  <Factory extends FactoryOf, Args extends unknown[], Value>(
    prototype: Factory,
    name: string,
    descriptor: { value?: (...args: Args) => Promise<Value> } & NoInfer<
      Accepts<Factory, Optimistic, Args> & Accepts<Factory, Result, [Value]>
    >,
  ): void
}

const isName = (value: unknown): boolean => typeof value === 'string' && value !== ''

/** Up to a fifth is taken off at random, so that clients which lost a server together do not all return together. */
const backOff = (attempt: number): number => Math.min(1000 * 2 ** (attempt - 1), 30_000) * (1 - Math.random() / 5)

/** Makes an `async` method a mutation: a thunk that waits in the `Outbox`, through reloads, until the server has taken it. */
export function ActionMutation<Optimistic extends string = never, Result extends string = never>(
  options?: MutationOptions<Optimistic, Result>,
): MutationDecorator<NoInfer<Optimistic>, NoInfer<Result>>
export function ActionMutation(...args: unknown[]): unknown {
  requireParentheses(args)
  const [options = {}] = args as [MutationOptions?]
  const rules = {
    optimistic: isName,
    result: isName,
    timeout: attemptRules.timeout!,
    retryDelay: attemptRules.retryDelay!,
  }
  checkOptions('mutation', options, rules)
  const { optimistic, result, timeout = 30_000, retryDelay = backOff } = options

  return createDecorator({
    kind: 'thunk',
    attach({ factory, leaf, type, body }) {
      const { store } = leaf
      const port = portOfLeaf(leaf)
      const thunk = new MutationThunk(type, store, {}, (callArgs) => {
        for (const [option, name] of Object.entries({ optimistic, result })) {
          if (name && !leaf.members.get(name)?.run) throw mistake('bad-option', `${type}: ${option}`, name)
        }
        const runtime = runtimeOf(port)
        if (!runtime) throw mistake('no-outbox', type)
        return runtime.enqueue(type, callArgs)
      })
      thunk.mutation = {
        optimistic: optimistic && `${leaf.key}.${optimistic}`,
        result: result && `${leaf.key}.${result}`,
        timeout,
        retryDelay,
        store,
        send: (callArgs) => body.apply(factory, callArgs),
      }
      return {
        thunk,
        call(callArgs) {
          store.requireIdle(type)
          return thunk.call(withoutDrafts(callArgs))
        },
      }
    },
  })
}
