// Immutable's Maps and Lists are trees, and a new version shares all but the changed branch with the old one. Walking
// both and skipping what is shared finds a change in time that follows the tree's depth, not its size. The nodes are
// not public API, so each walk checks for the shape that it needs and leaves anything else to the plain comparison.

import { type ImmutableValue, kindOf } from './kind.js'

export type ChangeVisitor = (key: unknown, before: unknown, after: unknown) => void

type Entry = readonly [key: unknown, value: unknown]

interface MapNode {
  /** A branch's children: 32 slots, or with a `bitmap` only the slots in use. */
  readonly nodes?: readonly (MapNode | undefined)[]
  readonly bitmap?: number
  readonly entry?: Entry
  iterate?(visit: (entry: Entry) => void): unknown
}

interface MapInternals extends ImmutableValue {
  readonly _root?: MapNode
  /** An OrderedMap keeps its entries in a List, with holes where keys were deleted. */
  readonly _list?: ListInternals
}

interface ListNode {
  readonly array: readonly unknown[]
}

interface ListInternals extends ImmutableValue {
  readonly _origin?: number
  readonly _level?: number
  readonly _root?: ListNode | null
}

const BITS = 5
const WIDTH = 2 ** BITS

/**
 * Visits the changed keys of two Immutable Maps or Lists, among them a Map's key that comes or goes with the value
 * `undefined`. Returns false, having visited none, where it cannot.
 */
export function visitUnsharedNodes(previous: unknown, next: unknown, visit: ChangeVisitor): boolean {
  const kind = kindOf(next)
  if ((kind !== 'Map' && kind !== 'List') || kindOf(previous) !== kind) return false
  return kind === 'Map'
    ? diffMaps(previous as MapInternals, next as MapInternals, visit)
    : diffLists(previous as ListInternals, next as ListInternals, visit)
}

/** Whether it is sure that one OrderedMap has the keys that it shares with another in their order, and new ones last. */
export function keepsOrder(previous: MapInternals, next: MapInternals): boolean {
  const { _list: list } = previous
  let keeps = true
  const check: ChangeVisitor = (slot, from, to) => {
    if (!to) return
    const [key] = to as Entry
    keeps &&= from ? (from as Entry)[0] === key : (slot as number) >= list!.size && !previous.has(key)
  }
  return list !== undefined && next._list !== undefined && diffLists(list, next._list, check) && keeps
}

function diffMaps(previous: MapInternals, next: MapInternals, visit: ChangeVisitor): boolean {
  // An entry can move between nodes, so each is checked against the whole of the other version.
  const added = ([key, after]: Entry): void => {
    const before = previous.get(key)
    if (!Object.is(before, after) || (after === undefined && !previous.has(key))) visit(key, before, after)
  }
  const removed = ([key, before]: Entry): void => {
    if (!next.has(key)) visit(key, before, undefined)
  }
  const diffNodes = (from: MapNode | undefined, to: MapNode | undefined): void => {
    if (from?.nodes && to?.nodes) {
      const aligned = from.bitmap === to.bitmap
      const before = aligned ? from.nodes : slotsOf(from)
      const after = aligned ? to.nodes : slotsOf(to)
      const length = Math.max(before.length, after.length)
      for (let slot = 0; slot < length; slot++) if (before[slot] !== after[slot]) diffNodes(before[slot], after[slot])
    } else if (from?.entry && to?.entry && from.entry[0] === to.entry[0]) {
      if (!Object.is(from.entry[1], to.entry[1])) visit(to.entry[0], from.entry[1], to.entry[1])
    } else {
      to?.iterate!(added)
      from?.iterate!(removed)
    }
  }

  if (previous._list && next._list) {
    return diffLists(previous._list, next._list, (_, from, to) => {
      if (to) added(to as Entry)
      if (from) removed(from as Entry)
    })
  }
  if (!previous._root?.iterate || !next._root?.iterate) return false
  diffNodes(previous._root, next._root)
  return true
}

/** A branch's children at their real slots. */
function slotsOf({ nodes = [], bitmap }: MapNode): readonly (MapNode | undefined)[] {
  let used = 0
  return bitmap === undefined
    ? nodes
    : Array.from({ length: WIDTH }, (_, slot) => ((bitmap >>> slot) & 1 ? nodes[used++] : undefined))
}

function diffLists(previous: ListInternals, next: ListInternals, visit: ChangeVisitor): boolean {
  const { _origin: origin, _level: level } = next
  // After a shift or an unshift the shared nodes hold other indexes than before, so nothing can be skipped.
  if (origin === undefined || !level || origin !== previous._origin || level !== previous._level) return false

  // The last node of a List is kept outside its tree. From the earlier of the two on, items are read one by one.
  const tail = Math.max(0, Math.floor((origin + Math.min(previous.size, next.size) - 1) / WIDTH) * WIDTH - origin)
  // A List of nothing but holes has no tree, and Immutable 4 reads its items as null.
  if (tail > 0 && !(previous._root && next._root)) return false
  diffListNodes(previous._root, next._root, level, -origin, (index, before, after) => {
    if ((index as number) < tail) visit(index, before, after)
  })
  for (let index = tail; index < previous.size || index < next.size; index++) {
    if (!Object.is(previous.get(index), next.get(index))) visit(index, previous.get(index), next.get(index))
  }
  return true
}

function diffListNodes(from: unknown, to: unknown, shift: number, first: number, visit: ChangeVisitor): void {
  for (let slot = 0; slot < WIDTH; slot++) {
    const before = (from as ListNode | undefined)?.array[slot]
    const after = (to as ListNode | undefined)?.array[slot]
    if (Object.is(before, after)) continue
    const index = first + slot * 2 ** shift
    if (shift > 0) diffListNodes(before, after, shift - BITS, index, visit)
    else if (index >= 0) visit(index, before, after)
  }
}

/** The indexes at which a List may have items, in time that does not follow its holes. */
export function storedIndexes({ _root: root, _level: level = 0, _origin: origin = 0, size }: ListInternals): number[] {
  const tail = Math.max(0, size - WIDTH)
  const indexes: number[] = []
  diffListNodes(undefined, root, level, -origin, (index) => (index as number) < tail && indexes.push(index as number))
  for (let index = tail; index < size; index++) indexes.push(index)
  return indexes
}
