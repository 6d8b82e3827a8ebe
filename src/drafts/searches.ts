import { brandOf, originalOf } from './brand.js'
import type { DraftScope } from './draft.js'

export const SEARCHES = ['includes', 'indexOf', 'lastIndexOf'] as const

/** One of an array's searches, to which a draft and its original are the same. */
export function search(rows: unknown[], name: string, [item, ...from]: unknown[], scope: DraftScope): unknown {
  // Two drafts of a row that is in the array twice are still told apart.
  const isPlain = typeof item !== 'object' || (brandOf(item) !== undefined && Array.prototype.includes.call(rows, item))
  const known = isPlain ? rows : Array.from(rows, originalOf)
  const sought =
    isPlain || (!brandOf(item) && Array.prototype.includes.call(known, item)) ? item : scope.originalOf(item)
  return Reflect.apply(Array.prototype[name as 'indexOf'], known, [sought, ...from])
}

/** The methods that make a new array of an array's rows. */
const DERIVERS = [
  'concat',
  'filter',
  'flat',
  'flatMap',
  'map',
  'slice',
  'toReversed',
  'toSorted',
  'toSpliced',
  'with',
] as const

/** Gives a plain array of drafts those searches until the command ends, and so too each array that is made from it. */
export function lendSearches(rows: unknown[], scope: DraftScope): void {
  const lend = (name: string, value: (...args: unknown[]) => unknown): void =>
    void Object.defineProperty(rows, name, { value, configurable: true })
  for (const name of SEARCHES) lend(name, (...args) => search(rows, name, args, scope))
  for (const name of DERIVERS) {
    const method = rows[name] as ((...args: unknown[]) => unknown[]) | undefined
    if (!method || Object.hasOwn(rows, name)) continue
    lend(name, (...args) => {
      const derived = method.apply(rows, args)
      if (derived.length > 0) scope.derive(derived)
      return derived
    })
  }
}

export function takeBackSearches(rows: unknown[]): void {
  if (Object.hasOwn(rows, SEARCHES[0]))
    for (const name of [...DERIVERS, ...SEARCHES]) Reflect.deleteProperty(rows, name)
}
