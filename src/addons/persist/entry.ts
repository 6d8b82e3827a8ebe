// The stored format, which docs/persistence.md describes. Whatever this has ever written must stay readable.

import { describe } from '../../errors/describe.js'
import { type Fields, isPlain } from '../../values/kind.js'
import { isVersion } from './options.js'

export const FORMAT = 1

/** What the entry holds for one leaf. */
export interface LeafRecord {
  readonly version: number
  /** Counts the writes of this leaf, by which a tab can tell that an older copy has overwritten its own. */
  readonly revision?: number
  /** The codec's text. */
  readonly state: string
  /** The top-level fields that the initial state had and the saved state did not. */
  readonly deleted?: readonly string[]
}

/** Saved text that could not be loaded, and was set aside when it would have been overwritten. */
export interface KeptText {
  /** The leaf's key, or `null` where the text is a whole entry. */
  readonly leaf: string | null
  /** The version that the leaf was saved by, or `null` where there is no telling. */
  readonly version: number | null
  /** Whether the text could not be read, or was of an older version and not migrated. */
  readonly reason: 'unreadable' | 'not-migrated'
  /** With a version, the codec's text for the state. Without, the text as it was found. */
  readonly text: string
}

/** The one storage entry, as it was read. */
export interface Entry {
  /** An `unreadable` entry has no leaves, and its text is in `kept` should it be written. A `newer` one never is. */
  readonly condition: 'readable' | 'unreadable' | 'newer'
  /** Why it is unreadable. */
  readonly cause?: unknown
  /** By key. Unchecked, because those that this store does not load are carried along whatever they are. */
  readonly leaves: ReadonlyMap<string, unknown>
  readonly kept: readonly KeptText[]
  /** Top-level properties that this release does not know, which are carried along too. */
  readonly others: Fields
}

export const EMPTY: Entry = { condition: 'readable', leaves: /* @__PURE__ */ new Map(), kept: [], others: {} }

export function parseEntry(text: string): Entry {
  // trim() also takes off a byte-order mark, which JSON.parse refuses.
  const json = text.trim()
  if (json === '') return EMPTY
  try {
    return toEntry(JSON.parse(json))
  } catch (cause) {
    const kept = [{ leaf: null, version: null, reason: 'unreadable', text } as const]
    return { ...EMPTY, condition: 'unreadable', cause, kept }
  }
}

function toEntry(json: unknown): Entry {
  const { leafdux, leaves, kept = [], ...others } = isPlain(json) ? json : ({} as Fields)
  if (typeof leafdux === 'number' && leafdux > FORMAT) return { ...EMPTY, condition: 'newer' }
  if (leafdux === undefined) throw new TypeError('It has no "leafdux" property, so something else wrote it')
  if (leafdux !== FORMAT) throw new TypeError(`"leafdux" must be a format's number, but is ${describe(leafdux)}`)
  if (!isPlain(leaves)) throw new TypeError(`"leaves" must be an object, but is ${describe(leaves)}`)
  if (!Array.isArray(kept) || !kept.every(isKeptText)) throw new TypeError('"kept" must be a list of kept text')
  return { condition: 'readable', leaves: new Map(Object.entries(leaves)), kept, others }
}

export function formatEntry({ leaves, kept, others }: Entry): string {
  return JSON.stringify({
    leafdux: FORMAT,
    leaves: Object.fromEntries(leaves),
    kept: kept.length > 0 ? kept : undefined,
    ...others,
  })
}

const isKeptText = (value: unknown): value is KeptText => isPlain(value) && typeof value.text === 'string'

/** What keeps something that is stored for a leaf from being a record, if anything does. */
export function flawOf(stored: unknown): string | undefined {
  if (!isPlain(stored)) return `Expected an object with "version" and "state", but got ${describe(stored)}`
  const { version, revision = 0, state, deleted = [] } = stored
  if (!isVersion(version)) return `"version" must be a whole number, but is ${describe(version)}`
  if (!isVersion(revision)) return `"revision" must be a whole number, but is ${describe(revision)}`
  if (typeof state !== 'string') return `"state" must be a string, but is ${describe(state)}`
  const isKeyList = Array.isArray(deleted) && deleted.every((key) => typeof key === 'string')
  return isKeyList ? undefined : '"deleted" must be a list of keys'
}

export const isRecord = (stored: unknown): stored is LeafRecord => flawOf(stored) === undefined

/** The version of what is stored for a leaf, even if the rest of it makes no sense to this release. */
export const versionOf = (stored: unknown): number | undefined =>
  isPlain(stored) && isVersion(stored.version) ? stored.version : undefined

export const revisionOf = (stored: unknown): number => (isRecord(stored) ? (stored.revision ?? 0) : 0)

/** Whether two things stored for a leaf hold the same state, whichever writes they came from. */
export function sameContents(a: unknown, b: unknown): boolean {
  if (!isRecord(a) || !isRecord(b)) return !isRecord(a) && !isRecord(b) && JSON.stringify(a) === JSON.stringify(b)
  return a.version === b.version && a.state === b.state && JSON.stringify(a.deleted) === JSON.stringify(b.deleted)
}

/** The list, with what is stored for a leaf added unless it is there already. */
export function keep(
  kept: readonly KeptText[],
  leaf: string,
  stored: unknown,
  reason: KeptText['reason'],
): readonly KeptText[] {
  const { version, state: text } = isRecord(stored) ? stored : { version: null, state: JSON.stringify(stored) }
  const isThere = kept.some((other) => other.leaf === leaf && other.version === version && other.text === text)
  return isThere ? kept : [...kept, { leaf, version, reason, text }]
}
