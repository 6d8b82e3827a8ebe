import type { UnknownAction } from 'redux'
import type { LoadNote, Root } from './commit.js'
import { storeActions } from './store-actions.js'

// Beside the action, since a note holds whole histories that no logger or DevTools should be handed. The states are the
// key because they stay the same object when middleware copies the action.
const notes = /* @__PURE__ */ new WeakMap<Root, LoadNote>()

/** A load whose commit will carry the note. All but an undo or a redo are external. */
export function notedLoad(states: Root, note: LoadNote): UnknownAction {
  const own = { ...states }
  notes.set(own, note)
  return storeActions.load(own, { external: note.kind !== 'revert' })
}

export const noteOf = (action: unknown): LoadNote | undefined =>
  storeActions.load.match(action) ? notes.get(action.payload.state) : undefined
