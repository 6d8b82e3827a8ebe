import { isFunction, isObject } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'

/** What `store.select` gives: an interop Observable, for RxJS and Angular, and a Svelte store. */
export interface Selection<T> {
  /** Gives the present value at once, then each change, until the result or its `unsubscribe` is called. */
  subscribe(observer: { next?(value: T): void } | ((value: T) => void)): (() => void) & { unsubscribe(): void }
  [Symbol.observable](): Selection<T>
}

/** Where libraries look for an interop Observable. Read at each use, since a polyfill may load late. */
export const observableKey = (): typeof Symbol.observable =>
  ((Symbol.observable as symbol | undefined) ?? '@@observable') as typeof Symbol.observable

/** @param observe Starts calling a listener with the present value and its changes, and returns how to stop. */
export function createSelection<T>(observe: (listener: (value: T) => void) => () => void): Selection<T> {
  const selection = {
    subscribe(observer: Parameters<Selection<T>['subscribe']>[0]) {
      const isObserver = isObject(observer) && (observer.next === undefined || isFunction(observer.next))
      if (!isObserver && !isFunction(observer)) throw mistake('bad-argument', 'subscribe', observer)
      const stop = observe((value) => (typeof observer === 'function' ? observer(value) : observer.next?.(value)))
      return Object.assign(stop, { unsubscribe: stop })
    },
    [observableKey()]: () => selection,
  } as unknown as Selection<T>
  return selection
}
