import type { Codec } from '../../../codec/index.js'
import { ABSENT, type Entry } from '../../format/entry.js'
import { applyChange, parseSnapshot } from './log.js'
import { salvage } from './salvage.js'
import { type Found, type Head, isHead } from './tables.js'

/** How far a tab has read or written the database, and what that holds up to there. */
export interface Position {
  readonly entry: Entry
  /** The last number that is taken. */
  readonly number: number
  /** Missing where the database has none. */
  readonly head: Head | undefined
  /** The length of the records since the head. */
  readonly logLength: number
}

export const START: Position = { entry: ABSENT, number: 0, head: undefined, logLength: 0 }

/** As `START`, where the first snapshot has records to delete. */
const STRAY_RECORDS: Position = { ...START }

const asText = (value: unknown): string => (typeof value === 'string' ? value : (JSON.stringify(value) ?? ''))

/** The position after a read. It is the same one if that found nothing new. */
export function advance(from: Position, { head, snapshot, log }: Found, codec: Codec): Position {
  if (!snapshot && log.length === 0) return from
  let position = snapshot ? atSnapshot(head, snapshot.text, codec) : from
  // With no head, a record can only be that of a tab which had yet to find the store emptied.
  if (!position.head && position.entry.condition === 'absent') return log.length > 0 ? STRAY_RECORDS : START
  if (position.entry.condition === 'newer')
    return { ...position, number: log[log.length - 1]?.number ?? position.number }

  for (const [place, { number, text }] of log.entries()) {
    try {
      if (position.entry.condition !== 'readable') throw position.entry.cause
      const entry = applyChange(position.entry, text, codec)
      // The write before an early one can fail and leave its number free.
      if (number !== position.number + 1 && !entry) continue
      position = {
        ...position,
        entry: entry ?? position.entry,
        number,
        logLength: position.logLength + asText(text).length,
      }
    } catch (cause) {
      const texts = log.slice(place).map((record) => asText(record.text))
      // Without a head, there is no telling which of the records are in the snapshot already.
      const { entry, rest } = position.head ? salvage(position.entry, texts, codec) : { ...position, rest: texts }
      return { ...position, entry: damaged(entry, rest.join('\n').trim(), cause), number: log[log.length - 1]!.number }
    }
  }
  return position
}

function atSnapshot(head: unknown, text: unknown, codec: Codec): Position {
  if (head === undefined && text === undefined) return START
  let entry = parseSnapshot(asText(text), codec)
  if (entry.condition === 'absent') entry = damaged(entry, '', new TypeError('The snapshot is missing'))
  if (isHead(head)) return { entry, number: head.number, head, logLength: 0 }
  if (entry.condition === 'readable') entry = damaged(entry, '', new TypeError('The head is missing or damaged'))
  return { ...START, entry }
}

function damaged(entry: Entry, text: string, cause: unknown): Entry {
  const kept = text ? [...entry.kept, { leaf: null, version: null, reason: 'unreadable', text } as const] : entry.kept
  return { ...entry, condition: 'unreadable', cause, kept }
}
