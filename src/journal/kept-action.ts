// An action is kept so that it can run again with the arguments that it had. Those may not stay as they were: a caller
// may empty a buffer that it passed, and a command may insert an argument and then write to it.

import type { UnknownAction } from 'redux'
import { RECOMPUTE, type Recomputable } from '../actions/recompute.js'
import { isLarge } from '../changes/delta.js'
import { entryAt, keysIn } from '../changes/entries.js'
import type { States } from '../changes/roots.js'
import { shapeOf } from '../changes/shapes.js'
import { shallowCopy } from '../values/copy.js'
import { peekKey } from '../values/keys.js'
import { type Fields, kindOf } from '../values/kind.js'
import { refill } from '../values/replace.js'
import { shallowEqual } from '../values/shallow-equal.js'

/** The objects in a payload that could be changed, each with a shallow copy of what it held. */
export type Snapshot = ReadonlyMap<unknown, object>

/** Beyond this many objects, an action's arguments are trusted to stay as they are. */
const MOST_COPIED = 200

const isCopyable = (value: unknown): value is object =>
  ['object', 'array', 'map', 'set', 'instance'].includes(kindOf(value)) &&
  shapeOf(value) !== 'whole' &&
  !Object.isFrozen(value)

const partsOf = (value: object): Iterable<unknown> =>
  value instanceof Map || value instanceof Set || Array.isArray(value)
    ? value.values()
    : Object.keys(value).map((key) => peekKey(value, key))

/** To be taken before the action first runs. */
export function snapshotOf({ payload }: UnknownAction): Snapshot | undefined {
  if (!isCopyable(payload) || RECOMPUTE in payload) return undefined
  if (Array.isArray(payload) && !payload.some(isCopyable)) return undefined
  const snapshot = new Map<unknown, object>([[payload, shallowCopy(payload)]])
  for (const copy of snapshot.values()) {
    let seen = 0
    for (const part of partsOf(copy)) {
      if (snapshot.size >= MOST_COPIED || ++seen > MOST_COPIED) break
      if (isCopyable(part) && !snapshot.has(part)) snapshot.set(part, shallowCopy(part))
    }
  }
  return snapshot
}

type Path = readonly unknown[]

export class KeptAction {
  /** The action, without the arguments that are worked out again or taken from the state. */
  readonly action: UnknownAction
  /** Whether it holds a large argument, which may be a row that it looks for by identity. */
  readonly holdsLarge: boolean
  readonly #snapshot: Snapshot | undefined
  readonly #recompute: (() => unknown[]) | undefined
  /** For each large argument that became a part of the state, as that of `set` does, where it is in the commit's result. */
  readonly #paths: readonly (Path | undefined)[] | undefined

  /** @param changed The leaves that the action changed, which led to the root `after`. */
  constructor(action: UnknownAction, snapshot: Snapshot | undefined, after: States, changed: readonly string[]) {
    const args: Recomputable = Array.isArray(action.payload) ? action.payload : []
    const paths = args.map((arg) => (!args[RECOMPUTE] && isLarge(arg) ? pathTo(arg, after, changed) : undefined))
    const isInState =
      paths.some(Boolean) &&
      args.every((arg, index) => paths[index] ?? !isCopyable(arg)) &&
      (!snapshot || restore(args, snapshot) === args)
    this.holdsLarge = !isInState && !args[RECOMPUTE] && args.some(isLarge)
    this.#recompute = args[RECOMPUTE]
    this.#paths = isInState ? paths : undefined
    this.#snapshot = isInState ? undefined : snapshot
    const others = (): unknown[] => (this.#recompute ? [] : args.map((arg, index) => (paths[index] ? undefined : arg)))
    this.action = isInState || this.#recompute ? { ...action, payload: others() } : action
  }

  /** The action for another run. It has to be called while factories read the root of that run. */
  remake(after: States): UnknownAction {
    const { action } = this
    if (this.#recompute) return { ...action, payload: this.#recompute() }
    if (this.#snapshot) return { ...action, payload: restore(action.payload, this.#snapshot) }
    const paths = this.#paths
    if (!paths) return action
    return {
      ...action,
      payload: (action.payload as unknown[]).map((arg, index) => paths[index]?.reduce(entryAt, after) ?? arg),
    }
  }

  /** The same action, for a commit whose result is now another root. */
  movedTo(after: States, result: States): KeptAction {
    return this.#paths ? new KeptAction(this.remake(after), undefined, result, Object.keys(result)) : this
  }
}

/** Whether an action was given an iterator, which its first run has used up. */
export const hasIterator = ({ payload }: UnknownAction): boolean =>
  Array.isArray(payload) && payload.some((arg) => Symbol.iterator in Object(arg) && 'next' in Object(arg))

/** Where a value is the state of one of those leaves, or a field of that. */
function pathTo(value: unknown, root: States, keys: readonly string[]): unknown[] | undefined {
  for (const key of keys) {
    const state = root[key]
    if (state === value) return [key]
    if (!['object', 'instance', 'Record'].includes(kindOf(state))) continue
    const field = keysIn(state).find((each) => entryAt(state, each) === value)
    if (field !== undefined) return [key, field]
  }
  return undefined
}

/** The value as it was at the snapshot. Each part that has changed since is a new copy, and the others are themselves. */
function restore(value: unknown, snapshot: Snapshot, done = new Map<unknown, unknown>()): unknown {
  const before = snapshot.get(value)
  if (!before || done.has(value)) return done.get(value) ?? value
  done.set(value, value)
  const restorePart = (part: unknown): unknown => restore(part, snapshot, done)
  const kind = kindOf(before)
  const isSame =
    kind === 'instance' ? shallowEqual({ ...before }, { ...(value as object) }) : shallowEqual(before, value)
  if (isSame && [...partsOf(before)].every((part) => Object.is(restorePart(part), part))) return value
  const copy = shallowCopy(before)
  if (kind === 'map' || kind === 'set') refill(copy, kind, restorePart)
  else
    for (const key of Object.keys(copy))
      if (snapshot.has(peekKey(copy, key))) (copy as Fields)[key] = restorePart(peekKey(copy, key))
  done.set(value, copy)
  return copy
}
