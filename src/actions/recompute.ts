/** The key of a hidden property on arguments that were worked out from the state. It works them out again in a replay. */
export const RECOMPUTE: unique symbol = /* @__PURE__ */ Symbol()

export type Recomputable = unknown[] & { readonly [RECOMPUTE]?: () => unknown[] }
