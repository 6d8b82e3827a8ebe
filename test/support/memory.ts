import { flush } from './time.js'

/** Collects garbage, after the turn in which a WeakRef still holds its target, and returns the bytes in use. */
export async function collectGarbage() {
  for (let round = 0; round < 3; round++) {
    await flush()
    globalThis.gc!()
  }
  return process.memoryUsage().heapUsed
}
