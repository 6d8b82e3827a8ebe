/** Names a value for an error message without printing all of it. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value)
  if (typeof value === 'function') return value.name || 'a function'
  if (typeof value !== 'object' || value === null) return String(value)
  if (Array.isArray(value)) return 'an array'
  const name: unknown = (Object.getPrototypeOf(value) as object | null)?.constructor?.name
  return typeof name === 'string' && name !== 'Object' && name ? `an instance of ${name}` : 'a plain object'
}

/** Names one step of a path. */
export const describeKey = (key: unknown): string => (typeof key === 'string' ? key : describe(key))
