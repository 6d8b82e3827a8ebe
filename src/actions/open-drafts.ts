import type { Drafting } from './leaf.js'

/** Those of the commands on the stack, in any store, outermost first. A draft ends with its command, so none may leave. */
export const openDraftings: Drafting[] = []

/** The value with a snapshot in the place of each draft. What it shares with `before` is not searched. */
export function withoutDrafts<T>(value: T, before?: unknown): T {
  if (openDraftings.length === 0) return value
  for (const drafting of openDraftings) value = drafting.withoutDrafts(value, before) as T
  return value
}
