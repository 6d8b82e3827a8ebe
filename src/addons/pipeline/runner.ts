import { Pacer } from '../../timing/pacer.js'
import { abandoned, type Call, CallGroup } from './call-group.js'
import { Callbacks, type FailureContext, type RunContext } from './events.js'
import { HandlerTable } from './handler-table.js'
import { Metrics } from './metrics.js'
import type { PipelineResult, RunOwner } from './run.js'
import { type DispatchOptions, isPaced } from './run-options.js'
import { changeSettings } from './settings.js'
import { Slots } from './slots.js'

/** The parts of a register, wired together. Every calling style goes through `submit`, so all obey the same options. */
export class Runner implements RunOwner {
  readonly handlers = new HandlerTable()
  readonly slots = new Slots()
  readonly metrics = new Metrics()
  readonly onFailure = new Callbacks<[unknown, FailureContext]>('onHandlerError')
  readonly onResult = new Callbacks<[PipelineResult, RunContext]>('onActionExecuted')
  settings = changeSettings({})
  debug = false
  readonly #label: string
  readonly #pacer = new Pacer<CallGroup>()

  constructor(label: string) {
    this.#label = label
  }

  submit(name: string, call: Call, options: DispatchOptions): void {
    if (call.signal?.aborted) return call.settle(abandoned(call.signal.reason))
    if (!isPaced(options)) {
      const group = new CallGroup()
      group.join(call)
      return group.release()
    }
    const key = JSON.stringify([name, typeof options.key, String(options.key)])
    const group: CallGroup = this.#pacer.waiting(key) ?? new CallGroup(() => this.#pacer.cancel(key, group))
    group.join(call)
    this.#pacer.schedule(key, group, options)
  }

  announceFailure(error: unknown, context: FailureContext): boolean {
    return this.onFailure.emit(error, context)
  }

  announceResult(result: PipelineResult, context: RunContext): void {
    const { duration } = result.execution
    const failed = result.errors.length > 0
    if (this.settings.enableMetrics) this.metrics.record(context.name, duration, failed)
    const outcome = failed ? 'failed' : result.aborted ? 'was aborted' : 'succeeded'
    this.trace(context.name, `${outcome} after ${Math.round(duration)} ms`)
    this.onResult.emit(result, context)
  }

  logFailure(error: unknown, { name, handlerId }: FailureContext): void {
    console.error(`[leafdux] ${this.#label}: ${name} failed${handlerId ? ` in ${handlerId}` : ''}:`, error)
  }

  trace(name: string, message: string): void {
    if (this.debug) console.debug(`[leafdux] ${this.#label}: ${name} ${message}`)
  }
}
