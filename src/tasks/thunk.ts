import { mistake } from '../errors/mistake.js'
import { abortError } from '../errors/stop-errors.js'
import { warnOnce } from '../errors/warn-once.js'
import type { AttemptOptions } from '../timing/attempts.js'
import { markHandled } from '../timing/cancellation.js'
import { type PaceOptions, Pacer } from '../timing/pacer.js'
import { Run, type RunOwner } from './run.js'
import type { ThunkStore } from './runs.js'
import { type StatusChange, StatusTable, type ThunkStatus } from './status.js'

/** The options of `@ActionThunk()`. */
export interface ThunkOptions<Args extends unknown[] = never> extends AttemptOptions, PaceOptions {
  /**
   * What overlapping calls do: run in `'parallel'` (the default), cancel all but the `'latest'`, wait in a `'queue'`,
   * or `'share'` the run that has the same key or, with no `key`, the same arguments.
   */
  concurrency?: 'parallel' | 'latest' | 'queue' | 'share'
  /** Groups calls by their arguments. Concurrency, debounce and throttle apply to each group apart. */
  key?: (...args: Args) => string | number
  /** Says which failures `retries` applies to. It gets the error, and the number of the attempt that failed, from 1. */
  retryIf?(error: unknown, attempt: number): boolean
}

/** One thunk method in one store: it turns calls into runs, and decides when each starts. */
export class Thunk implements RunOwner {
  readonly type: string
  readonly store: ThunkStore
  readonly options: ThunkOptions<unknown[]>
  readonly body: (args: unknown[]) => unknown
  /** Set while its leaf is being reset or taken away. A call made then is cancelled at once. */
  closed = false
  readonly #statuses = new StatusTable()
  /** The unfinished runs of each key, oldest first. A key with none has no entry. */
  readonly #lanes = new Map<unknown, Set<Run>>()
  readonly #pacer = new Pacer<Run>()

  constructor(type: string, store: ThunkStore, options: ThunkOptions<unknown[]>, body: (args: unknown[]) => unknown) {
    this.type = type
    this.store = store
    this.options = options
    this.body = body
  }

  call(args: unknown[]): Promise<unknown> {
    this.store.runs.stopIfStale()
    if (this.closed) {
      const refusal = Promise.reject(abortError(this.type))
      markHandled(refusal)
      return refusal
    }
    let key: unknown
    try {
      key = this.#keyOf(args)
    } catch (error) {
      return Promise.reject(error)
    }
    const { concurrency } = this.options
    const waiting = this.#pacer.waiting(key)
    if (waiting) {
      waiting.args = args
      this.#pacer.schedule(key, waiting, this.options)
      return waiting.promise
    }
    const shared = concurrency === 'share' && this.#findShared(key, args)
    if (shared) return shared.promise
    // In one batch, no observer sees the status go idle between the cancelled run and its successor.
    const run = concurrency === 'latest' ? this.store.batch(() => this.#supersede(key, args)) : this.#create(key, args)
    this.startIfDue(run)
    return run.promise
  }

  /** Cancels the runs of one key, or all of them. */
  cancel(key?: unknown): void {
    this.#checkKey(key)
    const keys = key === undefined ? [...this.#lanes.keys()] : [key]
    for (const run of keys.flatMap((each) => this.#runsOf(each))) run.cancel()
  }

  /** Cancels every run but the one that is calling, which is how a run can reset its own leaf and go on. */
  cancelOthers(): void {
    for (const run of [...this.#lanes.values()].flatMap((lane) => [...lane])) if (!run.isCalling) run.cancel()
  }

  status(key: unknown): ThunkStatus {
    this.#checkKey(key)
    return this.#statuses.get(key)
  }

  changeStatus(key: unknown, change: StatusChange): void {
    this.#statuses.change(key, change)
    this.store.runs.change(change, this)
  }

  /** An error may tell of a user who has signed out since. */
  forgetFailures(): void {
    this.#statuses.forgetFailures()
    this.store.runs.forgetFailureOf(this)
  }

  startIfDue(run: Run | undefined): void {
    if (run?.stage === 'ready' && (this.options.concurrency !== 'queue' || this.#oldest(run.key) === run)) run.start()
  }

  remove(run: Run): void {
    const { key } = run
    const lane = this.#lanes.get(key)!
    this.#pacer.cancel(key, run)
    lane.delete(run)
    if (lane.size === 0) this.#lanes.delete(key)
    else if (this.options.concurrency === 'queue') {
      // Not at once: the run's end is announced first, and a cancel that is under way reaches the next one first.
      void Promise.resolve().then(() => this.startIfDue(this.#oldest(key)))
    }
  }

  #checkKey(key: unknown): void {
    if (process.env.NODE_ENV !== 'production' && key !== undefined && !this.options.key) {
      warnOnce(this, `${this.type} has no "key" option, so status() and cancel() find no run for a key.`)
    }
  }

  #keyOf(args: unknown[]): unknown {
    if (!this.options.key) return undefined
    const key: unknown = this.options.key(...args)
    if (typeof key !== 'string' && typeof key !== 'number')
      throw mistake('bad-option', `${this.type}: key`, key, 'thunkKey')
    return key
  }

  #runsOf(key: unknown): Run[] {
    return [...(this.#lanes.get(key) ?? [])]
  }

  #oldest(key: unknown): Run | undefined {
    return this.#lanes.get(key)?.values().next().value
  }

  #findShared(key: unknown, args: unknown[]): Run | undefined {
    if (this.options.key) return this.#oldest(key)
    for (const run of this.#lanes.get(key) ?? []) {
      if (run.args.length === args.length && run.args.every((arg, index) => Object.is(arg, args[index]))) return run
    }
    return undefined
  }

  #supersede(key: unknown, args: unknown[]): Run {
    const cancelAll = (runs: Run[]): void => runs.forEach((earlier) => earlier.cancel())
    cancelAll(this.#runsOf(key))
    // Middleware or a subscriber may react to the cancellation with another call, and would again until a run is pending.
    const reactions = this.#runsOf(key)
    const run = this.#create(key, args)
    cancelAll(reactions)
    return run
  }

  #create(key: unknown, args: unknown[]): Run {
    const run = new Run(this, key, args)
    this.#lanes.set(key, (this.#lanes.get(key) ?? new Set<Run>()).add(run))
    // Before the announcement, so that a call which an observer of that makes finds this run and is merged into it.
    this.#pacer.schedule(key, run, this.options)
    run.announce()
    return run
  }
}
