import type { FactoryOf } from '../actions/action-factory.js'
import { isAsync } from '../actions/action-method.js'
import { bindingOf } from '../actions/binding.js'
import { isFunction } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import { coreOf } from '../store/core-of.js'
import type { AnyStore } from '../store/observable-store.js'
import type { StoreCore } from '../store/store-core.js'
import { isMarkedHandled, markHandled } from '../timing/cancellation.js'
import { Ledger } from './ledger.js'

const ledgers = /* @__PURE__ */ new WeakMap<StoreCore, Ledger>()

/**
 * Runs `change` now, as one batch, and then `request`, whose promise it gives. If that rejects, the actions of `change`
 * are withdrawn first: the state becomes what it would be had they never been dispatched.
 * @param owner A mounted factory, or a store.
 */
export function optimistic<T>(
  owner: FactoryOf | AnyStore,
  change: () => void,
  request: () => T | PromiseLike<T>,
): Promise<T> {
  // The store of every leaf is a core.
  const core = coreOf(owner) ?? (bindingOf(owner)?.requireLeaf('optimistic').store as StoreCore | undefined)
  if (!core) throw mistake('bad-argument', 'optimistic: owner', owner)
  if (!isFunction(change)) throw mistake('bad-argument', 'optimistic: change', change)
  if (!isFunction(request)) throw mistake('bad-argument', 'optimistic: request', request)
  if (isAsync(change)) throw mistake('async-change', 'optimistic')
  core.requireIdle('optimistic')

  const ledger = ledgers.get(core) ?? ledgers.set(core, new Ledger(core)).get(core)!
  const open = ledger.open(() => {
    const result: unknown = change()
    if (!(result instanceof Promise)) return
    markHandled(result)
    throw mistake('async-change', 'optimistic')
  })

  const requested = attempt(request)
  const settled = requested.then(
    (result) => {
      ledger.close(open)
      return result
    },
    (error: unknown) => {
      ledger.withdraw(open)
      // A thunk that was cancelled, or whose failure went to `onError`, may be ignored. So may this promise then.
      if (isMarkedHandled(requested)) markHandled(settled)
      throw error
    },
  )
  return settled
}

/** The request's own promise, if it has one. */
function attempt<T>(request: () => T | PromiseLike<T>): Promise<T> {
  try {
    return Promise.resolve(request())
  } catch (error) {
    return Promise.reject(error)
  }
}
