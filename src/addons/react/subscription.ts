import type { AnyStore } from '../../index.js'

export type Selector = (root: unknown) => unknown

export type Target = Selector | string | readonly unknown[]

/** A hook's tie to the store. It outlasts renders, although an inline path or selector is a new object in each. */
export class Subscription {
  /** Missing for a selector, which may depend on anything. */
  readonly path: Exclude<Target, Selector> | undefined
  /** Without a path, how often it was told that the store may have changed. */
  heard = 0
  readonly #store: AnyStore

  constructor(store: AnyStore, target: Target) {
    this.#store = store
    this.path = typeof target === 'function' ? undefined : Array.isArray(target) ? target.slice() : target
  }

  // The store is never given the user's selector. React runs it, and reacts to a throw by rendering, parents first, so
  // the selector of a row that is about to go troubles nobody.
  readonly subscribe = (onChange: () => void): (() => void) =>
    this.path === undefined
      ? this.#store.observe(() => ++this.heard, onChange)
      : this.#store.observe(this.path, onChange)

  serves(target: Target): boolean {
    const { path } = this
    if (path === undefined) return typeof target === 'function'
    if (typeof path === 'string' || !Array.isArray(target)) return path === target
    return path.length === target.length && path.every((step, index) => Object.is(step, target[index]))
  }
}
