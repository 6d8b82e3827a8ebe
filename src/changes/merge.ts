import { type Class, isPlain, kindOf } from '../values/kind.js'
import { deeper, unlessTooDeep } from './depth.js'
import { changedKeys, entryAt, keepsKeyOrder, keysIn, withEntries, withKeyOrder } from './entries.js'
import { keepIdentity } from './identity.js'
import { editedPlaces, itemsOf, sizeOf, withItems } from './items.js'
import { fingerprint, matchItems, NEW } from './match.js'
import { findMoved, mapAdded } from './moves.js'
import { mergeOrder, type Preference } from './order.js'
import { idOf, mayHideState, MISSING, shapeOf, sharedShape } from './shapes.js'

export interface MergeRules {
  readonly atomic?: readonly Class[]
  readonly prefer: Preference
}

/** One thing in its three versions. */
type Versions = [base: unknown, changed: unknown, into: unknown]

interface Pass extends MergeRules {
  /** The rows that one side has taken from their place, and that the other has not left as they were. */
  readonly contested: Versions[]
  /** Those of them, as the base has them, that are merged at another place. */
  readonly moved: Set<unknown>
}

// Following a row searches all that its side has changed.
const MOST_FOLLOWED = 100

/** Brings the change from `base` to `changed` into a third value. Any of them, and the result, may be `MISSING`. */
export function merge(base: unknown, changed: unknown, into: unknown, rules: MergeRules): unknown {
  const mergeAll = (): unknown => {
    const pass: Pass = { ...rules, contested: [], moved: new Set() }
    const merged = mergeValues([base, changed, into], pass, 0)
    const versions = followMoves([base, changed, into], pass)
    return pass.moved.size > 0 ? mergeValues(versions, pass, 0) : merged
  }
  return unlessTooDeep(mergeAll, rules.prefer === 'changed' ? changed : into)
}

/** Finds the contested rows that were only moved, and gives the versions with each merged at its one new place. */
function followMoves([base, ...sides]: Versions, pass: Pass): Versions {
  const { atomic, prefer } = pass
  for (const [row, ...left] of pass.contested.splice(0, MOST_FOLLOWED)) {
    const found = sides.map((side, index) => (left[index] === MISSING ? findMoved(row, base, side, atomic) : undefined))
    if (!found[0] && !found[1]) continue
    const [ours, theirs] = [found[0] ?? left[0], found[1] ?? left[1]]
    // A deletion stands, unless it is an undo's, which leaves alone a row that has been moved since.
    const isDeleted = theirs === MISSING || (ours === MISSING && prefer === 'changed')
    const merged = isDeleted ? MISSING : ours === MISSING ? theirs : mergeValues([row, ours, theirs], pass, 0)
    const placedBy = found[0] && (!found[1] || prefer === 'changed') ? 0 : 1
    for (const side of [0, 1] as const) {
      const outcome = side === placedBy ? merged : MISSING
      if (found[side])
        sides[side] = mapAdded(base, sides[side], (added) => (added === found[side] ? outcome : added), atomic)
    }
    pass.moved.add(row)
  }
  return [base, ...sides]
}

function mergeValues(versions: Versions, rules: Pass, depth: number): unknown {
  const [base, changed, into] = versions
  if (
    (changed === MISSING || into === MISSING) &&
    base !== changed &&
    base !== into &&
    shapeOf(base, rules.atomic) === 'keyed'
  ) {
    if (rules.moved.has(base)) return MISSING
    rules.contested.push(versions)
  }
  if (Object.is(base, changed) || Object.is(changed, into)) return into
  if (Object.is(base, into)) return changed
  const { atomic, prefer } = rules
  const equals = (a: unknown, b: unknown): boolean => isEqual(a, b, rules)
  const shape = sharedShape(base, changed, atomic)
  if (shape !== 'whole' && sharedShape(base, into, atomic) === shape) {
    const merged = (shape === 'listed' ? mergeItems : mergeEntries)(versions, rules, deeper(depth))
    // A copy would lack any hidden state, so one side's own instance is used wherever it will do.
    return mayHideState(into) && (merged !== into || prefer === 'changed') && equals(changed, merged) ? changed : merged
  }

  if (equals(base, changed) || equals(into, changed)) return into
  if (equals(base, into)) return changed
  const empty = standIn(versions, rules)
  if (empty) {
    const merged = mergeValues(
      versions.map((version) => (version === MISSING ? empty : version)) as Versions,
      rules,
      depth,
    )
    return equals(empty, merged) && base !== MISSING ? MISSING : merged
  }
  // An edit does not bring back the row that the other side removed.
  return prefer === 'into' || (into === MISSING && shape !== 'whole') ? into : changed
}

const isEqual = (a: unknown, b: unknown, { atomic }: MergeRules): boolean =>
  Object.is(keepIdentity(a, b, { atomic, trustsFields: true }), a)

/** An empty collection to stand for a missing version, since one side may make or drop the list that both add to. */
function standIn(versions: Versions, { atomic, prefer }: MergeRules): unknown {
  const [a, b, third] = versions.filter((version) => version !== MISSING)
  const shape = third === undefined && versions.includes(MISSING) ? sharedShape(a, b, atomic) : 'whole'
  if (shape === 'listed') return withItems(a, [])
  const kind = kindOf(a)
  // A plain object may be a row, of which no part can be left over. Two that were both added can only gain.
  const isCollection =
    kind === 'object' ? versions[0] === MISSING && prefer === 'changed' : kind !== 'instance' && kind !== 'Record'
  return shape === 'keyed' && isCollection ? withKeyOrder(a, []) : undefined
}

function mergeKeys(keys: readonly unknown[], versions: Versions, rules: Pass, depth: number): unknown {
  const edits = new Map<unknown, unknown>()
  for (const key of keys) {
    const entries = versions.map((version) => entryAt(version, key)) as Versions
    const merged = mergeValues(entries, rules, depth)
    if (!Object.is(merged, entries[2])) edits.set(key, merged)
  }
  return withEntries(versions[2], edits)
}

function mergeEntries(versions: Versions, rules: Pass, depth: number): unknown {
  const [base, changed, into] = versions
  const merged = mergeKeys(changedKeys(base, changed), versions, rules, depth)
  if (keepsKeyOrder(base, changed)) return merged
  const keys = keysIn(merged)
  const wanted = mergeOrder(keysIn(base), keysIn(changed), keysIn(into), rules.prefer)
  const kept = new Set(keys)
  const order = wanted.filter((key) => kept.has(key))
  return order.every((key, index) => Object.is(key, keys[index])) ? merged : withKeyOrder(merged, order)
}

function mergeItems(versions: Versions, rules: Pass, depth: number): unknown {
  const [base, changed, into] = versions
  const places = editedPlaces(base, changed)
  if (places && editedPlaces(base, into)) return mergeKeys(places, versions, rules, depth)

  const rows = itemsOf(base).map((item): Versions => [item, MISSING, MISSING])
  const added = new Map<unknown, Versions[]>()
  const isSameLength = sizeOf(base) === sizeOf(changed) && sizeOf(base) === sizeOf(into)
  /** A row that both sides added is one row, known by its id or else by its content. */
  const addedRow = (item: unknown, side: 1 | 2): Versions => {
    const mark = idOf(item) ?? fingerprint(item) ?? item
    const alike = added.get(mark) ?? added.set(mark, []).get(mark)!
    const isTwin = ([, other]: Versions): boolean => idOf(item) !== undefined || isEqual(other, item, rules)
    const place = side === 2 ? alike.findIndex(isTwin) : -1
    const row: Versions = place < 0 ? [MISSING, MISSING, MISSING] : alike.splice(place, 1)[0]!
    if (side === 1) alike.push(row)
    return row
  }
  const sources = { 1: matchItems(base, changed, isSameLength), 2: matchItems(base, into, isSameLength) }
  const rowsOf = (side: 1 | 2): Versions[] => {
    const items = itemsOf(versions[side])
    const other = side === 1 ? 2 : 1
    const addedByOther = itemsOf(versions[other]).filter((_, index) => sources[other][index] === NEW)
    // A row with no id that looks like an edit is really a new one, if the other side has added that very row.
    const isNew = (item: unknown, was: unknown): boolean =>
      item !== was &&
      isPlain(item) &&
      idOf(item) === undefined &&
      addedByOther.length <= MOST_FOLLOWED &&
      addedByOther.some((twin) => isEqual(twin, item, rules)) &&
      !isEqual(was, item, rules)
    return sources[side].map((source, index) => {
      const item = items[index]
      const row = source === NEW || isNew(item, rows[source]![0]) ? addedRow(item, side) : rows[source]!
      row[side] = item
      return row
    })
  }

  const items = mergeOrder(rows, rowsOf(1), rowsOf(2), rules.prefer).flatMap((row) => {
    // A value in the place of one that the other side removed may as well have been added.
    const isReplaced = row[1] === MISSING && shapeOf(row[0], rules.atomic) === 'whole'
    const item = mergeValues(row, isReplaced ? { ...rules, prefer: 'into' } : rules, depth)
    return item === MISSING ? [] : [item]
  })
  // Both sides may have moved such a row, which this notes.
  for (const row of rows) if (row[1] === MISSING && row[2] === MISSING) mergeValues(row, rules, depth)
  const present = itemsOf(into)
  const isSame = items.length === present.length && items.every((item, index) => Object.is(item, present[index]))
  return isSame ? into : withItems(into, items)
}
