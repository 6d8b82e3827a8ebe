import { changedKeys, entryAt, keepsKeyOrder, withEntries } from '../../../changes/entries.js'
import { editedPlaces, itemsOf, sizeOf } from '../../../changes/items.js'
import { matchItems } from '../../../changes/match.js'
import { MISSING, shapeOf, sharedShape } from '../../../changes/shapes.js'
import { ANY } from '../../../observers/path.js'
import { forEachChange } from '../../../values/changes.js'
import { keysOf, readKey } from '../../../values/keys.js'
import { kindOf } from '../../../values/kind.js'

export type Path = readonly unknown[]

const hasKeys = (value: unknown): boolean => !['opaque', 'set', 'Collection'].includes(kindOf(value))
const isIndexed = (value: unknown): boolean => kindOf(value) === 'array' || kindOf(value) === 'List'

/**
 * The state with the values that `source` has at the paths, and without those that it lacks. A path whose parent is
 * missing from the state is left alone.
 */
export function overlay(state: unknown, paths: readonly Path[], source: unknown): unknown {
  return paths.reduce((result, path) => overlayPath(result, path, source), state)
}

function overlayPath(state: unknown, [step, ...rest]: Path, source: unknown): unknown {
  if (state === source || !hasKeys(state)) return state
  const edits = new Map<unknown, unknown>()
  const visit = (key: unknown, model: unknown): void => {
    const child = readKey(state, key)
    const next = rest.length > 0 ? overlayPath(child, rest, model) : model
    if (!Object.is(next, child)) edits.set(key, next)
  }
  if (step !== ANY) visit(step, readKey(source, step))
  else if (!isIndexed(state)) {
    for (const key of keysOf(state)) visit(key, readKey(source, key))
    for (const key of keysOf(source)) visit(key, readKey(source, key))
  } else if (isIndexed(source) && shapeOf(source) === 'listed' && shapeOf(state) === 'listed') {
    // Another tab may have moved the rows, and a row's value must go with it.
    const rows = itemsOf(source)
    matchItems(source, state).forEach((place, index) => visit(index, rows[place]))
  } else if (shapeOf(state) === 'listed' || Array.isArray(state)) for (const key of keysOf(state)) visit(key, undefined)
  return edits.size > 0 ? withValues(state as object, edits) : state
}

/** A copy with those values. `undefined` deletes a key, except from a list, where that would move the items after it. */
function withValues(parent: object, edits: ReadonlyMap<unknown, unknown>): unknown {
  const entries = isIndexed(parent)
    ? [...edits].filter(([index]) => Number(index) < sizeOf(parent))
    : [...edits].map(([key, value]) => [key, value === undefined ? MISSING : value] as const)
  return withEntries(parent, new Map(entries))
}

/** A state, and the same without its excluded paths. */
export interface Stripped {
  readonly state: unknown
  readonly stripped: unknown
}

/** The state without the paths. A fast path: given an earlier state, it looks only at what differs from that. */
export function strip(state: unknown, paths: readonly Path[], earlier: Stripped | undefined): unknown {
  if (paths.length === 0) return state
  if (earlier && earlier.state === state) return earlier.stripped
  const before = earlier?.state
  const shape = hasKeys(state) ? sharedShape(before, state) : 'whole'
  const isKeyed = shape === 'keyed' && keepsKeyOrder(before, state)
  const keys = isKeyed ? changedKeys(before, state) : shape === 'listed' && editedPlaces(before, state)
  if (!earlier || !keys) return overlay(state, paths, undefined)
  const edits = new Map<unknown, unknown>()
  for (const key of keys) {
    const inner = pathsAt(paths, state, key)
    if (inner.some((path) => path.length === 0)) continue
    edits.set(
      key,
      strip(entryAt(state, key), inner, { state: entryAt(before, key), stripped: entryAt(earlier.stripped, key) }),
    )
  }
  return withEntries(earlier.stripped, edits)
}

/** What is left of the paths after one step into a container. */
function pathsAt(paths: readonly Path[], parent: unknown, key: unknown): Path[] {
  const isMap = kindOf(parent) === 'map' || kindOf(parent) === 'Map'
  const leadsThere = ([step]: Path): boolean => step === ANY || (isMap ? step === key : String(step) === String(key))
  return paths.filter(leadsThere).map((path) => path.slice(1))
}

/** Whether two states differ at most at the paths. Everything off the paths is compared by identity. */
export function sameApartFrom(a: unknown, b: unknown, paths: readonly Path[]): boolean {
  if (Object.is(a, b) || paths.some((path) => path.length === 0)) return true
  if (paths.length === 0 || !hasKeys(a) || !hasKeys(b)) return false
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false
  if (isIndexed(a)) {
    // An excluded key may come and go, but the length of a list is saved.
    let isSame = sizeOf(a) === sizeOf(b) && shapeOf(a) === 'listed'
    if (isSame) forEachChange(a, b, (index, from, to) => (isSame &&= sameApartFrom(from, to, pathsAt(paths, a, index))))
    return isSame
  }
  const isSameAt = (key: unknown): boolean => sameApartFrom(entryAt(a, key), entryAt(b, key), pathsAt(paths, a, key))
  return changedKeys(a, b).every(isSameAt) && keepsKeyOrder(a, b)
}
