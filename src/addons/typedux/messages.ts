// TypeDux's reducers read `leaf` and `args` from an action, where the core has a prefix of `type`, and `payload`.

import type { UnknownAction } from 'redux'
import { isObject } from '../../errors/check-options.js'
import { readKey } from '../../values/keys.js'
import type { Unchecked } from './unchecked.js'

/** An action as a leaf reducer gets it. */
// oxlint-disable-next-line no-unused-vars -- applications pass their state's type, as TypeDux has them do
export interface ActionMessage<_State = unknown> {
  /** For a method, `<leaf>.<method>`. */
  type: string
  /** The one leaf that it is for. Without this, every leaf reducer gets it. */
  leaf?: string
  /** The method's arguments. */
  args?: Unchecked[]
  error?: Error
}

/** The leaf of this root that a type of the form `<leaf>.<name>` belongs to. */
function leafOf(type: string, root: unknown): string | undefined {
  const leaf = type.slice(0, Math.max(type.lastIndexOf('.'), 0))
  return readKey(root, leaf) === undefined ? undefined : leaf
}

/** The action as a message, or `undefined` for the core's own bookkeeping, which TypeDux's reducers do not expect. */
export function toMessage(action: UnknownAction, root: unknown): ActionMessage | undefined {
  const { type, payload, meta } = action
  if (type.startsWith('@@leafdux/')) return undefined
  const leaf = leafOf(type, root)
  if (leaf === undefined) return action
  if (Array.isArray(payload) && !meta) return { leaf, args: payload, ...action }
  const isOfRun = isObject(meta) && Array.isArray(meta.args) && /\/(pending|fulfilled|rejected)$/.test(type)
  return isOfRun ? undefined : action
}

/** A message that was written by hand, as the action that runs its method. Any other action, as it is. */
export function toAction(action: UnknownAction, root: unknown): UnknownAction {
  const { leaf, args } = action
  if (!Array.isArray(args) || 'payload' in action) return action
  const type = typeof leaf === 'string' && !action.type.includes('.') ? `${leaf}.${action.type}` : action.type
  return leafOf(type, root) === undefined ? action : { ...action, type, payload: args }
}
