import { useInsertionEffect, useMemo } from 'react'
import { isFunction, isObject } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import type { ActionHandler, ActionPayloadMap, ActionRegister, HandlerOptions } from '../pipeline/index.js'
import { useBeginning, useEnding, useLifetime } from './lifetime.js'

/**
 * Keeps a handler registered while the component is mounted. The handler and the options' functions may be inline:
 * those of the latest render are called, and the handler keeps its place in the order.
 */
export function useActionHandler<Payloads extends ActionPayloadMap, Name extends keyof Payloads & string>(
  register: ActionRegister<Payloads>,
  name: Name,
  handler: ActionHandler<NoInfer<Payloads[Name]>>,
  options?: HandlerOptions<NoInfer<Payloads[Name]>>,
): void
export function useActionHandler(
  register: ActionRegister,
  name: string,
  handler: ActionHandler,
  options: HandlerOptions = {},
): void {
  if (!isFunction(register?.register)) throw mistake('bad-argument', 'useActionHandler: register', register)
  if (!isFunction(handler)) throw mistake('bad-argument', 'useActionHandler: handler', handler)
  if (!isObject(options as unknown)) throw mistake('bad-argument', 'useActionHandler: options', options)

  // Each registration has its own `latest`, so that a run which outlives one never calls the next one's handler.
  const { latest, start } = useMemo(() => {
    const latest = { handler, options }
    const start = (): (() => void) =>
      register.register(name, (...args) => latest.handler(...args), forwardFunctions(latest))
    return { latest, start }
  }, [register, name, outline(options), outline(options.metadata)])

  // Before every layout effect, any of which may dispatch.
  useInsertionEffect(() => void Object.assign(latest, { handler, options }))
  const lifetime = useLifetime()
  useBeginning(lifetime, start)
  useEnding(lifetime, start)
}

/** Text that differs when the primitive fields do. Functions and objects are left out, as inline ones always differ. */
function outline(fields: object | undefined): string {
  const outlineOf = (value: unknown): string => (isObject(value) || isFunction(value) ? '' : String(value))
  return JSON.stringify(Object.entries(fields ?? {}).map(([key, value]) => [key, typeof value, outlineOf(value)]))
}

/** The options, with each function replaced by one that calls its latest version. */
function forwardFunctions(latest: { options: HandlerOptions }): HandlerOptions {
  const forward = (key: string) => (argument: unknown) =>
    (Reflect.get(latest.options, key) as (argument: unknown) => unknown)(argument)
  return Object.fromEntries(
    Object.entries(latest.options).map(([key, value]) => [key, isFunction(value) ? forward(key) : value]),
  )
}
