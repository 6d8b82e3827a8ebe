/** Figures for a register, or for one of its actions. */
export interface PipelineMetrics {
  /** The action names that have a handler now. */
  readonly totalActions: number
  /** The handlers that are registered now. */
  readonly totalHandlers: number
  /** The runs that have ended. Calls that were merged are one run. */
  readonly executionCount: number
  /** Their mean duration in milliseconds, or 0 if there were none. */
  readonly averageExecutionTime: number
  /** The share of them that had a failure, from 0 to 1. */
  readonly errorRate: number
}

interface Tally {
  readonly runs: number
  readonly failed: number
  readonly time: number
}

const NONE: Tally = { runs: 0, failed: 0, time: 0 }

// Names can be built from ids, of which there is no end, so only those that ran last keep figures of their own.
const MOST_NAMES = 1000

/** Running totals, over all actions and for each. */
export class Metrics {
  #whole = NONE
  readonly #byName = new Map<string, Tally>()

  record(name: string, duration: number, hasFailed: boolean): void {
    const add = ({ runs, failed, time }: Tally = NONE): Tally => ({
      runs: runs + 1,
      failed: failed + Number(hasFailed),
      time: time + duration,
    })
    const tally = add(this.#byName.get(name))
    this.#whole = add(this.#whole)
    this.#byName.delete(name)
    this.#byName.set(name, tally)
    if (this.#byName.size > MOST_NAMES) this.#byName.delete(this.#byName.keys().next().value!)
  }

  read(name: string | undefined): Omit<PipelineMetrics, 'totalActions' | 'totalHandlers'> {
    const { runs, failed, time } = name === undefined ? this.#whole : (this.#byName.get(name) ?? NONE)
    return { executionCount: runs, averageExecutionTime: runs && time / runs, errorRate: runs && failed / runs }
  }

  clear(): void {
    this.#whole = NONE
    this.#byName.clear()
  }
}
