import assert from 'node:assert/strict'
import { ActionFactory, Computed, decorate, ObservableStore, valueLeaf } from 'leafdux'
import { entityLeaf } from 'leafdux/entities'
import { createStoreContext } from 'leafdux/react'
import { createElement } from 'react'
import { defineGetters, scenariosFor } from './graphs.js'
import { issues, joinedFor, users } from './owners.js'

export const { chain, layers } = scenariosFor((nodes, hear) => {
  class Graph extends valueLeaf(0) {}
  const names = defineGetters(Graph, nodes, 'this.state')
  decorate(Graph, Object.fromEntries(names.map((name) => [name, Computed()])))
  const store = new ObservableStore({ leaves: { graph: Graph } })
  const { graph } = store.actions
  store.observe(() => graph[names.at(-1)], hear)
  return graph.set
})

/** A thousand reads of a getter over that many leaves, with no commit between them. */
export function cachedReads(size) {
  const parts = Array.from({ length: size }, () => valueLeaf(1))
  class Total extends ActionFactory.of(null) {
    get sum() {
      return parts.reduce((sum, part) => sum + this.peer(part).state, 0)
    }
  }
  const { total } = new ObservableStore({
    leaves: { ...Object.fromEntries(parts.entries()), total: decorate(Total, { sum: Computed() }) },
  }).actions
  let all
  return {
    once() {
      all = 0
      for (let read = 0; read < 1000; read++) all += total.sum
    },
    check: () => assert.equal(all, size * 1000),
  }
}

export const joined = joinedFor(() => {
  const Users = entityLeaf()
  class Issues extends entityLeaf() {
    withOwner(id) {
      const issue = this.get(id)
      return { ...issue, owner: this.peer(Users).get(issue.ownerId) }
    }
  }
  const store = new ObservableStore({ leaves: { users: Users, issues: decorate(Issues, { withOwner: Computed() }) } })
  const { actions } = store
  actions.users.add(users)
  actions.issues.add(issues)
  const { Provider, useValue } = createStoreContext(() => store)
  return {
    wrap: (list) => createElement(Provider, null, list),
    useIssue: (id) => useValue(() => actions.issues.withOwner(id)),
    rename: (id, title) => actions.issues.update(id, { title }),
  }
})
