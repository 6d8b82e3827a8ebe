import type { UnknownAction } from 'redux'
import { mistake } from '../errors/mistake.js'
import { report } from '../errors/report.js'
import { type AttemptOptions, runAttempts } from '../timing/attempts.js'
import { Cancellation, isAbort, markHandled } from '../timing/cancellation.js'
import type { ThunkStore } from './runs.js'
import { ended, started, type StatusChange } from './status.js'
import { type Attempt, startAttempt } from './task.js'

/** The thunk that a run belongs to, which decides when it starts. */
export interface RunOwner {
  readonly type: string
  readonly store: ThunkStore
  readonly options: AttemptOptions
  readonly body: (args: unknown[]) => unknown
  changeStatus(key: unknown, change: StatusChange): void
  startIfDue(run: Run): void
  remove(run: Run): void
}

const warned = new WeakSet<RunOwner>()

/** One run of a thunk, from its `/pending` action to exactly one of `/fulfilled` and `/rejected`. */
export class Run {
  readonly promise: Promise<unknown>
  readonly key: unknown
  /** A debounce or throttle replaces these with the arguments of each call that it merges. */
  args: unknown[]
  /** A run is `held` by a debounce or throttle, and stays `ready` while it waits in a queue. */
  stage: 'held' | 'ready' | 'running' | 'ended' = 'held'
  #announced = false
  readonly #owner: RunOwner
  readonly #id: number
  readonly #cancellation = new Cancellation()
  #attempt: Attempt | undefined
  #resolve!: (result: unknown) => void
  #reject!: (error: unknown) => void

  constructor(owner: RunOwner, key: unknown, args: unknown[]) {
    this.#owner = owner
    this.#id = ++owner.store.runs.lastId
    this.key = key
    this.args = args
    this.promise = new Promise((resolve, reject) => {
      this.#resolve = resolve
      this.#reject = reject
    })
  }

  announce(): void {
    const { type, store } = this.#owner
    this.#announced = true
    this.#owner.changeStatus(this.key, started)
    try {
      store.dispatch({ type: `${type}/pending`, meta: { id: this.#id, args: this.args } })
    } catch (error) {
      this.#end(false, error)
    }
  }

  release(): void {
    this.stage = 'ready'
    if (this.#announced) this.#owner.startIfDue(this)
  }

  start(): void {
    const { type, store, options, body } = this.#owner
    this.stage = 'running'
    runAttempts(
      (cancellation) => startAttempt((this.#attempt = { store, cancellation }), () => body(this.args)),
      options,
      this.#cancellation,
      () => Object.assign(mistake('timeout', type, options.timeout), { name: 'TimeoutError' }),
    ).then(
      (result) => this.#end(true, result),
      (error: unknown) => this.#end(false, error),
    )
  }

  cancel(): void {
    if (this.stage === 'ended') return
    const owner = this.#owner
    if (process.env.NODE_ENV !== 'production' && this.#attempt && !this.#attempt.task && !warned.has(owner)) {
      warned.add(owner)
      console.warn(
        `[leafdux] ${owner.type} was cancelled but never read this.task, so its body goes on and may write a stale result. Await through this.task.wait().`,
      )
    }
    const error = Object.assign(mistake('aborted', owner.type), { name: 'AbortError' })
    this.#cancellation.abort(error)
    this.#end(false, error)
  }

  #end(fulfilled: boolean, outcome: unknown): void {
    if (this.stage === 'ended') return
    this.stage = 'ended'
    const { type, store } = this.#owner
    const meta = { id: this.#id, args: this.args }
    const aborted = !fulfilled && isAbort(outcome)
    const action: UnknownAction = fulfilled
      ? { type: `${type}/fulfilled`, payload: outcome, meta }
      : { type: `${type}/rejected`, payload: summarise(outcome), error: true, meta: { ...meta, aborted } }

    this.#owner.remove(this)
    this.#owner.changeStatus(this.key, ended(fulfilled || aborted ? undefined : outcome))
    try {
      store.dispatch(action)
      if (fulfilled) this.#resolve(outcome)
    } catch (error) {
      // A result that the store refused must not look delivered. A failure keeps its own error, beside this one.
      if (fulfilled) this.#fail(error, action)
      else report(store.onError, error, { source: 'thunk', action })
    }
    if (!fulfilled) this.#fail(outcome, action)
    store.runs.wake()
  }

  #fail(error: unknown, action: UnknownAction): void {
    const { onError } = this.#owner.store
    const aborted = isAbort(error)
    if (aborted || onError) markHandled(this.promise)
    this.#reject(error)
    if (!aborted && onError) report(onError, error, { source: 'thunk', action })
  }
}

/** What an action can carry of an error and stay serialisable. */
function summarise(error: unknown): { name: string; message: string } {
  const { name, message } = Object(error) as Record<string, unknown>
  const fallback = typeof error === 'object' && error !== null ? '' : String(error)
  return { name: typeof name === 'string' ? name : 'Error', message: typeof message === 'string' ? message : fallback }
}
