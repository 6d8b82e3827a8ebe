import { Cancellation, isAbort } from './cancellation.js'
import { LONGEST_DELAY } from './rules.js'

/** How long a piece of work may take, and how often it is tried. */
export interface AttemptOptions {
  /** Milliseconds for each attempt, after which it is aborted with a `TimeoutError`. */
  timeout?: number
  /** Further attempts after a failure or a timeout. */
  retries?: number
  /** Milliseconds before a retry, or a function of the number of the attempt that failed, counted from 1. */
  retryDelay?: number | ((attempt: number) => number)
}

/**
 * Starts `attempt` at once, and again after each failure while retries are left. Each attempt gets a cancellation of
 * its own, which is aborted when `outer` is, when it times out, and when a retry takes its place.
 */
export async function runAttempts<T>(
  attempt: (cancellation: Cancellation) => T | PromiseLike<T>,
  {
    timeout,
    retries = 0,
    retryDelay = 0,
    retryIf,
  }: AttemptOptions & { retryIf?(error: unknown, attempt: number): boolean },
  outer: Cancellation,
  timeoutError: () => Error,
): Promise<T> {
  for (let count = 1; ; count++) {
    if (outer.aborted) throw outer.reason
    const cancellation = new Cancellation()
    const timer = timeout === undefined ? undefined : setTimeout(() => cancellation.abort(timeoutError()), timeout)
    const unlink = outer.onAbort((reason) => {
      clearTimeout(timer)
      cancellation.abort(reason)
    })
    let failure: unknown
    try {
      return await cancellation.race(attempt(cancellation))
    } catch (error) {
      if (outer.aborted || count > retries || isAbort(error)) throw error
      if (retryIf && !ask('retryIf', () => retryIf(error, count), error)) throw error
      cancellation.abort((failure = error))
    } finally {
      clearTimeout(timer)
      unlink()
    }
    const delay = delayAfter(retryDelay, count, failure)
    if (delay > 0) await pause(delay, outer)
  }
}

/** The milliseconds to wait after the attempt of that number has failed. */
export function delayAfter(
  retryDelay: Required<AttemptOptions>['retryDelay'],
  count: number,
  failure: unknown,
): number {
  const delay = typeof retryDelay === 'function' ? ask('retryDelay', () => retryDelay(count), failure) : retryDelay
  return Math.min(delay, LONGEST_DELAY)
}

/** Calls an option. If that throws, the failure that it was asked about is not lost. */
function ask<T>(option: string, call: () => T, failure: unknown): T {
  try {
    return call()
  } catch (error) {
    throw new AggregateError([failure, error], `An attempt failed, and then ${option} threw`)
  }
}

/** Resolves after the delay, or as soon as the cancellation is aborted. */
function pause(delay: number, cancellation: Cancellation): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => {
      stopListening()
      resolve()
    }, delay)
    const stopListening = cancellation.onAbort(() => {
      clearTimeout(timer)
      resolve()
    })
  })
}
