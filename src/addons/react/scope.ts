import type { AnyStore } from '../../index.js'

/** What a Provider gives to the hooks below it. It is one object for as long as the store is the same. */
export class Scope {
  readonly store: AnyStore
  /** The root when the Provider first rendered, which the server's HTML shows. Its version is 0. */
  readonly firstRoot: unknown
  #root: unknown
  #version = 0

  constructor(store: AnyStore) {
    this.store = store
    this.#root = this.firstRoot = store.getState()
  }

  /**
   * A number that stands for this root until another is seen. Hooks remember the number: if each held the root that
   * it last read, a long list would keep one old state alive for each of its rows.
   */
  versionOf(root: unknown): number {
    if (root !== this.#root) {
      this.#root = root
      this.#version++
    }
    return this.#version
  }
}
