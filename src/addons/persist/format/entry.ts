// The stored entry, which docs/storage.md describes. Whatever has ever been written must stay readable.

import { describe } from '../../../errors/describe.js'
import { type Fields, isPlain } from '../../../values/kind.js'
import type { KeptText } from './kept.js'
import { isWhole, textOf } from './record.js'

export const FORMAT = 2

/** All that is stored under one key. Its numbers are stamps, which `stamps.ts` explains. */
export interface Entry {
  /**
   * An `unreadable` entry has its text in `kept`. An `unwritten` one, imported or restored, stands in for what the
   * storage has until it is written. A `newer` one is never written.
   */
  readonly condition: 'readable' | 'absent' | 'unreadable' | 'unwritten' | 'newer'
  /** Why it is unreadable, or had to be restored. */
  readonly cause?: unknown
  /** By key. Unchecked, because those that this store does not load are carried along whatever they are. */
  readonly leaves: ReadonlyMap<string, unknown>
  readonly kept: readonly KeptText[]
  /** For each tab that wrote lately, the last of its writes that the entry holds. */
  readonly tabs: ReadonlyMap<string, number>
  /** A time up to which every write of a tab that is not listed has been either saved or cleared, and so needs no repeat. */
  readonly horizon: number
  /** For each leaf that has been reset, a name for the last time. */
  readonly resets: ReadonlyMap<string, string>
  /** Top-level properties that this release does not know, which are carried along too. */
  readonly others: Fields
}

const NONE = /* @__PURE__ */ new Map<string, never>()

export const ABSENT: Entry = {
  condition: 'absent',
  leaves: NONE,
  kept: [],
  tabs: NONE,
  horizon: 0,
  resets: NONE,
  others: {},
}

export function parseEntry(text: string): Entry {
  // trim() also takes off a byte-order mark, which JSON.parse refuses.
  const json = text.trim()
  if (json === '') return ABSENT
  try {
    return toEntry(JSON.parse(json))
  } catch (cause) {
    const kept = [{ leaf: null, version: null, reason: 'unreadable', text } as const]
    return { ...ABSENT, condition: 'unreadable', cause, kept }
  }
}

function toEntry(json: unknown): Entry {
  const fields: Fields = isPlain(json) ? json : {}
  const { leafdux, leaves, kept = [], tabs = {}, horizon = 0, resets = {}, ...others } = fields
  if (typeof leafdux === 'number' && leafdux > FORMAT) return { ...ABSENT, condition: 'newer' }
  if (leafdux === undefined) throw new TypeError('It has no "leafdux" property, so something else wrote it')
  if (leafdux !== 1 && leafdux !== FORMAT) {
    throw new TypeError(`"leafdux" must be a format's number, but is ${describe(leafdux)}`)
  }
  if (!isPlain(leaves)) throw new TypeError(`"leaves" must be an object, but is ${describe(leaves)}`)
  const entry: Entry = {
    ...ABSENT,
    condition: 'readable',
    leaves: new Map(Object.entries(leaves)),
    kept: toKept(kept),
    others,
  }
  if (leafdux === 1) return entry
  if (!isWhole(horizon)) throw new TypeError(`"horizon" must be a whole number, but is ${describe(horizon)}`)
  return { ...entry, tabs: toMap('tabs', tabs, isWhole), horizon, resets: toResets(resets) }
}

const isKeptText = (value: unknown): value is KeptText => isPlain(value) && typeof value.text === 'string'

const isString = (value: unknown): value is string => typeof value === 'string'

export function toKept(kept: unknown): KeptText[] {
  if (Array.isArray(kept) && kept.every(isKeptText)) return kept
  throw new TypeError('"kept" must be a list of kept text')
}

export const toResets = (resets: unknown): Map<string, string> => toMap('resets', resets, isString)

function toMap<T>(name: string, fields: unknown, isValue: (value: unknown) => value is T): Map<string, T> {
  if (!isPlain(fields)) throw new TypeError(`"${name}" must be an object, but is ${describe(fields)}`)
  for (const [key, value] of Object.entries(fields)) {
    if (!isValue(value)) throw new TypeError(`"${name}" cannot have ${describe(value)} at ${describe(key)}`)
  }
  return new Map(Object.entries(fields as Record<string, T>))
}

export function formatEntry({ leaves, kept, tabs, horizon, resets, others }: Entry): string {
  const records = [...leaves].map(([key, stored]) => `${JSON.stringify(key)}:${textOf(stored)}`)
  const rest = JSON.stringify({
    kept: kept.length > 0 ? kept : undefined,
    tabs: Object.fromEntries(tabs),
    horizon,
    resets: resets.size > 0 ? Object.fromEntries(resets) : undefined,
    ...others,
  })
  return `{"leafdux":${FORMAT},"leaves":{${records.join()}},${rest.slice(1)}`
}
