// Drafts are known by their brands, so that this entry needs neither library.

import type { Fields } from '../../values/kind.js'

const MUTATIVE = Symbol.for('__MUTATIVE_PROXY_DRAFT__')
const IMMER = Symbol.for('immer-state')

/** mutative's record of a draft. It is `finalized` while a snapshot is read from the draft, or from a view of it. */
export interface DraftRecord {
  readonly finalized: boolean
}

export const draftRecordOf = (value: object): DraftRecord | undefined =>
  (value as Fields)[MUTATIVE] as DraftRecord | undefined

export const isDraft = (value: object): boolean => Boolean(draftRecordOf(value) ?? (value as Fields)[IMMER])
