import type { Dispatch } from 'redux'
import { mistake } from '../errors/mistake.js'
import { type Cancellation, markHandled } from '../timing/cancellation.js'
import type { Runs, ThunkStore } from './runs.js'

/** A thunk's handle on its own run. Read it before the first `await`. */
export interface Task {
  /** Aborted when the run is cancelled or the attempt times out. Give it to `fetch`. */
  readonly signal: AbortSignal
  /** Settles as the promise does, but rejects once the run is cancelled, so that the code after it does not run. */
  readonly wait: <T>(promise: T | PromiseLike<T>) => Promise<T>
}

/** One try at the body of a thunk. */
export interface Attempt {
  readonly store: ThunkStore
  readonly cancellation: Cancellation
  task?: Task
}

// Set only while the synchronous start of a body is on the stack, so it carries nothing from one call to another.
let starting: Attempt | undefined

export function startAttempt(attempt: Attempt, body: () => unknown): unknown {
  const outer = starting
  starting = attempt
  try {
    return body()
  } finally {
    starting = outer
  }
}

/** The task of the body that is starting in this store, if one is. */
export function currentTask(store: ThunkStore): Task | undefined {
  if (starting?.store !== store) return undefined
  return (starting.task ??= new AttemptTask(starting))
}

// A class, because an object literal with a getter is slow to make.
class AttemptTask implements Task {
  readonly wait: Task['wait']
  readonly #cancellation: Cancellation

  constructor({ cancellation, store }: Attempt) {
    this.#cancellation = cancellation
    this.wait = (promise) => wait(promise, cancellation, store.runs)
  }

  get signal(): AbortSignal {
    return this.#cancellation.signal
  }
}

function wait<T>(promise: T | PromiseLike<T>, cancellation: Cancellation, runs: Runs): Promise<T> {
  let resolve!: (value: T) => void
  let reject!: (error: unknown) => void
  const waited = new Promise<T>((...settlers) => ([resolve, reject] = settlers))
  const stopListening = cancellation.onAbort((reason) => {
    markHandled(waited)
    reject(reason)
  })
  // An `await` resumes a microtask after its promise settles, and the run can be cancelled in between. The two
  // microtasks here run right before and after the resumed code, so that in that case its first action throws.
  const resume = <Outcome>(settle: (outcome: Outcome) => void, outcome: Outcome): void => {
    stopListening()
    if (cancellation.aborted) return
    void Promise.resolve().then(() => (runs.stale = cancellation.aborted ? cancellation : undefined))
    settle(outcome)
    void Promise.resolve().then(() => (runs.stale = undefined))
  }
  Promise.resolve(promise).then(
    (value) => resume(resolve, value),
    (error: unknown) => resume(reject, error),
  )
  return waited
}

/** Writes a thunk as a function of Redux's `dispatch` and `getState`. Return it from an `@ActionThunk()` method. */
export function Promised<T, Root = unknown>(
  body: (dispatch: Dispatch, getState: () => Root) => T | PromiseLike<T>,
): Promise<T> {
  if (!starting) throw mistake('task-outside-thunk', 'Promised')
  const { dispatch, getState } = starting.store
  return new Promise((resolve) => resolve(body(dispatch as Dispatch, getState as () => Root)))
}
