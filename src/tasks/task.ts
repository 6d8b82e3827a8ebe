import type { Dispatch } from 'redux'
import { mistake } from '../errors/mistake.js'
import { markHandled } from '../timing/cancellation.js'
import { randomId } from '../values/random-id.js'
import { type Attempt, currentAttempt, resumeAttempt } from './attempt.js'
import { watchBody } from './late-writes.js'
import type { ThunkStore } from './runs.js'

/** A thunk's handle on its own run. Read it before the first `await`, or right after an `await wait(…)`. */
export interface Task {
  /** Aborted when the run is cancelled or the attempt times out. Give it to `fetch`. */
  readonly signal: AbortSignal
  /** The same text for every attempt of one run or mutation. Send it, so that the server can tell a retry from a new request. */
  readonly idempotencyKey: string
  /** Settles as the promise does, but rejects once the run is cancelled, so that the code after it does not run. */
  readonly wait: <T>(promise: T | PromiseLike<T>) => Promise<T>
}

/** The task of the body that is running in this store, if one is known to be. */
export function currentTask(store: ThunkStore): Task | undefined {
  const attempt = currentAttempt()
  return attempt?.thunk.store === store ? ((attempt.task ??= new AttemptTask(attempt)) as Task) : undefined
}

// A class, because an object literal with a getter is slow to make.
class AttemptTask implements Task {
  readonly wait: Task['wait']
  readonly #attempt: Attempt

  constructor(attempt: Attempt) {
    this.#attempt = attempt
    this.wait = (promise) => wait(promise, attempt)
  }

  get signal(): AbortSignal {
    return this.#attempt.cancellation.signal
  }

  get idempotencyKey(): string {
    return (this.#attempt.run.idempotencyKey ??= randomId())
  }
}

function wait<T>(promise: T | PromiseLike<T>, attempt: Attempt): Promise<T> {
  const { cancellation } = attempt
  let resolve!: (value: T) => void
  let reject!: (error: unknown) => void
  const waited = new Promise<T>((...settlers) => ([resolve, reject] = settlers))
  // If the run was cancelled before, the rejection waits until the caller has awaited it, and can be resumed as a run.
  const stopListening = cancellation.onAbort((reason) => {
    markHandled(waited)
    const abort = (): void => resumeAttempt(attempt, () => reject(reason))
    if (currentAttempt() === attempt) void Promise.resolve().then(abort)
    else abort()
  })
  const resume = (settle: () => void): void => {
    stopListening()
    if (!cancellation.aborted) resumeAttempt(attempt, settle)
  }
  // What is being waited for may be the run's own code, and go on after it is stopped.
  const awaited =
    process.env.NODE_ENV !== 'production' ? (watchBody(attempt, promise) as Promise<T>) : Promise.resolve(promise)
  awaited.then(
    (value) => resume(() => resolve(value)),
    (error: unknown) => resume(() => reject(error)),
  )
  return waited
}

/** Writes a thunk as a function of Redux's `dispatch` and `getState`. Return it from an `@ActionThunk()` method. */
export function Promised<T, Root = unknown>(
  body: (dispatch: Dispatch, getState: () => Root) => T | PromiseLike<T>,
): Promise<T> {
  const attempt = currentAttempt()
  if (!attempt) throw mistake('task-outside-thunk', 'Promised')
  const { dispatch, getState } = attempt.thunk.store
  return new Promise((resolve) => resolve(body(dispatch as Dispatch, getState as () => Root)))
}
