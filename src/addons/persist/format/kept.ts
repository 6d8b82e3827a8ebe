import type { Codec } from '../../codec/index.js'
import { unpack } from './packing.js'
import { isRecord, textOf } from './record.js'

/** Saved text that could not be loaded. It is set aside when it would be overwritten. */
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

/** The version and the text by which something that is stored for a leaf is kept. */
export function keptFormOf(stored: unknown, codec: Codec): Pick<KeptText, 'version' | 'text'> {
  try {
    if (isRecord(stored)) {
      const text =
        'state' in stored ? stored.state : 'encoded' in stored ? stored.encoded : codec.stringify(unpack(stored, codec))
      if (typeof text === 'string') return { version: stored.version, text }
    }
  } catch {
    // What cannot be put as the codec's text is kept as it was found.
  }
  return { version: null, text: textOf(stored) }
}

/** The list, with those texts added that it lacks. */
export function withKept(kept: readonly KeptText[], texts: readonly (KeptText | undefined)[]): readonly KeptText[] {
  const isNew = (found: KeptText | undefined): found is KeptText =>
    found !== undefined &&
    !kept.some(({ leaf, version, text }) => leaf === found.leaf && version === found.version && text === found.text)
  const added = texts.filter(isNew)
  return added.length > 0 ? [...kept, ...added] : kept
}
