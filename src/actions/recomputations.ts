/**
 * For the arguments of an action that were worked out from the state, how to work them out again in a replay. It is
 * keyed by the very array, so an action whose arguments middleware has replaced is replayed as it was taken.
 */
export const recomputations = /* @__PURE__ */ new WeakMap<object, () => unknown[]>()
