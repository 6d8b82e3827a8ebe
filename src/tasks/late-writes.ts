// In development, finds the runs that were stopped and go on to dispatch. After a plain `await` nothing says whose code
// is running, except the engine's async stack trace. So each body is awaited by a function with a name of its own.

import { warnOnce } from '../errors/warn-once.js'
import { isAbort } from '../timing/cancellation.js'
import { type Attempt, callingAttempt } from './attempt.js'
import type { ThunkStore } from './runs.js'

// A body may never finish, so only so many are watched.
const MOST_WATCHED = 100

/** The names are read from stack traces, which any store's code can be on, so all stores share this counter. */
let lastId = 0

/** Settles as the body's result does, and watches the body from when its attempt is stopped until then. */
export function watchBody(attempt: Attempt, result: unknown): Promise<unknown> {
  const name = `leafduxAttempt${++lastId}`
  const { stopped } = attempt.thunk.store.runs
  const stopListening = attempt.cancellation.onAbort(() => {
    // One that never read its task has had its warning.
    if (attempt.task) stopped.set(name, attempt)
    if (stopped.size > MOST_WATCHED) stopped.delete(stopped.keys().next().value!)
  })
  const awaitBody = async (): Promise<unknown> => {
    try {
      return await result
    } finally {
      stopListening()
      stopped.delete(name)
    }
  }
  return Object.defineProperty(awaitBody, 'name', { value: name })()
}

/** Warns if the code that is dispatching this action belongs to a run that was stopped. */
export function warnIfLate(store: ThunkStore, action: unknown): void {
  const stopped = store.runs.stopped
  if (stopped.size === 0 || String((action as { type?: unknown } | null)?.type).endsWith('/rejected')) return
  const known = callingAttempt(store)
  const attempt = known ?? (store.depth === 0 ? stopped.get(nearestAwaiter()) : undefined)
  // Catching one's own timeout, and saying so in the state, is no mistake.
  if (!attempt?.task || !attempt.cancellation.aborted || (known && !isAbort(known.cancellation.reason))) return
  warnOnce(
    attempt.thunk,
    `${attempt.thunk.type} was stopped, but went on to dispatch, so it may have written a stale result. Put every await in task.wait(), and rethrow where isAbort(error).`,
  )
}

function nearestAwaiter(): string {
  const limit: unknown = Reflect.get(Error, 'stackTraceLimit')
  Reflect.set(Error, 'stackTraceLimit', 50)
  const { stack = '' } = new Error()
  Reflect.set(Error, 'stackTraceLimit', limit)
  return /leafduxAttempt\d+/.exec(stack)?.[0] ?? ''
}
