/** It is kept here and not on the owners, so that production builds have no trace of it. */
const given = /* @__PURE__ */ new WeakMap<object, Set<string>>()

/** Gives a development warning once for each owner and topic, however often it applies. */
export function warnOnce(owner: object, warning: string, topic = warning): void {
  const topics = given.get(owner) ?? new Set()
  if (!topics.has(topic)) console.warn(`[leafdux] ${warning}`)
  given.set(owner, topics.add(topic))
}
