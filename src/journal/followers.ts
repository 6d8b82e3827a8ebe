import type { UnknownAction } from 'redux'
import type { Transition } from '../changes/roots.js'
import type { CommitRecord } from '../store/port.js'
import type { LoggedCommit, Recipe } from './log.js'
import type { Span } from './spans.js'

/** A commit as the journal's followers hear of it. */
export interface JournalCommit extends Pick<
  CommitRecord,
  'action' | 'previous' | 'next' | 'step' | 'depth' | 'origin' | 'touched'
> {
  /** Its time on the journal's clock. */
  readonly serial: number
  /** A `replay` is the load by which the journal puts the result of a rollback or a rebase into the store. */
  readonly kind: Recipe['kind'] | 'replay'
  /** The leaves whose states it put others in place of: by a reset, an unmount, an undo, or a load that is no merge. */
  readonly replaced: readonly string[]
  /** For an undo or a redo, what it takes back. */
  readonly spans?: readonly Span[] | undefined
  /** How it changed what is shown, where an overlay makes that differ from `previous` and `next`. */
  readonly shown?: Transition | undefined
  /** Set where the commit is shown by an overlay only: the action whose effect that is. */
  readonly effect?: UnknownAction | undefined
}

/** What an add-on that saves leaves offers to other add-ons. Its promises never reject, since it reports its own failures. */
export interface Saver {
  /** The same in every tab that shares the saved state. */
  readonly name: string
  /** A value as it comes back from the storage. Throws if it cannot be saved. */
  copy(value: unknown): unknown
  /** Resolves once the first attempt to load has ended. */
  loaded(): Promise<void>
  /** Reads what other tabs have saved. */
  load(): Promise<void>
  /** Tries to save the confirmed state now. */
  save(): Promise<void>
}

/** What a replay has made of some spans. */
export type Rewrite = (spans: readonly Span[]) => Span[]

/** An add-on that hears of commits. Nothing may be dispatched while it does. */
export interface Follower {
  /** The leaves that it is about. */
  readonly keys: readonly string[]
  readonly saver?: Saver
  /** @param isConcerned Whether the commit changed one of its leaves, or might in a replay. */
  onCommit(commit: JournalCommit, isConcerned: boolean): void
  /** Called with the commits of a change that has been confirmed, and before `onCommit` for a reset outside any change. */
  onConfirm?(commits: readonly LoggedCommit[]): void
  /** The times on the journal's clock from which it may ask for a replay. The commits after the earliest are kept. */
  needs?(): readonly number[]
  /** Its spans, for a replay to rewrite. */
  spans?(): readonly Span[]
  /** @param rolledBack The serials of the commits that the replay left out. */
  onReplay?(rewrite: Rewrite, rolledBack: ReadonlySet<number>): void
}
