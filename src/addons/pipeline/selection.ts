import { isFunction, isObject } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import type { Handler } from './handler.js'
import type { HandlerFilter } from './run-options.js'

/** Whether a handler passes the run's filter and its own condition. Throws what either of those throws. */
export function isSelected(name: string, handler: Handler, payload: unknown, filter: HandlerFilter = {}): boolean {
  const { info, condition } = handler
  const { handlerIds, priority: { min = -Infinity, max = Infinity } = {}, custom } = filter
  if (info.priority < min || info.priority > max || (handlerIds && !handlerIds.includes(info.id))) return false
  if (custom && !decided(custom(info), `${name}: filter.custom`)) return false
  return !condition || decided(condition(payload), `${name}: ${info.id}`)
}

/** A promise is truthy whatever it resolves to, so an async guard would let everything through. */
function decided(result: unknown, subject: string): boolean {
  if (isObject(result) && isFunction(result.then)) throw mistake('async-condition', subject)
  return Boolean(result)
}
