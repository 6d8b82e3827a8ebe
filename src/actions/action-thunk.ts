import { checkOptions, isFunction } from '../errors/check-options.js'
import { Thunk, type ThunkOptions } from '../tasks/thunk.js'
import { attemptRules, paceRules } from '../timing/rules.js'
import type { ThunkDecorator } from './decorator-types.js'
import { createDecorator, requireParentheses } from './metadata.js'
import { withoutDrafts } from './open-drafts.js'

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
    retryIf: isFunction,
  })
  const options = { ...given }

  return createDecorator({
    kind: 'thunk',
    attach({ factory, leaf: { store }, type, body }) {
      const thunk = new Thunk(type, store, options, (callArgs) => body.apply(factory, callArgs))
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
