import { ActionCommand, ActionFactory, ActionReducer, Computed } from 'leafdux'
import { sampleTasks } from './sample-tasks.js'
import type { Lane, Task, TasksState } from './task.js'

/** Every task. Edit a method while the demo runs: the state stays. */
export class Tasks extends ActionFactory.of(sampleTasks(10_000)) {
  @ActionReducer()
  add(title: string, lane: Lane) {
    return (state: TasksState) => {
      const lastId = state.lastId + 1
      return putFirst({ ...state, lastId }, lastId, { title, lane, done: false })
    }
  }

  @ActionReducer()
  move(id: number, lane: Lane) {
    return (state: TasksState) => {
      const task = state.byId[id]
      return task ? putFirst(state, id, { ...task, lane }) : state
    }
  }

  @ActionCommand()
  rename(id: number, title: string) {
    const task = this.draft.byId[id]
    if (task) task.title = title
  }

  @ActionCommand()
  toggle(id: number) {
    const task = this.draft.byId[id]
    if (task) task.done = !task.done
  }

  @ActionCommand()
  remove(id: number) {
    this.draft.order = without(this.state.order, id)
    delete this.draft.byId[id]
  }

  @Computed()
  get counts() {
    const { byId, order } = this.state
    const done = order.filter((id) => byId[id]!.done).length
    return { all: order.length, open: order.length - done, done }
  }
}

const without = (ids: number[], id: number) => ids.filter((other) => other !== id)

function putFirst(state: TasksState, id: number, task: Task): TasksState {
  return { ...state, byId: { ...state.byId, [id]: task }, order: [id, ...without(state.order, id)] }
}
