import { type Fields, isImmutable, kindOf } from './kind.js'

// A result may hold itself.
const DEEPEST = 50

/**
 * Whether `next` is only `previous` built anew, as a selector's `{ a: state.a }` is at each call.
 * @param again Gives `next` a second time. What the two share was found and not built, and counts by its identity, so
 * that one row is never taken for another with the same fields, and the state is never walked.
 */
export function isRebuilt(previous: unknown, next: unknown, again: () => unknown, depth = 0): boolean {
  if (Object.is(previous, next)) return true
  if (!previous || !next || typeof next !== 'object' || depth > DEEPEST) return false
  if (Object.getPrototypeOf(previous) !== Object.getPrototypeOf(next)) return false
  const twin = again()
  if (twin === next) return false
  const [before, after, twins] = [previous, next, twin].map(partsOf)
  if (!after || !twins || before?.length !== after.length) return false
  if (!after.every((part, index) => isRebuilt(before[index], part, () => twins[index], depth + 1))) return false
  if (!hasOwnFields(previous) && !hasOwnFields(next)) return true
  return isRebuilt({ ...previous }, { ...next }, () => ({ ...(twin as object) }), depth + 1)
}

/** Whether a built-in has fields beside its contents, as the array from `match` has its `index`. */
function hasOwnFields(value: object): boolean {
  const kind = kindOf(value)
  return (
    kind !== 'object' && !isImmutable(kind) && Object.values(value).length !== (Array.isArray(value) ? value.length : 0)
  )
}

/** All that a value holds. There is no answer for an instance of a class or subclass, which may have private fields. */
function partsOf(value: unknown): unknown[] | undefined {
  const kind = kindOf(value)
  if (kind === 'object') {
    // Spread, to leave out hidden getters, such as those that warn in a React element's props.
    const fields = { ...(value as Fields) }
    return Reflect.ownKeys(fields).flatMap((key) => [key, fields[key]])
  }
  const isBuiltIn = [Array, Map, Set].some(({ prototype }) => prototype === Object.getPrototypeOf(Object(value)))
  if (isBuiltIn || isImmutable(kind)) return [...(value as unknown[])]
  return value instanceof Date ? [value.getTime()] : undefined
}
