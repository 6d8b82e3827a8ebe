import type { Position } from './position.js'

/** A smaller log is not worth a new snapshot. */
const SHORTEST_LOG = 32_000
/** Records are slower to read than a snapshot of their length, so their number has a limit too. */
const MOST_RECORDS = 5000
const QUIET_MILLISECONDS = 1000

/** How full the log is. From 1 on, it is due to be folded. */
export function fullnessOf({ head, number, logLength }: Position): number {
  return head ? Math.max(logLength / Math.max(head.length, SHORTEST_LOG), (number - head.number) / MOST_RECORDS) : 0
}

/** Decides when the log is folded: after a second with no change, and then once the browser is idle. */
export class FoldTimer {
  readonly #fold: () => void
  #cancel: (() => void) | undefined

  constructor(fold: () => void) {
    this.#fold = fold
  }

  /** Notes a change of the log. */
  restart(fullness: number): void {
    // Changes that never pause must not put it off for ever.
    if (fullness >= 4 && this.#cancel) return
    this.stop()
    if (fullness < 1) return
    const fold = (): void => {
      this.#cancel = undefined
      this.#fold()
    }
    const timer = setTimeout(() => {
      if (typeof requestIdleCallback === 'undefined') return fold()
      const request = requestIdleCallback(fold, { timeout: 10 * QUIET_MILLISECONDS })
      this.#cancel = () => cancelIdleCallback(request)
    }, QUIET_MILLISECONDS)
    this.#cancel = () => clearTimeout(timer)
  }

  stop(): void {
    this.#cancel?.()
    this.#cancel = undefined
  }
}
