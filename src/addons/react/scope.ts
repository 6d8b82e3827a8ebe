import type { AnyStore } from '../../index.js'

/** What the hooks that read one store share: those below one Provider, or all that are given the store. */
export class Scope {
  readonly store: AnyStore
  /** The root when the Provider first rendered, which the server's HTML shows. Its version is 0. Without a Provider there is none. */
  readonly firstRoot: unknown
  #root: unknown
  #version = 0

  constructor(store: AnyStore, firstRoot?: unknown) {
    this.store = store
    this.#root = this.firstRoot = firstRoot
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
