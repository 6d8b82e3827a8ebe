import type { PacedCall } from '../../timing/pacer.js'
import type { PipelineResult, Run } from './run.js'

/** Someone who has asked for a run. */
export interface Call {
  readonly createRun: () => Run
  readonly signal: AbortSignal | undefined
  /** How many of the run's failures reach this caller through `settle`. */
  readonly receives: number
  readonly settle: (result: PipelineResult) => void
}

/** What a caller gets that gave up before its run began, or on one that goes on for others. */
export const abandoned = (abortReason: unknown): PipelineResult => ({
  success: false,
  aborted: true,
  abortReason,
  results: [],
  errors: [],
  execution: { duration: 0, handlersExecuted: 0 },
})

/**
 * The calls that share a run: one, or all that a debounce or throttle merged. A signal cancels its own call alone,
 * and the run is given up with the last of them.
 */
export class CallGroup implements PacedCall {
  /** Each call, with the remover of its abort listener. */
  readonly #calls = new Map<Call, () => void>()
  readonly #cancel: (() => void) | undefined
  #run: Run | undefined

  /** @param cancel Called if every call has left before the release. */
  constructor(cancel?: () => void) {
    this.#cancel = cancel
  }

  join(call: Call): void {
    const { signal } = call
    const leave = (): void => this.#leave(call, signal!.reason)
    signal?.addEventListener('abort', leave)
    this.#calls.set(call, () => signal?.removeEventListener('abort', leave))
  }

  release(): void {
    const run = (this.#run = [...this.#calls.keys()].pop()!.createRun())
    void run.start().then((result) => {
      let delivered = 0
      for (const [call, stopListening] of this.#calls) {
        stopListening()
        delivered = Math.max(delivered, call.receives)
        call.settle(result)
      }
      run.logFailures(delivered)
    })
  }

  #leave(call: Call, reason: unknown): void {
    this.#calls.get(call)!()
    if (this.#run && this.#calls.size === 1) return this.#run.cancel(reason)
    this.#calls.delete(call)
    if (this.#calls.size === 0) this.#cancel?.()
    call.settle(abandoned(reason))
  }
}
