const given = /* @__PURE__ */ new WeakMap<object, Set<string>>()

/** Gives a development warning about a thunk, once however often it applies. */
export function warnOnce(thunk: { readonly type: string }, warning: string): void {
  const warnings = given.get(thunk) ?? new Set()
  if (!warnings.has(warning)) console.warn(`[leafdux] ${thunk.type} ${warning}`)
  given.set(thunk, warnings.add(warning))
}
