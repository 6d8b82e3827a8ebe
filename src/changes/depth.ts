// A cycle has no bottom, and a part of one cannot be replaced without breaking it. So a comparison that gets this deep
// is given up, and the values are taken as wholes.

const DEEPEST = 300
const TOO_DEEP = /* @__PURE__ */ Symbol()

export function deeper(depth: number): number {
  if (depth >= DEEPEST) throw TOO_DEEP
  return depth + 1
}

export function unlessTooDeep<T>(compare: () => T, fallback: T): T {
  try {
    return compare()
  } catch (error) {
    if (error === TOO_DEEP) return fallback
    throw error
  }
}
