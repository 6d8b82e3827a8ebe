import type { UnknownAction } from 'redux'

/** The root state: a plain object with a key for each leaf. */
export type Root = Readonly<Record<string, unknown>>

/** One action that a store took, or one jump of DevTools. */
export interface Commit<State = Root> {
  /** Missing for a jump, and where a host changed the state without running the store's reducer. */
  readonly action: UnknownAction | undefined
  /** The `next` of the commit before. */
  readonly previous: State
  readonly next: State
  /** Shared by one outermost call or batch, and all that observers dispatch in response. */
  readonly step: number
  /** `'travel'` for DevTools, and `'external'` for an action or a `load` with that option. */
  readonly origin: 'local' | 'travel' | 'external'
}

/** What the root reducer made of an action. It is a commit once Redux has taken it as the state. */
export interface Reduction extends Pick<Commit, 'action' | 'previous' | 'next'> {
  /** The keys at which the roots differ, where they are known. */
  readonly changedKeys: readonly string[] | undefined
  /** The leaves that its methods read or wrote. Missing where the action alone does not explain the change. */
  readonly touched: ReadonlySet<string> | undefined
  /** What an add-on noted about the action before it ran. */
  readonly note?: unknown
}

/** A commit as the store's own listeners take it. */
export interface CommitRecord extends Commit, Pick<Reduction, 'changedKeys' | 'touched' | 'note'> {
  /** Above 0 for what an observer dispatched. */
  readonly depth: number
}
