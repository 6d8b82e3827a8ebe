import type { Fields } from '../../../values/kind.js'
import { DEEPEST } from '../../codec/format.js'

/**
 * Whether JSON gives the value back just as the codec would. It does not for an object that is referred to twice, which
 * would come back as two.
 */
export function isPlainJson(root: unknown): boolean {
  const seen = new Set<object>()

  function isPlainValue(value: unknown, depth: number): boolean {
    if (typeof value === 'string' || typeof value === 'boolean' || value === null) return true
    if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0)
    if (typeof value !== 'object' || depth >= DEEPEST || seen.size === seen.add(value).size) return false
    const prototype: unknown = Object.getPrototypeOf(value)
    if (Array.isArray(value)) {
      if (prototype !== Array.prototype) return false
      for (const item of value) if (!isPlainValue(item, depth + 1)) return false
      // An array can have properties beside its items.
      return Object.values(value).length === value.length
    }
    if (prototype !== Object.prototype) return false
    for (const key in value) if (!isPlainValue((value as Fields)[key], depth + 1)) return false
    return Object.getOwnPropertySymbols(value).length === 0
  }

  return isPlainValue(root, 0)
}
