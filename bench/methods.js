// The ways in which a scenario is measured. Each runs in a process of its own, and checks that the work was done.
import assert from 'node:assert/strict'

const WARM_UP = 300
const SAMPLE = 40
const SAMPLES = 7
// A prime step visits the rows out of order, so that no cache is spared.
const STEP = 7919

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]

/** The median microseconds for one unit of work. `run(count)` does that many. */
async function microseconds(run) {
  const time = async (count) => {
    const start = performance.now()
    await run(count)
    return performance.now() - start
  }
  let count = 1
  for (let spent = 0; spent < WARM_UP;) {
    const took = await time(count)
    spent += took
    if (took < SAMPLE) count *= 2
  }
  const samples = []
  for (let sample = 0; sample < SAMPLES; sample++) samples.push(((await time(count)) / count) * 1000)
  return median(samples)
}

/** One update, with the telling of its observer. Exactly that observer must be told, exactly once. */
export async function update(scenario, size) {
  let index = 0
  let told = 0
  let done = 0
  const change = await scenario(size, (heard) => {
    if (heard !== index || told++ !== done) throw new Error(`Observer ${heard} was told of an update to ${index}`)
  })
  const isAsync = change(index) instanceof Promise
  await new Promise(setImmediate)
  done++
  const time = await microseconds(async (count) => {
    for (const end = done + count; done < end; done++) {
      index = (index + STEP) % size
      if (isAsync) await change(index)
      else change(index)
    }
  })
  assert.equal(told, done, 'An observer was not told of its update')
  return time
}

/** Adding `size` observers and stopping them all. */
export function addAndStop(scenario, size) {
  const observe = scenario(size)
  return microseconds((count) => {
    for (let round = 0; round < count; round++) {
      for (const stop of Array.from({ length: size }, (_, index) => observe(index, assert.fail))) stop()
    }
  })
}

/** The bytes that an observer holds, with the function that stops it. */
export function bytesHeld(scenario, size) {
  const heap = () => (globalThis.gc(), globalThis.gc(), process.memoryUsage().heapUsed)
  const observe = scenario(size)
  const stops = Array.from({ length: size }, () => null)
  const before = heap()
  for (let index = 0; index < size; index++) stops[index] = observe(index, assert.fail)
  const bytes = (heap() - before) / size
  for (const stop of stops) stop()
  return bytes
}

/** A piece of work that does its own checking. The scenario returns it. */
export async function work(scenario, size) {
  const once = await scenario(size)
  return microseconds(async (count) => {
    for (let round = 0; round < count; round++) await once()
  })
}

/** Work whose checking would outweigh it, and so is done before and after. The scenario returns `{ once, check }`. */
export async function checkedWork(scenario, size) {
  const { once, check } = await scenario(size)
  const first = once()
  await first
  check()
  const time = await microseconds(async (count) => {
    for (let round = 0; round < count; round++) {
      if (first instanceof Promise) await once()
      else once()
    }
  })
  check()
  return time
}

/** A count that the scenario takes itself. */
export const counted = (scenario, size) => scenario(size)
