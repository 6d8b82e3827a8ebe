/** The interop Observable of `store.select`, which RxJS's `from()` and its kin accept. */
export interface Selection<T> {
  /** Gives the present value at once, then each change. */
  subscribe(observer: { next?(value: T): void } | ((value: T) => void)): { unsubscribe(): void }
  [Symbol.observable](): Selection<T>
}

/** Where libraries look for an interop Observable. Read at each use, since a polyfill may load late. */
export const observableKey = (): typeof Symbol.observable =>
  ((Symbol.observable as symbol | undefined) ?? '@@observable') as typeof Symbol.observable

/** @param observe Starts calling a listener with the present value and its changes, and returns how to stop. */
export function createSelection<T>(observe: (listener: (value: T) => void) => () => void): Selection<T> {
  const selection = {
    subscribe: (observer: Parameters<Selection<T>['subscribe']>[0]) => ({
      unsubscribe: observe((value) => (typeof observer === 'function' ? observer(value) : observer.next?.(value))),
    }),
    [observableKey()]: () => selection,
  } as unknown as Selection<T>
  return selection
}
