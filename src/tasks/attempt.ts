import type { Cancellation } from '../timing/cancellation.js'
import type { ThunkStore } from './runs.js'

/** One try at the body of a thunk. */
export interface Attempt {
  readonly thunk: { readonly type: string; readonly store: ThunkStore }
  /** What it shares with the other attempts of its run. */
  readonly run: { idempotencyKey: string | undefined }
  readonly cancellation: Cancellation
  /** Its `this.task`, once that has been read. */
  task?: object
}

// `this.task` and `Promised` take no argument, so the running attempt has to be known here. This is set only while a body
// starts or resumes from a `wait`, and so carries nothing from one call to another.
let current: { readonly attempt: Attempt; readonly depth: number } | undefined

/** The attempt whose code is on the stack, if that is known. */
export const currentAttempt = (): Attempt | undefined => current?.attempt

/** The attempt whose own code is calling this store, and not an observer or middleware on its behalf. */
export const callingAttempt = (store: ThunkStore): Attempt | undefined =>
  current?.attempt.thunk.store === store && current.depth === store.depth ? current.attempt : undefined

export function startAttempt(attempt: Attempt, body: () => unknown): unknown {
  const outer = current
  current = { attempt, depth: attempt.thunk.store.depth }
  try {
    return body()
  } finally {
    current = outer
  }
}

/** Settles a promise that the attempt awaits, between two microtasks that run right before and after the code it resumes. */
export function resumeAttempt(attempt: Attempt, settle: () => void): void {
  const { cancellation, thunk } = attempt
  const knowsOfAbort = cancellation.aborted
  void Promise.resolve().then(() => {
    current = { attempt, depth: 0 }
    // The run can be cancelled after its `wait` has settled and before it resumes. Then its first action throws.
    if (cancellation.aborted && !knowsOfAbort) thunk.store.runs.stale = cancellation
  })
  settle()
  void Promise.resolve().then(() => (current = thunk.store.runs.stale = undefined))
}
