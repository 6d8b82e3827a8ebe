import { describe } from '../../../errors/describe.js'
import type { StorePort } from '../../../store/port.js'
import { type Fields, isPlain } from '../../../values/kind.js'
import { shallowEqual } from '../../../values/shallow-equal.js'
import type { Codec } from '../../codec/index.js'
import { ABSENT, type Entry, parseEntry } from '../format/entry.js'
import type { ImportSource } from '../options.js'
import { pack, unpack } from '../format/packing.js'
import { flawOf, isRecord, LazyRecord, versionOf } from '../format/record.js'
import type { SavedLeaf } from '../sync/saved-leaf.js'

/** A whole application's state, as another library saved it. */
interface Found {
  readonly state: unknown
  readonly version: number
}

/** What an import needs to know of the `persist` that it is for. */
export interface ImportTarget {
  readonly port: StorePort
  readonly leaves: readonly SavedLeaf[]
  readonly codec: Codec
}

/** The entry that stands for what a source has: text, or an object in a storage that holds those. Throws if there can be none. */
export function importItem(item: unknown, source: ImportSource, target: ImportTarget): Entry {
  const entry = typeof item === 'string' ? parseEntry(item) : undefined
  if (entry && entry.condition !== 'unreadable') return importEntry(entry, source, target)
  const fields: unknown = typeof item === 'string' ? JSON.parse(item.trim()) : item
  const found = isPlain(fields) && (fromReduxPersist(fields) ?? fromZustand(fields))
  if (!found)
    throw new TypeError("It is not an entry of leafdux, redux-persist or Zustand's persist", { cause: entry?.cause })
  return toEntry(found, source, target)
}

/** An entry of leafdux keeps its versions, and so is migrated as if it had been saved here. */
export function importEntry(entry: Entry, source: ImportSource, target: ImportTarget): Entry {
  if (entry.condition === 'newer') throw new TypeError('A newer release of leafdux wrote it')
  if (entry.condition === 'unreadable') throw entry.cause
  const { kept } = entry
  const leaves = new Map([...entry.leaves].map(([key, stored]) => [key, standalone(stored, target.codec)]))
  if (leaves.size === 0 && kept.length === 0) return ABSENT
  if (!source.toLeaves) return { ...ABSENT, condition: 'unwritten', leaves, kept }
  const states = [...leaves].map(([key, stored]) => {
    if (!isRecord(stored)) throw new TypeError(`${key}: ${flawOf(stored)}`)
    return [key, unpack(stored, target.codec)] as const
  })
  const version = Math.max(0, ...[...leaves.values()].map(versionOf))
  return { ...toEntry({ state: Object.fromEntries(states), version }, source, target), kept }
}

/** A record that any backend can hold. */
function standalone(stored: unknown, codec: Codec): unknown {
  if (!(stored instanceof LazyRecord)) return stored
  const { version, ownType, absent } = stored
  return { version, ownType, absent, ...pack(stored.decodeAfresh(), codec) }
}

/** Each field is JSON text of its own, and so is `_persist`, unless the entry was written with `serialize: false`. */
function fromReduxPersist(stored: Fields): Found | undefined {
  const parse = (text: unknown): unknown => (typeof text === 'string' ? JSON.parse(text) : text)
  const isSerialized = typeof stored._persist === 'string'
  const state = isSerialized ? mapFields(stored, parse) : stored
  return isPersistMark(state._persist) ? { state: withoutMarks(state), version: state._persist.version } : undefined
}

const isPersistMark = (value: unknown): value is { version: number } =>
  isPlain(value) && typeof value.version === 'number'

/** Each nested `persistReducer` leaves a `_persist` in the state that it wraps. */
function withoutMarks(state: unknown, above: readonly unknown[] = []): unknown {
  if (!isPlain(state) || above.includes(state)) return state
  const { _persist: mark, ...others } = state
  const cleaned = mapFields(isPersistMark(mark) ? others : state, (field) => withoutMarks(field, [...above, state]))
  return shallowEqual(cleaned, state) ? state : cleaned
}

const mapFields = (fields: Fields, map: (field: unknown) => unknown): Fields =>
  Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, map(field)]))

function fromZustand({ state, version = 0, ...others }: Fields): Found | undefined {
  return state !== undefined && typeof version === 'number' && Object.keys(others).length === 0
    ? { state, version }
    : undefined
}

function toEntry({ state, version }: Found, source: ImportSource, { port, leaves, codec }: ImportTarget): Entry {
  const states = source.toLeaves ? source.toLeaves(state, version) : state
  if (!isPlain(states)) throw new TypeError(`Expected an object of leaves from toLeaves(), but got ${describe(states)}`)
  const fields = Object.entries(states).filter(([, value]) => value !== undefined)
  if (fields.length === 0) return ABSENT
  if (!leaves.some(({ key }) => Object.hasOwn(states, key))) {
    throw new TypeError(
      `None of its fields (${Object.keys(states).join(', ')}) is a listed leaf. Make them with toLeaves()`,
    )
  }
  const records = fields.map(([key, value]) => {
    const leaf = leaves.find((each) => each.key === key)
    // Those libraries save JSON, in which the store finds the dates and classes of the initial state again.
    const revived = leaf && port.leaf(key) ? port.leaf(key)!.accept(value) : value
    return [
      key,
      leaf ? leaf.coding.encodeImported(revived, leaf.writer.initial) : { version: 0, ...pack(value, codec) },
    ] as const
  })
  return { ...ABSENT, condition: 'unwritten', leaves: new Map(records) }
}
