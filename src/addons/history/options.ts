import type { UnknownAction } from 'redux'
import { type ActionSource, typesOf } from '../../actions/action-method.js'
import { methodOf } from '../../actions/binding.js'
import { checkOptions, isFunction } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'

/** The options of `createHistory`. */
export interface HistoryOptions<Key extends string = string, State = Record<Key, unknown>> {
  /** The keys whose states undo and redo restore. */
  leaves: readonly Key[]
  /** How many steps are kept: a whole number above 0, or `Infinity`. The default is 100. */
  limit?: number
  /** The actions whose changes are no step, and which undo leaves in place: types, creators, or a predicate. */
  ignore?: ActionSource | readonly ActionSource[] | ((action: UnknownAction) => boolean)
  /** Consecutive steps whose first actions have the same key are one step. `undefined` is no key. */
  group?: (action: UnknownAction) => unknown
  /** The milliseconds of quiet that end a group. The default is 1,000. */
  groupWithin?: number
  /**
   * Called in place of the load that an undo or a redo would make, with the listed leaves' states by key. What it dispatches
   * is no step. Use it to call the actions that tell a server of the change.
   */
  apply?(change: { readonly previous: State; readonly next: State }): void
}

/** The options, checked and with their defaults. */
export interface Recording extends Pick<HistoryOptions, 'apply'> {
  readonly keys: readonly string[]
  readonly limit: number
  readonly ignores: (action: UnknownAction) => unknown
  readonly groupOf: (action: UnknownAction) => unknown
  readonly groupWithin: number
}

const isKeys = (value: unknown): boolean =>
  Array.isArray(value) && value.length > 0 && value.every((key) => typeof key === 'string' && key !== '')

export function readOptions(options: HistoryOptions): Recording {
  checkOptions('createHistory', options, {
    leaves: () => true,
    limit: (value) => value === Infinity || (Number.isInteger(value) && (value as number) > 0),
    ignore: () => true,
    group: isFunction,
    apply: isFunction,
    groupWithin: (value) => typeof value === 'number' && value >= 0,
  })
  const { leaves, limit = 100, ignore = [], group = () => undefined, groupWithin = 1000, apply } = options
  if (!isKeys(leaves)) throw mistake('bad-option', 'createHistory: leaves', leaves, 'keys')
  return { keys: [...new Set(leaves)], limit, ignores: toPredicate(ignore), groupOf: group, groupWithin, apply }
}

function toPredicate(ignore: unknown): Recording['ignores'] {
  // Creators are functions too, and so is a factory's method that was given in the place of its creator.
  if (isFunction(ignore) && !('type' in ignore) && !methodOf(ignore)) return ignore
  const types = typesOf(ignore, 'createHistory: ignore')
  return ({ type }) => types.includes(type)
}
