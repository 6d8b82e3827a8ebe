import type { UnknownAction } from 'redux'
import type { ErrorHandler } from '../errors/report.js'
import type { Cancellation } from '../timing/cancellation.js'
import { IDLE, type StatusChange, type ThunkStatus, withoutError } from './status.js'

/** What thunks need of their store. */
export interface ThunkStore {
  readonly runs: Runs
  /** Higher inside middleware, subscribers and observers than in the code that dispatched to them. */
  readonly depth: number
  readonly onError: ErrorHandler | undefined
  readonly dispatch: (action: UnknownAction) => unknown
  readonly getState: () => unknown
  readonly batch: <T>(work: () => T) => T
}

/** An attempt, as far as the warning about late writes needs to know it. */
export interface Watched {
  readonly thunk: { readonly type: string }
  readonly cancellation: Cancellation
  readonly task?: object
}

/** What all the runs of one store have in common. */
export class Runs {
  status: ThunkStatus = IDLE
  /** How often a status has changed. */
  changes = 0
  lastId = 0
  /** Set only while a run resumes from a `wait` that had already settled when the run was cancelled. */
  stale: Cancellation | undefined
  /** In development, the attempts that were stopped while their bodies go on, by the names of the functions that await them. */
  readonly stopped = new Map<string, Watched>()
  /** The thunk that the status has its error from. */
  #failedThunk: object | undefined
  #whenIdle: (() => void)[] = []

  change(change: StatusChange, thunk: object): void {
    const { error } = this.status
    this.status = change(this.status)
    this.changes++
    if (this.status.error !== error) this.#failedThunk = thunk
  }

  forgetFailureOf(thunk: object): void {
    this.change(thunk === this.#failedThunk ? withoutError : (status) => status, thunk)
  }

  /** Wakes the callers of `settled` if nothing is pending. */
  wake(): void {
    if (!this.status.pending) for (const resolve of this.#whenIdle.splice(0)) resolve()
  }

  async settled(): Promise<void> {
    while (this.status.pending) await new Promise<void>((resolve) => this.#whenIdle.push(resolve))
  }

  /** Gives a stale run, at its first action, the rejection that its `wait` came too late for. */
  stopIfStale(): void {
    const { stale } = this
    if (!stale) return
    this.stale = undefined
    throw stale.reason
  }
}
