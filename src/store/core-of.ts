import type { StoreCore } from './store-core.js'

/** Add-ons are given the public store, whose core is private so that it is no part of the API. */
const cores = /* @__PURE__ */ new WeakMap<object, StoreCore>()

export function registerCore(store: object, core: StoreCore): void {
  cores.set(store, core)
}

/** The parts behind an `ObservableStore`, or `undefined` for anything else. */
export const coreOf = (store: unknown): StoreCore | undefined => cores.get(store as object)
