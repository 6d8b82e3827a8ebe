import { checkOptions, isFunction, isObject, type OptionRules } from '../../errors/check-options.js'
import type { PaceOptions } from '../../timing/pacer.js'
import { attemptRules, paceRules } from '../../timing/rules.js'
import { isPlain } from '../../values/kind.js'
import { type HandlerInfo, isFlag, isName, isPriority } from './handler.js'

/** Chooses among the handlers of an action. A handler must pass every part that is given. */
export interface HandlerFilter {
  handlerIds?: readonly string[]
  /** Both ends are included. */
  priority?: { min?: number; max?: number }
  custom?: (handler: HandlerInfo) => boolean
}

/** How one run goes. */
export interface RunOptions {
  /** One after another (the default), all at once, or all at once until the first has settled. */
  executionMode?: 'sequential' | 'parallel' | 'race'
  filter?: HandlerFilter
  /** Milliseconds for the whole run, after which it fails with a `TimeoutError`. */
  timeout?: number
  /** Ends the call at once when it is aborted. */
  signal?: AbortSignal
  /** Whether the first failure stops the other handlers. The default is true. */
  abortOnError?: boolean
  /** Notes of your own, for the controller and the events. */
  metadata?: Readonly<Record<string, unknown>>
}

/** The options of `dispatch` and `executePipeline`. */
export interface DispatchOptions extends RunOptions, PaceOptions {
  /** With `debounce` or `throttle`: only calls of the same action that have the same key are merged. */
  key?: string | number
}

const runRules: OptionRules = {
  executionMode: (value) => value === 'sequential' || value === 'parallel' || value === 'race',
  filter: isPlain,
  timeout: (value) => attemptRules.timeout(value),
  signal: (value) => isObject(value) && isFlag(value.aborted) && isFunction(value.addEventListener),
  abortOnError: isFlag,
  metadata: isPlain,
}

export const isPaced = (options: PaceOptions): boolean =>
  options.debounce !== undefined || options.throttle !== undefined

export function checkRunOptions(name: string, options: RunOptions, moreRules?: OptionRules): void {
  checkOptions(name, options, { ...runRules, ...moreRules })
  const { filter } = options
  if (!filter) return
  checkOptions(`${name}: filter`, filter, {
    handlerIds: (value) => Array.isArray(value) && value.every(isName),
    priority: isPlain,
    custom: isFunction,
  })
  const { priority = {} } = filter
  checkOptions(`${name}: filter.priority`, priority, {
    min: isPriority,
    max: (value) => isPriority(value) && !(value < (priority.min ?? -Infinity)),
  })
}

export function checkDispatchOptions(name: string, options: DispatchOptions): void {
  checkRunOptions(name, options, {
    ...paceRules(options),
    key: (value) => (typeof value === 'string' || typeof value === 'number') && isPaced(options),
  })
}
