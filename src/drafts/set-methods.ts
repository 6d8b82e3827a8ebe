// The Set methods of ES2025, such as `union`, read a Set's members past any proxy. So they are run on Sets of originals.

import type { DraftScope } from './draft.js'

export const SET_METHODS: readonly PropertyKey[] = [
  'union',
  'intersection',
  'difference',
  'symmetricDifference',
  'isSubsetOf',
  'isSupersetOf',
  'isDisjointFrom',
]

/** Runs such a method so that a draft and its original are one member. Gives its answer, or the resulting members. */
export function callSetMethod(
  method: (this: unknown, other: unknown) => unknown,
  members: Iterable<unknown>,
  other: unknown,
  scope: DraftScope,
): boolean | unknown[] {
  const byOriginal = new Map<unknown, unknown>()
  const originalsOf = (given: Iterable<unknown>): Set<unknown> =>
    new Set(
      Array.from(given, (member) => {
        const original = scope.originalOf(member)
        if (!byOriginal.has(original)) byOriginal.set(original, member)
        return original
      }),
    )
  const own = originalsOf(members)
  const isCollection = other instanceof Set || other instanceof Map
  const result = method.call(own, isCollection ? originalsOf(other.keys()) : other)
  return typeof result === 'boolean'
    ? result
    : Array.from(result as Set<unknown>, (member) => byOriginal.get(member) ?? member)
}
