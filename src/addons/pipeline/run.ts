import { isFunction } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import { abortError, timeoutError } from '../../errors/stop-errors.js'
import { runAttempts } from '../../timing/attempts.js'
import { Cancellation } from '../../timing/cancellation.js'
import type { FailureContext, RunContext } from './events.js'
import type { Handler, PipelineController } from './handler.js'
import { callHandler, obeys } from './handler-call.js'
import type { HandlerTable } from './handler-table.js'
import type { RunOptions } from './run-options.js'
import { isSelected } from './selection.js'
import type { RegisterSettings } from './settings.js'
import type { Slots } from './slots.js'

/** How a run went. */
export interface PipelineResult {
  /** Whether it had no failure and was not aborted. */
  readonly success: boolean
  /** Whether `controller.abort` or the `signal` option stopped it. */
  readonly aborted: boolean
  readonly abortReason: unknown
  /** What the handlers that succeeded returned, in priority order. */
  readonly results: unknown[]
  /** What was thrown, in the order in which it happened. */
  readonly errors: unknown[]
  readonly execution: {
    /** Milliseconds, not counting the wait of a debounce or throttle. */
    readonly duration: number
    /** How many handlers were started. Retries do not count. */
    readonly handlersExecuted: number
  }
}

/** What a run needs of its register. */
export interface RunOwner {
  readonly handlers: HandlerTable
  readonly slots: Slots
  readonly settings: RegisterSettings
  /** Tells the `onHandlerError` callbacks, and returns whether any took it. */
  announceFailure(error: unknown, context: FailureContext): boolean
  announceResult(result: PipelineResult, context: RunContext): void
  /** The last resort for a failure that nobody receives. */
  logFailure(error: unknown, context: FailureContext): void
  trace(name: string, message: string): void
}

interface Failure {
  readonly error: unknown
  readonly context: FailureContext
  readonly taken: boolean
}

/** One pass of a payload through the handlers of its action. */
export class Run {
  /** The controller of the run as a whole. Each attempt of a handler has one of its own. */
  readonly controller: PipelineController
  readonly #owner: RunOwner
  readonly #options: RunOptions
  readonly #context: RunContext
  readonly #metadata: Record<string, unknown>
  /** Aborted when no more handlers may start. Those that are running are still waited for, so no error is missed. */
  readonly #stopped = new Cancellation()
  /** Aborted when they are not waited for either. */
  readonly #ended = new Cancellation()
  /** By the order in which the handlers started, with a hole for each that has no result. */
  readonly #results: unknown[] = []
  readonly #failures: Failure[] = []
  #payload: unknown
  #started = 0
  #abort: { reason: unknown } | undefined

  constructor(owner: RunOwner, name: string, payload: unknown, options: RunOptions) {
    this.#owner = owner
    this.#options = options
    this.#payload = payload
    this.#metadata = { ...options.metadata }
    this.#context = { name, payload, metadata: this.#metadata }
    this.controller = this.#createController(this.#stopped, this.#ended)
  }

  /** Runs the handlers. Never rejects. */
  async start(): Promise<PipelineResult> {
    const { timeout } = this.#options
    const startTime = performance.now()
    let leave: (() => void) | undefined
    const work = (): Promise<void> =>
      new Promise((resolve) => (leave = this.#owner.slots.take(() => resolve(this.#runHandlers()))))
    try {
      await runAttempts(work, { timeout }, this.#ended, () => timeoutError(this.#context.name, timeout))
    } catch (error) {
      if (!this.#ended.aborted) {
        this.#end(error)
        this.#fail(error, undefined)
      }
    }
    const result: PipelineResult = {
      success: !this.#abort && this.#failures.length === 0,
      aborted: this.#abort !== undefined,
      abortReason: this.#abort?.reason,
      results: this.#results.filter(() => true),
      errors: this.#failures.map(({ error }) => error),
      execution: { duration: performance.now() - startTime, handlersExecuted: this.#started },
    }
    this.#owner.announceResult(result, this.#context)
    leave?.()
    return result
  }

  /** Ends the run at once, for its caller's signal. */
  cancel(reason: unknown): void {
    this.#abort ??= { reason }
    this.#end(reason)
  }

  /** Logs each failure that no callback took, apart from the first `delivered`, which a caller gets. */
  logFailures(delivered: number): void {
    for (const { error, context, taken } of this.#failures.slice(delivered)) {
      if (!taken) this.#owner.logFailure(error, context)
    }
  }

  async #runHandlers(): Promise<void> {
    const { handlers } = this.#owner
    const { name } = this.#context
    const { executionMode = 'sequential' } = this.#options
    const running: Promise<void>[] = []
    for (const { info } of handlers.list(name)) {
      if (this.#stopped.aborted) break
      // It may have been removed or replaced since the run began.
      const handler = handlers.find(name, info.id)
      if (!handler || !this.#selects(handler)) continue
      if (executionMode === 'sequential') await this.#runHandler(handler)
      else running.push(this.#runHandler(handler))
    }
    await Promise.all(running)
  }

  #selects(handler: Handler): boolean {
    try {
      return isSelected(this.#context.name, handler, this.#payload, this.#options.filter)
    } catch (error) {
      this.#handlerFailed(error, handler.info.id)
      return false
    }
  }

  async #runHandler({ info, body }: Handler): Promise<void> {
    const { handlers, settings } = this.#owner
    const { name } = this.#context
    const place = this.#started++
    const payload = this.#payload
    const timeout = info.timeout ?? (this.#options.timeout === undefined ? settings.defaultTimeout : undefined)
    // Now rather than at its end, or a run that overlaps this one would start it again.
    if (info.once) handlers.remove(name, info.id)

    const attempt = (asked: Cancellation, dropped: Cancellation): unknown => {
      this.#owner.trace(name, `runs ${info.id}`)
      // A retry must not apply its change on top of that of the attempt that failed.
      this.#payload = payload
      return body(payload, this.#createController(asked, dropped))
    }
    try {
      const result = await callHandler(
        attempt,
        { ...info, timeout },
        {
          subject: `${name}: ${info.id}`,
          stopped: this.#stopped,
          ended: this.#ended,
          onLateFailure: (error) => this.#failLate(error, info.id),
        },
      )
      if (this.#ended.aborted) return
      this.#results[place] = result
      if (this.#options.executionMode === 'race') this.#end(this.#abortError())
    } catch (error) {
      if (!obeys(this.#stopped, error) && !obeys(this.#ended, error)) this.#handlerFailed(error, info.id)
    }
  }

  #handlerFailed(error: unknown, handlerId: string): void {
    if (this.#ended.aborted) return this.#failLate(error, handlerId)
    const { abortOnError = true, executionMode } = this.#options
    if (abortOnError && executionMode === 'race') this.#end(this.#abortError(error))
    else if (abortOnError) this.#stopped.abort(this.#abortError(error))
    this.#fail(error, handlerId)
  }

  #fail(error: unknown, handlerId: string | undefined): void {
    const context = { ...this.#context, handlerId }
    this.#failures.push({ error, context, taken: this.#owner.announceFailure(error, context) })
  }

  #failLate(error: unknown, handlerId: string): void {
    const context = { ...this.#context, handlerId }
    if (!this.#owner.announceFailure(error, context)) this.#owner.logFailure(error, context)
  }

  #end(reason: unknown): void {
    this.#stopped.abort(reason)
    this.#ended.abort(reason)
  }

  #abortError(cause?: unknown): Error {
    return Object.assign(abortError(this.#context.name), { cause })
  }

  /** Once `dropped` is aborted, as for an attempt that timed out, the controller no longer steers the run. */
  #createController(asked: Cancellation, dropped: Cancellation): PipelineController {
    return {
      abort: (reason) => {
        if (dropped.aborted || this.#ended.aborted) return
        this.#abort ??= { reason }
        if (this.#started === 0) this.#end(this.#abortError(reason))
        else this.#stopped.abort(this.#abortError(reason))
      },
      modifyPayload: (modify) => {
        if (!isFunction(modify)) throw mistake('bad-argument', `${this.#context.name}: modifyPayload`, modify)
        if (!dropped.aborted) this.#payload = modify(this.#payload)
      },
      get signal() {
        return asked.signal
      },
      metadata: this.#metadata,
    }
  }
}
