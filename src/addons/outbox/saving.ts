import type { Saver } from '../../journal/followers.js'
import { keysOf, readKey } from '../../values/keys.js'

/**
 * The value as it will be after a reload. Throws if it cannot be saved. While nothing saves the outbox, only functions and
 * symbols are refused, since no codec would take them later.
 */
export function savedCopy<T>(saver: Saver | undefined, value: T): T {
  if (saver) return saver.copy(value) as T
  const parts = new Set<unknown>([value])
  for (const part of parts) {
    if (typeof part === 'function' || typeof part === 'symbol') throw new TypeError(`A ${typeof part} cannot be saved`)
    for (const key of keysOf(part)) parts.add(readKey(part, key))
  }
  return value
}
