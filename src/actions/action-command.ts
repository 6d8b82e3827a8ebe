import { Drafting } from '../drafts/drafting.js'
import { isObject } from '../errors/check-options.js'
import { addRemedy } from '../errors/engine-errors.js'
import { mistake } from '../errors/mistake.js'
import { markHandled } from '../timing/cancellation.js'
import {
  type ActionOptions,
  type ActionSource,
  type ArgumentsFor,
  createActionDecorator,
  isAsync,
} from './action-method.js'
import type { CommandDecorator } from './decorator-types.js'
import type { Site } from './metadata.js'
import { openDraftings } from './open-drafts.js'

/** Makes a method an action. The method writes to `this.draft`, and must otherwise be pure. */
export function ActionCommand(): CommandDecorator
/** Makes a method an action that also runs for the actions named in `on`, with the action as its only argument. */
export function ActionCommand<const On extends ActionSource | readonly ActionSource[] = never>(
  options?: ActionOptions<On>,
): CommandDecorator<ArgumentsFor<On>>
export function ActionCommand(...args: unknown[]): unknown {
  return createActionDecorator('command', args, runCommand)
}

/** The key of a flag on a command's body. The command writes to nothing that it, or one before it, has put in the draft. */
export const SHARES_DRAFT: unique symbol = /* @__PURE__ */ Symbol()

export function runCommand(site: Site, args: unknown[]): void {
  const { leaf, type } = site
  leaf.running = 'command'
  if (leaf.drafting) return runBody(site, args)

  const drafting = (leaf.drafting = new Drafting(leaf, type, args))
  openDraftings.push(drafting)
  let next: unknown
  try {
    runBody(site, args)
    next = drafting.finish()
  } finally {
    leaf.drafting = undefined
    openDraftings.pop()
    drafting.close()
  }
  if (next !== undefined) leaf.write(next, type)
}

function runBody({ factory, leaf, type, body }: Site, args: unknown[]): void {
  // Refused before it starts, since what comes after its first `await` could not be taken back.
  if (isAsync(body)) throw mistake('async-command', type)
  let result: unknown
  try {
    result = body.apply(factory, args)
  } catch (error) {
    if (process.env.NODE_ENV !== 'production') addRemedy(error, type)
    throw error
  }
  if (result === undefined) return
  if (result instanceof Promise) {
    markHandled(result)
    throw mistake('async-command', type)
  }
  // `return this.draft.pop()` is harmless, but a new state in the place of a write would be lost.
  if (typeof result === 'function' || (isObject(result) && leaf.drafting!.isNewState(result))) {
    throw mistake('command-returned-value', type, result)
  }
}
