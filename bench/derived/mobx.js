import { makeAutoObservable, observable, reaction } from 'mobx'
import { observer } from 'mobx-react-lite'
import { defineGetters, scenariosFor } from './graphs.js'
import { issues, joinedFor, users } from './owners.js'

export const { chain, layers } = scenariosFor((nodes, hear) => {
  class Graph {
    value = 0
    set(value) {
      this.value = value
    }
  }
  const names = defineGetters(Graph, nodes, 'this.value')
  const graph = makeAutoObservable(new Graph())
  reaction(() => graph[names.at(-1)], hear)
  return (value) => graph.set(value)
})

export const joined = joinedFor(() => {
  const usersById = observable.map(users.map((user) => [user.id, user]))
  class Issue {
    constructor(fields) {
      makeAutoObservable(Object.assign(this, fields))
    }
    get owner() {
      return usersById.get(this.ownerId)
    }
    rename(title) {
      this.title = title
    }
  }
  const issuesById = observable.map(issues.map((issue) => [issue.id, new Issue(issue)]))
  return {
    component: observer,
    useIssue: (id) => issuesById.get(id),
    rename: (id, title) => issuesById.get(id).rename(title),
  }
})
