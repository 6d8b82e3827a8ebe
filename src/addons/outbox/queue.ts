// The state of the outbox's leaf, and the changes to it. It is a stored format, which docs/storage.md describes.

import type { UnknownAction } from 'redux'
import type { Edit } from './edits.js'

export interface MutationEntry {
  readonly kind: 'mutation'
  /** Also its idempotency key. */
  readonly id: string
  /** `<key>.<method>` */
  readonly type: string
  readonly args: readonly unknown[]
  /** How many attempts have failed. */
  readonly attempts: number
  readonly error?: string
}

/** Beside mutations, the queue holds the ordinary actions that depend on them, as they are or else as their edits. */
export type Entry =
  | MutationEntry
  | { readonly kind: 'action'; readonly id: string; readonly action: UnknownAction }
  | { readonly kind: 'edits'; readonly id: string; readonly edits: readonly Edit[] }

/** How a mutation has ended. It is stored for a while where another tab may have made the call. */
export type Outcome = { readonly id: string; readonly at: number } & (
  | { readonly kind: 'fulfilled'; readonly result?: unknown }
  | { readonly kind: 'rejected'; readonly error: string }
  | { readonly kind: 'discarded' }
)

export interface OutboxState {
  readonly queue: readonly Entry[]
  readonly rejected: readonly MutationEntry[]
  readonly outcomes: readonly Outcome[]
  /** How often `retry()` has been called. The tab that is sending learns of a call in another tab by this. */
  readonly retries: number
}

export const EMPTY: OutboxState = { queue: [], rejected: [], outcomes: [], retries: 0 }

/** The milliseconds for which an outcome is kept. */
const OUTCOME_LIFETIME = 300_000

export const entryIn = ({ queue }: OutboxState, id: string): Entry | undefined => queue.find((entry) => entry.id === id)

export function withoutEntry(state: OutboxState, id: string, outcome: Outcome | undefined): OutboxState {
  const queue = state.queue.filter((entry) => entry.id !== id)
  if (!outcome) return { ...state, queue }
  return {
    ...state,
    queue,
    outcomes: [...state.outcomes.filter(({ at }) => outcome.at - at < OUTCOME_LIFETIME), outcome],
  }
}

export const afterFailure = (entry: MutationEntry, error: string): MutationEntry => ({
  ...entry,
  attempts: entry.attempts + 1,
  error,
})
