import { getHeapSpaceStatistics } from 'node:v8'
import { development } from './errors.js'
import { flush } from './time.js'

/** The engine's own code and caches can grow the heap once, by a varying amount. A leak grows it at every try. */
export const HEAP_RETRIES = 2

/** Collects garbage, after the turn in which a WeakRef still holds its target, and returns the bytes in use. */
export async function collectGarbage({ withLargeObjects = development } = {}) {
  for (let round = 0; round < 3; round++) {
    await flush()
    globalThis.gc!()
  }
  // Compiled for ES2020, each #private field is a WeakMap, whose table V8 does not shrink when its keys are collected.
  const spaces = getHeapSpaceStatistics().filter(
    ({ space_name }) => withLargeObjects || space_name !== 'large_object_space',
  )
  return spaces.reduce((sum, { space_used_size }) => sum + space_used_size, 0)
}
