import { Map } from 'immutable'
import type { Task, TasksState } from './task.js'

/** Version 0 of the saved tasks. `order` has the ids, with the one last added or moved first. */
interface ListedTasks {
  byId: Record<number, Pick<Task, 'title' | 'lane' | 'done'>>
  order: number[]
  lastId: number
}

export function migrateTasks({ byId, order, lastId }: ListedTasks): TasksState {
  const entries = order.map((id, index): [string, Task] => [
    String(id),
    { ...byId[id]!, number: id, rank: lastId - index },
  ])
  return { byId: Map(entries), last: lastId }
}
