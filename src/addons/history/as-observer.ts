import type { AnyStore } from '../../index.js'

/**
 * Calls a function now, as an observer of the store: what it dispatches is an answer, and what it throws goes to the
 * store's `onError`. It is given the depth that a commit would have had in its place.
 */
export function asObserver(store: AnyStore, work: (depth: number) => void): void {
  const stop = store.observe(
    () => undefined,
    (_next, _previous, { depth }) => work(depth),
    { immediate: true },
  )
  stop()
}

/** Whether one of the store's observers is running. */
export function isInObserver(store: AnyStore): boolean {
  let inside = false
  asObserver(store, (depth) => (inside = depth > 0))
  return inside
}
