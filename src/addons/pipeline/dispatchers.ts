import type { DispatchOptions } from './run-options.js'

/**
 * Maps each action name to the type of its payload, `void` for none. It has no index signature, so an interface that
 * extends it still refuses a misspelt name.
 */
export type ActionPayloadMap = object

/** A payload, which may be left out where it can be `undefined`, and then options. */
export type PayloadArgs<Payload, Options = DispatchOptions> = undefined extends Payload
  ? [payload?: Payload, options?: Options]
  : [payload: Payload, options?: Options]

/** A function for each action name: the type of `actions` and `actionsWithResult`. */
export type Dispatchers<Payloads, Result> = {
  readonly [Name in keyof Payloads & string]: (...args: PayloadArgs<Payloads[Name]>) => Promise<Result>
}

type Dispatcher = (payload: unknown, options?: DispatchOptions) => unknown

/** The names exist only as types, so each function is made when it is first read. It then keeps its identity. */
export function createDispatchers(
  dispatch: (name: string, payload: unknown, options?: DispatchOptions) => unknown,
  hasAction: (name: string) => boolean,
): object {
  const made = new Map<string, Dispatcher>()
  return new Proxy(Object.freeze({}), {
    get(_, name) {
      // `await` and JSON.stringify look these two up on any object, and would dispatch them.
      if (typeof name === 'symbol' || ((name === 'then' || name === 'toJSON') && !hasAction(name))) return undefined
      if (!made.has(name)) made.set(name, (payload, options) => dispatch(name, payload, options))
      return made.get(name)
    },
  })
}
