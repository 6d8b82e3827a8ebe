import { checkOptions, isFunction } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import type { AttemptOptions } from '../../timing/attempts.js'
import { attemptRules } from '../../timing/rules.js'
import { isPlain } from '../../values/kind.js'

/** A handle on one run of the pipeline. */
export interface PipelineController<Payload = unknown> {
  /** Skips the handlers that have not started, and aborts the signals of those that have. */
  readonly abort: (reason?: unknown) => void
  /** Replaces the payload for the handlers that start later. */
  readonly modifyPayload: (modify: (payload: Payload) => Payload) => void
  /** Aborted when the work is no longer wanted. Give it to `fetch`. */
  readonly signal: AbortSignal
  /** A copy of the run's `metadata` option, which its handlers share and may write to. */
  readonly metadata: Record<string, unknown>
}

/** Handles an action. What it returns, or resolves to, is its result. */
export type ActionHandler<Payload = unknown> = (payload: Payload, controller: PipelineController<Payload>) => unknown

/** The options of `register`. */
export interface HandlerOptions<Payload = unknown> extends AttemptOptions {
  /** Names the handler. It replaces one of the same action that has this id. */
  id?: string
  /** Higher runs first, and equals run in the order of registration. The default is 0. */
  priority?: number
  /** Removes the handler when it first runs. */
  once?: boolean
  /** Asked at the handler's turn, with the payload as it is by then. */
  condition?: (payload: Payload) => boolean
  /** Notes of your own, for `getHandlers` and `filter.custom`. */
  metadata?: Readonly<Record<string, unknown>>
}

/** What can be seen of a registered handler. */
export interface HandlerInfo extends Readonly<AttemptOptions> {
  /** The given id, or a generated one. */
  readonly id: string
  readonly priority: number
  readonly once: boolean
  readonly metadata: Readonly<Record<string, unknown>>
}

export interface Handler {
  readonly info: HandlerInfo
  readonly body: ActionHandler
  readonly condition: HandlerOptions['condition']
}

export const isName = (value: unknown): value is string => typeof value === 'string' && value !== ''
export const isPriority = (value: unknown): value is number => typeof value === 'number' && !Number.isNaN(value)
export const isFlag = (value: unknown): boolean => typeof value === 'boolean'

export function createHandler(name: string, body: ActionHandler, options: HandlerOptions, spareId: string): Handler {
  if (!isFunction(body)) throw mistake('bad-argument', `${name}: handler`, body)
  checkOptions(name, options, {
    ...attemptRules,
    id: isName,
    priority: isPriority,
    once: isFlag,
    condition: isFunction,
    metadata: isPlain,
  })
  const { id = spareId, priority = 0, once = false, metadata, condition, ...attempts } = options
  return { body, condition, info: Object.freeze({ id, priority, once, metadata: { ...metadata }, ...attempts }) }
}
