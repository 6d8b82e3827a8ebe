import type { Store } from 'redux'

/** The part of DevTools' own state that tells a dispatch from time travel. */
interface Monitor {
  readonly nextActionId: number
  readonly currentStateIndex: number
  readonly isPaused: boolean
  readonly actionsById: Readonly<Record<number, unknown>>
}

/** What happened under DevTools. They run the reducer to replay old actions too, so only their own state can tell. */
export type DevToolsEvent = 'dispatch' | 'jump' | 'other'

/** Where DevTools hold the store, a function that tells what has happened since it was last called. */
export function watchDevTools(redux: Store): (() => DevToolsEvent) | undefined {
  const lifted = (redux as { liftedStore?: Store<Monitor> }).liftedStore
  if (!lifted) return undefined
  let last = lifted.getState()
  return () => {
    const before = last
    const now = (last = lifted.getState())
    // While they are paused they number no actions.
    if (now.isPaused && before.isPaused) return 'dispatch'
    if (now.isPaused !== before.isPaused) return 'other'
    const isImport = now.actionsById[0] !== before.actionsById[0]
    if (now.nextActionId > before.nextActionId && !isImport) return 'dispatch'
    return now.nextActionId === before.nextActionId && now.currentStateIndex !== before.currentStateIndex
      ? 'jump'
      : 'other'
  }
}
