// An overlay shows effects on top of the journal's log. The log then follows the roots beneath those effects, so neither
// the confirmed state nor a replay ever includes them.

import type { UnknownAction } from 'redux'
import type { States, Transition } from '../changes/roots.js'
import type { CommitRecord, Preparation } from '../store/port.js'

/** An action that is about to be reduced. */
export interface Arrival {
  readonly action: UnknownAction
  /** The root that is shown. */
  readonly root: States
  readonly isExternal: boolean
  /** For an undo or a redo, what it takes back. */
  readonly undone: readonly Transition[] | undefined
  /** What the journal has to say about the action, if it runs on that root of its log. */
  prepare(beneath: States): Preparation | undefined
}

/** What an action comes to, above the overlay and beneath it. */
export interface Split {
  readonly shown: States
  /** The commit as the log is to have it. With no `touched`, a replay merges it. */
  readonly logged: Pick<CommitRecord, 'action' | 'touched' | 'note'>
  /** Set for the overlay's own actions. A replay runs them again, and they are never a part of an optimistic change. */
  readonly isOwn?: boolean
  /** Set where the commit leaves the log's data alone, and the overlay shows this action's effect from now on. */
  readonly effect?: UnknownAction | undefined
}

export interface Overlay {
  /** The root that lies beneath one that is shown. */
  beneath(root: States): States
  /** Gives `undefined` where the overlay shows nothing, before the action or after it. */
  split(arrival: Arrival): Split | undefined
  /** A storage has begun or ceased to follow the store. */
  onSaversChange(): void
}
