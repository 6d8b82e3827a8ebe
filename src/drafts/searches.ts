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

/** Gives a plain array of drafts those searches, until the command ends. */
export function lendSearches(rows: unknown[], scope: DraftScope): void {
  for (const name of SEARCHES) {
    Object.defineProperty(rows, name, {
      value: (...args: unknown[]) => search(rows, name, args, scope),
      configurable: true,
    })
  }
}

export function takeBackSearches(rows: unknown[]): void {
  for (const name of SEARCHES) Reflect.deleteProperty(rows, name)
}
