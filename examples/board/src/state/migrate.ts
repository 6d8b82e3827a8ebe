import { Map } from 'immutable'
import type { Task } from './task.js'

/** Version 0 of the saved tasks. `order` has the ids, with the one last added or moved first. */
interface ListedTasks {
  byId: Record<number, Pick<Task, 'title' | 'lane' | 'done'>>
  order: number[]
  lastId: number
}

interface NumberedTasks {
  byId: Map<string, Required<Omit<Task, 'id'>>>
}

export function migrateTasks(saved: unknown, version: number): Map<string, Task> {
  const { byId } = version === 0 ? numbered(saved as ListedTasks) : (saved as NumberedTasks)
  return byId.map(({ number, ...task }, id) => (id === String(number) ? { id, ...task } : { id, ...task, number }))
}

const numbered = ({ byId, order, lastId }: ListedTasks): NumberedTasks => ({
  byId: Map(order.map((id, index) => [String(id), { ...byId[id]!, number: id, rank: lastId - index }])),
})
