import type { Class } from '../values/kind.js'
import { deeper, unlessTooDeep } from './depth.js'
import { differingEntries, entryAt, isGetter, keepsKeyOrder, withEntries } from './entries.js'
import { editedPlaces, itemsOf, withItems } from './items.js'
import { matchItems, NEW } from './match.js'
import { isSameWhole, mayHideState, sharedShape } from './shapes.js'

/** How values are told to be equal. */
export interface Comparison {
  readonly atomic?: readonly Class[] | undefined
  /** Compares the instances of a class that may hide state as any other objects. Otherwise they count as wholes. */
  readonly trustsFields?: boolean
  /** Takes two objects or Maps for equal even where their keys are in another order. */
  readonly ignoresKeyOrder?: boolean
  /** Decides for two wholes that are not the same. Without it they are taken to differ. */
  readonly isAlike?: (present: unknown, next: unknown) => boolean
}

/** A value equal to `next`, in which all that is equal to a part of `present` is that very part. */
export function keepIdentity(
  present: unknown,
  next: unknown,
  { atomic, trustsFields, ignoresKeyOrder, isAlike }: Comparison = {},
): unknown {
  function keepValue(from: unknown, to: unknown, depth: number): unknown {
    if (isSameWhole(from, to)) return from
    const shape = sharedShape(from, to, atomic)
    if (shape === 'whole' || (!trustsFields && mayHideState(to))) return isAlike?.(from, to) ? from : to
    const keys = shape === 'keyed' ? differingEntries(from, to) : editedPlaces(from, to)
    if (!keys) return keepItems(from, to, deeper(depth))
    // A getter may read a closure, which belongs to one of the two objects.
    if (keys.some((key) => isGetter(to, key) && !isEqual(entryAt(from, key), entryAt(to, key), depth))) return to

    const changes = new Map<unknown, unknown>()
    const gains = new Map<unknown, unknown>()
    for (const key of keys) {
      const [before, after] = [entryAt(from, key), entryAt(to, key)]
      const kept = keepValue(before, after, deeper(depth))
      if (!Object.is(kept, before)) changes.set(key, kept)
      if (!Object.is(kept, after)) gains.set(key, kept)
    }
    if (changes.size === 0 && ignoresKeyOrder) return from
    if (changes.size > 0 && gains.size === 0) return to
    // An Immutable value that is made from the present one shares its nodes, which keeps the next comparison short.
    return shape === 'listed' || keepsKeyOrder(from, to) ? withEntries(from, changes) : withEntries(to, gains)
  }

  const isEqual = (from: unknown, to: unknown, depth: number): boolean =>
    Object.is(keepValue(from, to, deeper(depth)), from)

  function keepItems(from: unknown, to: unknown, depth: number): unknown {
    const [earlier, later] = [itemsOf(from), itemsOf(to)]
    // As when saved rows first arrive.
    if (earlier.length === 0) return later.length === 0 ? from : to
    const kept = matchItems(from, to).map((source, index) =>
      source === NEW ? later[index] : keepValue(earlier[source], later[index], depth),
    )
    const equals = (items: readonly unknown[]): boolean =>
      items.length === kept.length && kept.every((item, index) => Object.is(item, items[index]))
    return equals(earlier) ? from : equals(later) ? to : withItems(to, kept)
  }

  return unlessTooDeep(() => keepValue(present, next, 0), next)
}
