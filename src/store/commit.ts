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
  /** `'travel'` for DevTools, and `'external'` for a `load` with that option. */
  readonly origin: 'local' | 'travel' | 'external'
}

/** What the root reducer made of an action. It is a commit once Redux has taken it as the state. */
export interface Reduction extends Pick<Commit, 'action' | 'previous' | 'next'> {
  /** The keys at which the roots differ, where they are known. */
  readonly changedKeys: readonly string[] | undefined
  /** The leaves that its methods read or wrote. Missing where the action alone does not explain the change. */
  readonly touched: ReadonlySet<string> | undefined
}

/** A commit as add-ons take it. */
export interface CommitRecord extends Commit, Pick<Reduction, 'touched'> {
  /** Rises with each commit, and stays with it through a replay. */
  readonly serial: number
  /** Above 0 for what an observer dispatched. */
  readonly depth: number
  readonly note: LoadNote | undefined
  /** Set once a replay has skipped it, because it threw. */
  readonly skipped?: boolean
  /** Set where it stands for several commits, with the keys that those replaced. */
  readonly folded?: { readonly replaced: readonly string[] }
}

/** A commit, and what a replay made of it. */
export interface Rebased {
  readonly original: CommitRecord
  readonly rebased: CommitRecord
}

/** What the commits from serial `first` to `last` did to some leaves. */
export interface Span {
  readonly first: number
  readonly last: number
  readonly before: Root
  readonly after: Root
}

/** How the states of one of our own loads came about, by which a replay can work them out again. */
export type LoadNote =
  /** An undo or a redo: the spans, taken back. */
  | { readonly kind: 'revert'; readonly spans: readonly Span[] }
  /** The commits since an optimistic change, replayed without it. */
  | { readonly kind: 'withdrawal'; readonly withdrawn: readonly CommitRecord[]; readonly history: readonly Rebased[] }
  /** Just what replaying the commits over the states `onto` gave. Undo does not go back past a `baseline`. */
  | {
      readonly kind: 'rebase'
      readonly onto: Root
      readonly commits: readonly CommitRecord[]
      readonly baseline: boolean
    }
  /** A reset in another tab. */
  | { readonly kind: 'reset' }
