import type { States, Transition } from '../changes/roots.js'
import type { CommitRecord, StorePort } from '../store/port.js'
import { isStoreAction, storeActions } from '../store/store-actions.js'
import { hasIterator, KeptAction, type Snapshot } from './kept-action.js'
import type { Recipe } from './log.js'
import type { Split } from './overlay.js'
import { sourceOf } from './replay.js'

/** What the journal notes about an action before it runs. */
export interface Note {
  readonly snapshot?: Snapshot | undefined
  /** What an external action did to the confirmed state, where that is not what is shown. */
  readonly beneath?: Transition
  readonly split?: Split
}

/** How a commit is made again, unless that is by running its action. */
export function recipeOf(
  port: StorePort,
  { action, previous, next, origin, touched, note }: CommitRecord,
): Recipe | undefined {
  const { beneath } = (note ?? {}) as Note
  if (beneath) return { kind: 'merge', source: sourceOf(previous, beneath, port) }
  if (origin === 'travel') return { kind: 'travel' }
  if (origin === 'external') return { kind: 'merge' }
  if (storeActions.reset.match(action)) {
    const { keys, all } = action.payload
    return { kind: 'reset', keys: all ? Object.keys({ ...previous, ...next }) : keys, all }
  }
  if (storeActions.load.match(action)) return { kind: 'load', keys: action.payload.keys }
  if (storeActions.unmount.match(action)) return { kind: 'unmount', keys: action.payload.keys }
  if (storeActions.mount.match(action)) return { kind: 'mount' }
  return action && touched && !isStoreAction(action) && !hasIterator(action) ? undefined : { kind: 'merge' }
}

export function actionRecipeOf(
  { action, touched, note }: CommitRecord,
  next: States,
  changed: readonly string[],
): Recipe {
  return {
    kind: 'action',
    action: new KeptAction(action!, (note as Note | undefined)?.snapshot, next, changed),
    touched: touched!,
  }
}
