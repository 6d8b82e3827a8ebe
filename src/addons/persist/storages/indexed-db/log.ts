// The records of the log, which docs/storage.md describes. Whatever has ever been written must stay readable.

import { describe } from '../../../../errors/describe.js'
import { type Fields, isPlain } from '../../../../values/kind.js'
import type { Codec } from '../../../codec/index.js'
import { type Entry, parseEntry, toKept, toResets } from '../../format/entry.js'
import { isWhole } from '../../format/record.js'
import { newestStamp, stamped } from '../../format/stamps.js'
import { isPatch, LoggedRecord } from './logged-record.js'

/** The name of the write that made an entry. */
function lastWriteOf(entry: Entry): string {
  const stamp = newestStamp(entry)
  const [tab = ''] = [...entry.tabs].find(([, last]) => last === stamp) ?? []
  return `${tab}@${stamp}`
}

export function parseSnapshot(text: string, codec: Codec): Entry {
  const entry = parseEntry(text)
  return {
    ...entry,
    leaves: new Map([...entry.leaves].map(([key, stored]) => [key, LoggedRecord.from(stored, codec)])),
  }
}

/** @param isEarly Whether it is sent before `over` is known to be stored. */
export function formatChange(over: Entry, entry: Entry, isEarly: boolean): string {
  const records: [string, unknown][] = []
  const patches: [string, unknown][] = []
  for (const [key, record] of entry.leaves) {
    const previous = over.leaves.get(key)
    const patch = record instanceof LoggedRecord && record.patchOn(previous)
    if (patch) patches.push([key, patch])
    else if (record !== previous) records.push([key, record])
  }
  const byKey = (pairs: [string, unknown][]): Fields | undefined =>
    pairs.length > 0 ? Object.fromEntries(pairs) : undefined
  return JSON.stringify({
    write: lastWriteOf(entry),
    after: lastWriteOf(over),
    early: isEarly || undefined,
    patches: byKey(patches),
    leaves: byKey(records),
    kept: entry.kept === over.kept ? undefined : entry.kept,
    resets: entry.resets === over.resets ? undefined : Object.fromEntries(entry.resets),
  })
}

/** A record of the log. */
export interface Change extends Partial<Pick<Entry, 'kept' | 'resets'>> {
  readonly tab: string
  readonly stamp: number
  readonly after: unknown
  readonly isEarly: boolean
  readonly patches: Fields
  readonly leaves: Fields
}

/** Throws for a record that is damaged. */
export function parseChange(text: unknown): Change {
  const json: unknown = typeof text === 'string' ? JSON.parse(text) : undefined
  const { write, after, early, patches = {}, leaves = {}, kept, resets } = isPlain(json) ? json : ({} as Fields)
  const [tab, stamp] = typeof write === 'string' ? write.split('@') : []
  if (!tab || !isWhole(Number(stamp)) || !isPlain(patches) || !isPlain(leaves)) {
    throw new TypeError(`Expected a record of the log, but got ${describe(text)}`)
  }
  const others = { kept: kept ? toKept(kept) : undefined, resets: resets ? toResets(resets) : undefined }
  return { tab, stamp: Number(stamp), after, isEarly: Boolean(early), patches, leaves, ...others }
}

/**
 * The entry after a record of the log. That is `undefined` for an early record whose forerunner was never stored.
 * Throws for one that is damaged.
 */
export function applyChange(over: Entry, text: unknown, codec: Codec): Entry | undefined {
  const { tab, stamp, after, isEarly, patches, leaves, kept = over.kept, resets = over.resets } = parseChange(text)
  if (after !== lastWriteOf(over)) {
    if (isEarly) return undefined
    throw new TypeError(`The record before ${describe(`${tab}@${stamp}`)} is missing from the log`)
  }
  const records = new Map(over.leaves)
  for (const [key, stored] of Object.entries(leaves)) records.set(key, LoggedRecord.from(stored, codec))
  for (const [key, patch] of Object.entries(patches)) {
    const previous = LoggedRecord.from(records.get(key), codec)
    if (!(previous instanceof LoggedRecord) || !isPatch(patch)) throw new TypeError(`The patch of ${key} does not fit`)
    records.set(key, previous.patched(patch))
  }
  return stamped({ ...over, leaves: records, kept, resets }, tab, stamp)
}
