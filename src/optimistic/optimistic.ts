import type { FactoryOf } from '../actions/action-factory.js'
import { isAsync } from '../actions/action-method.js'
import { isFunction } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import { journalOf } from '../journal/journal.js'
import { type AnyStore, portOf } from '../store/port.js'
import { isMarkedHandled, markHandled } from '../timing/cancellation.js'
import { rollBack, rollBackSoon } from './rollbacks.js'

/**
 * Runs `change` now, as one batch, and then `request`, whose promise it gives. If that rejects, the actions of `change`
 * are rolled back first: the state becomes what it would be had they never been dispatched.
 * @param owner A mounted factory, or a store.
 */
export function optimistic<T>(
  owner: FactoryOf | AnyStore,
  change: () => void,
  request: () => T | PromiseLike<T>,
): Promise<T> {
  const port = portOf(owner, 'optimistic')
  if (!port) throw mistake('bad-argument', 'optimistic: owner', owner)
  if (!isFunction(change)) throw mistake('bad-argument', 'optimistic: change', change)
  if (!isFunction(request)) throw mistake('bad-argument', 'optimistic: request', request)
  if (isAsync(change)) throw mistake('async-change', 'optimistic')
  port.requireIdle('optimistic')

  const journal = journalOf(port)
  const open = { confirmedAt: Infinity }
  // A change that throws is rolled back within the batch, so that no observer sees it.
  port.batch(() => {
    try {
      journal.make(open, () => requireFinished(change()))
    } catch (error) {
      rollBack(port, new Set([open]))
      throw error
    }
  })

  const requested = attempt(request)
  const settled: Promise<T> = requested.then(
    (result) => {
      journal.confirm(open)
      return result
    },
    (error: unknown) => {
      const fail = (): never => {
        // A thunk that was cancelled, or whose failure went to `onError`, may be ignored. So may this promise then.
        if (isMarkedHandled(requested)) markHandled(settled)
        throw error
      }
      return rollBackSoon(port, open)?.then(fail) ?? fail()
    },
  )
  return settled
}

function requireFinished(result: unknown): void {
  if (!(result instanceof Promise)) return
  markHandled(result)
  throw mistake('async-change', 'optimistic')
}

/** The request's own promise, if it has one. */
function attempt<T>(request: () => T | PromiseLike<T>): Promise<T> {
  try {
    return Promise.resolve(request())
  } catch (error) {
    return Promise.reject(error)
  }
}
