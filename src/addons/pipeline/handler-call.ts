import { isFunction, isObject } from '../../errors/check-options.js'
import { timeoutError } from '../../errors/stop-errors.js'
import { type AttemptOptions, runAttempts } from '../../timing/attempts.js'
import { Cancellation, isAbort } from '../../timing/cancellation.js'

/** What the attempts of a handler need of their run. */
export interface CallSite {
  /** Names the handler in a timeout's message. */
  readonly subject: string
  /** Once aborted, the attempt under way is asked to stop, and is the last. */
  readonly stopped: Cancellation
  /** Once aborted, nobody waits for the attempt under way. */
  readonly ended: Cancellation
  /** Gets the failure of an attempt that nobody waits for any more. */
  readonly onLateFailure: (error: unknown) => void
}

interface Attempt {
  readonly asked: Cancellation
  readonly dropped: Cancellation
  failure?: { readonly error: unknown }
}

/** Whether an error only shows that the work obeyed a cancellation. */
export const obeys = (cancellation: Cancellation, error: unknown): boolean =>
  cancellation.aborted && (error === cancellation.reason || isAbort(error))

/**
 * Runs a handler's attempts. Each gets two cancellations: `asked` is aborted when it should stop, and `dropped` when
 * its outcome no longer counts. A handler that has finished is told of neither, so a response that it returned stays
 * readable.
 */
export async function callHandler(
  attempt: (asked: Cancellation, dropped: Cancellation) => unknown,
  options: AttemptOptions,
  { subject, stopped, ended, onLateFailure }: CallSite,
): Promise<unknown> {
  const attempts = new Cancellation()
  let current: Attempt | undefined
  // Between attempts, the reason of the dropped one is its failure, which then becomes the handler's.
  const forgoRetries = (): void => {
    if (stopped.aborted && current?.dropped.aborted) attempts.abort(current.dropped.reason)
  }
  const unlinkStop = stopped.onAbort((reason) => {
    current?.asked.abort(reason)
    forgoRetries()
  })
  const unlinkEnd = ended.onAbort((reason) => attempts.abort(reason))

  const start = (dropped: Cancellation): Promise<unknown> => {
    const asked = new Cancellation()
    const own: Attempt = (current = { asked, dropped })
    const unlinkDrop = dropped.onAbort((reason) => {
      asked.abort(reason)
      forgoRetries()
    })
    return new Promise((resolve) => {
      const result = attempt(asked, dropped)
      resolve(result)
      if (isObject(result) && isFunction(result.then)) return
      // The handler has finished. The next one may stop the run before this promise's callbacks are called.
      unlinkDrop()
      current = undefined
    }).catch((error: unknown) => {
      if (!dropped.aborted) own.failure = { error }
      else if (!obeys(asked, error)) onLateFailure(error)
      throw error
    })
  }

  try {
    return await runAttempts(start, options, attempts, () => timeoutError(subject, options.timeout))
  } catch (error) {
    // The end of the run can overtake a failure that is a few microtasks from being heard.
    throw attempts.aborted && current?.failure ? current.failure.error : error
  } finally {
    unlinkStop()
    unlinkEnd()
  }
}
