import { getHeapSpaceStatistics } from 'node:v8'
import { development } from './errors.js'
import { flush } from './time.js'

let running: Mocha.Test | undefined
beforeEach(function () {
  running = this.currentTest
})

/**
 * Collects garbage, after the turn in which a WeakRef still holds its target, and returns the bytes in use. A test that calls
 * this gets three tries. The engine's compiler and caches can hold on to something for a while, but a leak fails every try.
 */
export async function collectGarbage({ withLargeObjects = development } = {}) {
  running?.retries(2)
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
