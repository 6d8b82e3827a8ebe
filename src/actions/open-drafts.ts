import type { Drafting } from '../drafts/drafting.js'

/**
 * The drafts of the commands on the stack, outermost first. A draft ends with its command, so none may be put into a state
 * or an action. The list is shared by all stores, because a command can call an action of another store.
 */
export const openDraftings: Drafting[] = []

/** The value with a snapshot in the place of each draft. What it shares with `before` is not searched. */
export function withoutDrafts<T>(value: T, before?: unknown): T {
  if (openDraftings.length === 0) return value
  for (const drafting of openDraftings) value = drafting.withoutDrafts(value, before) as T
  return value
}
