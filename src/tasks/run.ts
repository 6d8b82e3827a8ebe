import type { UnknownAction } from 'redux'
import { report } from '../errors/report.js'
import { abortError, timeoutError } from '../errors/stop-errors.js'
import { warnOnce } from '../errors/warn-once.js'
import { type AttemptOptions, runAttempts } from '../timing/attempts.js'
import { Cancellation, isAbort, markHandled } from '../timing/cancellation.js'
import { type Attempt, callingAttempt, startAttempt } from './attempt.js'
import { watchBody } from './late-writes.js'
import type { ThunkStore } from './runs.js'
import { ended, failed, started, type StatusChange } from './status.js'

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

/** One run of a thunk, from its `/pending` action to exactly one of `/fulfilled` and `/rejected`. */
export class Run {
  readonly promise: Promise<unknown>
  readonly key: unknown
  /** A debounce or throttle replaces these with the arguments of each call that it merges. */
  args: unknown[]
  /** A run is `delayed` by a debounce or throttle, and stays `ready` while it waits in a queue. */
  stage: 'delayed' | 'ready' | 'running' | 'ended' = 'delayed'
  idempotencyKey: string | undefined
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
    const { type, options } = this.#owner
    this.stage = 'running'
    runAttempts(
      (cancellation) => this.#try(cancellation),
      options,
      this.#cancellation,
      () => {
        this.#warnIfTaskUnread()
        return timeoutError(type, options.timeout)
      },
    ).then(
      (result) => this.#end(true, result),
      (error: unknown) => this.#end(false, error),
    )
  }

  cancel(): void {
    if (this.stage === 'ended') return
    this.#warnIfTaskUnread()
    const error = abortError(this.#owner.type)
    this.#cancellation.abort(error)
    this.#end(false, error)
  }

  /** Whether its own code is the caller. */
  get isCalling(): boolean {
    return this.#attempt !== undefined && this.#attempt === callingAttempt(this.#owner.store)
  }

  #try(cancellation: Cancellation): unknown {
    const attempt = (this.#attempt = { thunk: this.#owner, run: this, cancellation })
    const result = startAttempt(attempt, () => this.#owner.body(this.args))
    return process.env.NODE_ENV !== 'production' ? watchBody(attempt, result) : result
  }

  #warnIfTaskUnread(): void {
    if (process.env.NODE_ENV !== 'production' && this.#attempt && !this.#attempt.task) {
      const warning =
        'was stopped but never read this.task, so it goes on and may write a stale result. Use task.wait().'
      warnOnce(this.#owner, `${this.#owner.type} ${warning}`)
    }
  }

  #end(fulfilled: boolean, outcome: unknown): void {
    if (this.stage === 'ended') return
    this.stage = 'ended'
    this.#owner.remove(this)
    if (fulfilled) this.#fulfil(outcome)
    else this.#fail(outcome, ended)
    this.#owner.store.runs.wake()
  }

  #fulfil(result: unknown): void {
    const { type, store } = this.#owner
    this.#owner.changeStatus(this.key, ended)
    try {
      store.dispatch({ type: `${type}/fulfilled`, payload: result, meta: { id: this.#id, args: this.args } })
      this.#resolve(result)
    } catch (error) {
      // A result that the store refused was not delivered, and whoever heard of the run's start must hear of an end.
      this.#fail(error, (status) => status)
    }
  }

  /** @param change What else changes in the status. */
  #fail(error: unknown, change: StatusChange): void {
    const { type, store } = this.#owner
    const aborted = isAbort(error)
    const meta = { id: this.#id, args: this.args, aborted }
    const action: UnknownAction = { type: `${type}/rejected`, payload: summarise(error), error: true, meta }
    this.#owner.changeStatus(this.key, (status) => (aborted ? change(status) : failed(change(status), error)))
    try {
      store.dispatch(action)
    } catch (refusal) {
      report(store.onError, refusal, { source: 'thunk', action })
    }
    if (aborted || store.onError) markHandled(this.promise)
    this.#reject(error)
    if (!aborted && store.onError) report(store.onError, error, { source: 'thunk', action })
  }
}

/** What an action can carry of an error and stay serialisable. */
export function summarise(error: unknown): { name: string; message: string } {
  const { name, message } = Object(error) as Record<string, unknown>
  const fallback = typeof error === 'object' && error !== null ? '' : String(error)
  return { name: typeof name === 'string' ? name : 'Error', message: typeof message === 'string' ? message : fallback }
}
