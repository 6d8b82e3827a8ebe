import type { Page } from '../../../timing/page.js'
import type { Reporter } from '../reporter.js'

/** Decides when a change is saved: on a timer, so that the actions of one tick share a write, or at once if hidden. */
export class Scheduler {
  readonly #throttle: number
  readonly #reporter: Reporter
  readonly #save: () => void
  readonly #page: Page
  #timer: ReturnType<typeof setTimeout> | undefined
  /** Whether a save is waiting to run. It will take in any change made until then. */
  #isQueued = false
  /** Whether the last change came from `onError`, and no save has succeeded since. */
  #askedByOnError = false
  #isStopped = false
  #lastSave = -Infinity

  constructor(throttle: number, reporter: Reporter, page: Page, save: () => void) {
    this.#throttle = throttle
    this.#reporter = reporter
    this.#save = save
    this.#page = page
  }

  get isPending(): boolean {
    return this.#isQueued || this.#timer !== undefined
  }

  request(): void {
    // An onError that notes each failure in a saved leaf would have it tried for ever, and hang a hidden page.
    const { isReporting } = this.#reporter
    const isCircle = isReporting && this.#askedByOnError
    this.#askedByOnError = isReporting
    if (this.#isStopped || this.#isQueued || isCircle) return
    if (this.#page.isHidden) {
      this.#isQueued = true
      queueMicrotask(this.#save)
      return
    }
    // Never more than the throttle, since the clock can be put back.
    const delay = Math.min(this.#throttle, Math.max(0, this.#lastSave + this.#throttle - Date.now()))
    this.#timer ??= setTimeout(() => {
      this.#isQueued = true
      this.#save()
    }, delay)
  }

  /** Notes that a save is taking in every change so far. */
  cancel(): void {
    clearTimeout(this.#timer)
    this.#timer = undefined
    this.#isQueued = false
  }

  /** As `cancel`, for a save that is about to write. */
  writing(): void {
    this.cancel()
    this.#lastSave = Date.now()
  }

  succeeded(): void {
    this.#askedByOnError = false
  }

  stop(): void {
    this.#isStopped = true
    this.cancel()
  }
}
