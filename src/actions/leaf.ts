// What factories and their decorators need of a store. `store/` implements it, which keeps imports going one way.

import type { UnknownAction } from 'redux'
import type { Clock } from '../derived/reads.js'
import type { Drafting } from '../drafts/drafting.js'
import type { ThunkStore } from '../tasks/runs.js'
import type { Thunk } from '../tasks/thunk.js'
import type { Class } from '../values/kind.js'

/** One top-level key of a store. It outlives a hot swap of its factory. */
export interface Leaf {
  readonly key: string
  readonly store: LeafStore
  /** False once the leaf is unmounted. */
  readonly mounted: boolean
  /** Its factory's decorated members by name. A hot swap replaces the whole map. */
  readonly members: ReadonlyMap<string, Member>
  /** Which of its code the commit is in: a method's body, or a reducer's `(state) => …` function. */
  running: 'reducer' | 'updater' | 'command' | undefined
  /** Set while a command of this leaf is on the stack. */
  drafting: Drafting | undefined
  /** Its state, with the changes made so far in this commit. */
  read(): unknown
  /** As `read`, but a computed value that is running does not come to depend on it. */
  peek(): unknown
  /** Makes this its state in the commit in progress, for the action of that type. */
  write(state: unknown, type: string): void
}

export interface LeafStore extends ThunkStore {
  readonly atomic: readonly Class[]
  readonly transaction: OpenTransaction
  readonly clock: Clock
  /** Whether anything listens to its commits, and so might replay them. */
  readonly commits: { readonly isHeard: boolean }
  /** Throws where nothing may be dispatched: in a reducer, a command or a listener of commits. */
  requireIdle(subject: string): void
  peer(factory: Class, asker: string): unknown
}

export interface OpenTransaction {
  readonly active: boolean
  /** Runs an action as a part of the one in progress. */
  join(action: UnknownAction): void
  /** Dooms the commit in progress, if there is one, even if the error is caught. Returns the error. */
  fail(error: unknown): unknown
}

/** A decorated method or getter, at work on one leaf. */
export interface Member {
  /** What calling the method, or reading the getter, does. */
  readonly call: (args: unknown[]) => unknown
  /** For a reducer or command: what its action does inside the root reducer. */
  readonly run?: (args: unknown[]) => void
  readonly thunk?: Thunk
}
