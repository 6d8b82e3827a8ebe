import type { StoreCore } from './store-core.js'

const cores = /* @__PURE__ */ new WeakMap<object, StoreCore>()

export function registerCore(store: object, core: StoreCore): void {
  cores.set(store, core)
}

/** The parts behind an `ObservableStore`, for the package's own add-ons, or `undefined` for anything else. */
export const coreOf = (store: unknown): StoreCore | undefined => cores.get(store as object)

/** Runs a selector so that the store's factories, too, read the root that it is given. */
export const selectAt = <T>(store: object, selector: (root: unknown) => T, root: unknown): T =>
  cores.get(store)!.observers.select(selector, root)
