// What `@ActionReducer` and `@ActionCommand` have in common: a call dispatches, and the body runs in the root reducer.

import { checkOptions } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import { createDecorator, requireParentheses, type Site } from './metadata.js'

/** An action type, or anything that has one, such as a creator. */
export type ActionSource = string | { readonly type: string }

/** The options of `@ActionReducer()` and `@ActionCommand()`. */
export interface ActionOptions<On> {
  /** Other actions to run the method for. It gets the action as its only argument. */
  on?: On
  /**
   * Says that the action reports what happened elsewhere, such as a server's reply, a poll or a push. It goes beneath pending
   * optimistic changes, is merged and not run again in a replay, and is left alone by undo.
   */
  external?: boolean
}

type Heard<On> = On extends readonly (infer Source)[]
  ? Heard<Source>
  : On extends (...args: never[]) => infer Action
    ? Action
    : never

/** What a method must accept: for a listener the actions of its creators, and otherwise anything that it likes. */
export type ArgumentsFor<On> = [On] extends [never] ? never : [action: Heard<On>]

export const isAsync = (body: object): boolean =>
  (body as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag] === 'AsyncFunction'

/** The types of one source or several, each once. */
export function typesOf(sources: unknown, subject: string): string[] {
  const types = [sources].flat().map((source) => {
    const type: unknown = typeof source === 'string' ? source : (source as { type?: unknown } | undefined)?.type
    if (typeof type !== 'string') throw mistake('bad-option', subject, source)
    return type
  })
  return [...new Set(types)]
}

export function createActionDecorator(
  kind: 'reducer' | 'command',
  args: unknown[],
  run: (site: Site, args: unknown[]) => void,
): (...args: never[]) => void {
  requireParentheses(args)
  const [options = {}] = args as [ActionOptions<unknown>?]
  checkOptions(kind, options, { on: () => true, external: (value) => typeof value === 'boolean' })
  // An `on` that is given but undefined is a creator that its module has not defined yet, not an absent option.
  const on = 'on' in options ? typesOf(options.on, `${kind}: on`) : []

  return createDecorator({
    kind,
    on,
    external: options.external,
    attach(site) {
      const { type, leaf } = site
      const { store } = leaf
      return {
        call(payload) {
          if (store.transaction.active) store.transaction.join({ type, payload })
          else store.dispatch({ type, payload })
        },
        run: (payload) => run(site, payload),
      }
    },
  })
}
