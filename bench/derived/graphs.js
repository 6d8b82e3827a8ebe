// Every contender exports the scenarios of this file for its own `open(nodes, hear)`. That derives a value for each node,
// calls `hear` with the last one when it changes, and returns the setter of the source.
import assert from 'node:assert/strict'

/** A node adds 1 to the sum of the earlier nodes that it lists, or to the source if it lists none. */
const chainOf = (length) => Array.from({ length }, (_, index) => (index === 0 ? [] : [index - 1]))

/** Each node reads two in the layer below, and one more node reads the whole top layer. */
function layersOf(size) {
  const nodes = Array.from({ length: size * size }, (_, index) =>
    index < size ? [] : [index - size, index - size - (index % size) + ((index + 1) % size)],
  )
  return [...nodes, Array.from({ length: size }, (_, index) => size * (size - 1) + index)]
}

/**
 * A function of `this` for each node, compiled from the text that a person would write. Functions that shared their code
 * would share the engine's inline caches too, and every read would be far slower than in an application.
 */
export const gettersFor = (nodes, source, read) =>
  // oxlint-disable-next-line no-implied-eval -- see above
  nodes.map((reads) => new Function(`return ${reads.map(read).join(' + ') || source} + 1`))

/** Gives a class a getter for each node, from `node0` on. Returns their names. */
export const defineGetters = (owner, nodes, source) =>
  gettersFor(nodes, source, (index) => `this.node${index}`).map((get, index) => {
    Object.defineProperty(owner.prototype, `node${index}`, { get, configurable: true })
    return `node${index}`
  })

const scenario = (open, shape) => (size) => {
  const nodes = shape(size)
  let [value, heard, told] = [0, undefined, 0]
  const set = open(nodes, (result) => ((heard = result), told++))
  return {
    once: () => set(++value),
    check() {
      const results = []
      for (const reads of nodes)
        results.push(reads.reduce((sum, at) => sum + results[at], reads.length ? 1 : value + 1))
      assert.deepEqual([heard, told], [results.at(-1), value])
    },
  }
}

export const scenariosFor = (open) => ({ chain: scenario(open, chainOf), layers: scenario(open, layersOf) })
