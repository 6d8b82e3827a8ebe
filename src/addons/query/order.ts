// One order for sort values, groups and keys, of whatever types. `<` would not do: it finds 1 and 'a' equal, and 'a'
// and 2, so the outcome of a sort would depend on where the rows had started.

const BOOLEAN = 0
const NUMBER = 1
const DATE = 2
const STRING = 3
const UNORDERED = 4
// From here on, values stand for a missing one.
const NULL = 5
const INVALID_DATE = 6
const NOT_A_NUMBER = 7
const UNDEFINED = 8

/** Whether a value is a Date, of this realm or another. */
export const isDate = (value: unknown): value is Date =>
  typeof value === 'object' && (value instanceof Date || Object.prototype.toString.call(value) === '[object Date]')

/** Whether a value is a primitive other than a symbol. No two of those have the same place in the order. */
export const isScalar = (value: unknown): boolean =>
  typeof value === 'object' ? value === null : typeof value !== 'function' && typeof value !== 'symbol'

function tierOf(value: unknown): number {
  if (typeof value === 'string') return STRING
  if (typeof value === 'number' || typeof value === 'bigint') return Number.isNaN(value) ? NOT_A_NUMBER : NUMBER
  if (typeof value === 'boolean') return BOOLEAN
  if (value === undefined) return UNDEFINED
  if (value === null) return NULL
  if (isDate(value)) return Number.isNaN(value.getTime()) ? INVALID_DATE : DATE
  return UNORDERED
}

/** Below 0 if `a` comes first. A `sign` of -1 reverses the order, except that missing values stay last. */
export function compareValues(a: unknown, b: unknown, sign: number): number {
  // Nearly every call compares two numbers or two strings, and an operator that sees one type only is far quicker.
  if (typeof a === 'number' && typeof b === 'number') {
    if (a < b) return -sign
    if (a > b) return sign
  } else if (typeof a === 'string' && typeof b === 'string') {
    return a === b ? 0 : a < b ? -sign : sign
  }
  return a === b ? 0 : compareAnyTypes(a, b, sign)
}

function compareAnyTypes(a: unknown, b: unknown, sign: number): number {
  const tier = tierOf(a)
  const otherTier = tierOf(b)
  if (tier !== otherTier) return (tier - otherTier) * (Math.max(tier, otherTier) < NULL ? sign : 1)
  if (tier >= UNORDERED) return 0
  // Within each of the remaining tiers, `<` means what it does for numbers.
  if ((a as number) < (b as number)) return -sign
  if ((a as number) > (b as number)) return sign
  // 1 and 1n are two keys of a Map.
  return (Number(typeof a === 'bigint') - Number(typeof b === 'bigint')) * sign
}
