import { computed, signal } from '@preact/signals-core'
import { gettersFor, scenariosFor } from './graphs.js'

export const { chain, layers } = scenariosFor((nodes, hear) => {
  const source = signal(0)
  const graph = { source, nodes: [] }
  const getters = gettersFor(nodes, 'this.source.value', (index) => `this.nodes[${index}].value`)
  for (const getter of getters) graph.nodes.push(computed(getter.bind(graph)))
  let isFirst = true
  graph.nodes.at(-1).subscribe((value) => (isFirst ? (isFirst = false) : hear(value)))
  return (value) => void (source.value = value)
})
