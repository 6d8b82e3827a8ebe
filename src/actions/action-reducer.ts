import { mistake } from '../errors/mistake.js'
import {
  type ActionOptions,
  type ActionSource,
  type ArgumentsFor,
  createActionDecorator,
  isAsync,
} from './action-method.js'
import type { ReducerDecorator } from './decorator-types.js'
import type { Site } from './metadata.js'

/** Makes a method an action. The method returns `(state) => nextState`, and must be pure. */
export function ActionReducer(): ReducerDecorator
/** Makes a method an action that also runs for the actions named in `on`, with the action as its only argument. */
export function ActionReducer<const On extends ActionSource | readonly ActionSource[] = never>(
  options?: ActionOptions<On>,
): ReducerDecorator<ArgumentsFor<On>>
export function ActionReducer(...args: unknown[]): unknown {
  return createActionDecorator('reducer', args, runReducer)
}

function runReducer({ factory, leaf, type, body }: Site, args: unknown[]): void {
  leaf.running = 'reducer'
  const updater = body.apply(factory, args)
  if (typeof updater !== 'function') throw mistake('no-updater', type, updater)
  const state = leaf.read()
  leaf.running = 'updater'
  const next: unknown = updater(state)
  if (next instanceof Promise && isAsync(updater)) throw mistake('bad-state', type, next)
  if (!Object.is(next, state)) leaf.write(next, type)
}
