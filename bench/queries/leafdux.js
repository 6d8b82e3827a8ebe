import assert from 'node:assert/strict'
import { Map } from 'immutable'
import { ActionCommand, ActionFactory, Computed, decorate, ObservableStore } from 'leafdux'
import { query } from 'leafdux/query'
import { LANES, scenariosFor, tasksOf } from './board.js'

export const byId = (tasks) => Map(tasks.map((task) => [task.id, task]))

export const doneQuery = query((task) => task.done)
export const lanesQuery = query((task, text) => task.title.includes(text))
  .sortBy((task) => task.rank)
  .groupBy((task) => task.lane)

function open(tasks, text, screen) {
  class Tasks extends ActionFactory.of(byId(tasks)) {
    #done = doneQuery.count()
    get done() {
      return this.#done(this.state)
    }
    tick(id) {
      this.draft.update(id, (task) => ({ ...task, done: !task.done }))
    }
    move(id, lane) {
      this.draft.update(id, (task) => ({ ...task, lane }))
    }
  }
  decorate(Tasks, { done: Computed(), tick: ActionCommand(), move: ActionCommand() })

  class Filter extends ActionFactory.of({ text }) {
    #lanes = lanesQuery.keys()
    get lanes() {
      return this.#lanes(this.peer(Tasks).state, this.state.text)
    }
    type(typed) {
      this.draft.text = typed
    }
  }
  decorate(Filter, { lanes: Computed(), type: ActionCommand() })

  const store = new ObservableStore({ leaves: { tasks: Tasks, filter: Filter } })
  const { actions } = store
  const show = (target, listener) => store.observe(target, listener, { immediate: true })
  show(
    () => actions.tasks.done,
    (done) => (screen.done = done),
  )
  for (const lane of LANES) {
    show(
      () => actions.filter.lanes.get(lane),
      (ids = []) => (screen.lanes[lane] = ids),
    )
  }
  for (const id of Object.keys(screen.rows)) show(['tasks', id], (task) => (screen.rows[id] = task))
  return { tick: actions.tasks.tick, move: actions.tasks.move, filter: actions.filter.type }
}

export const { tick, move, filter } = scenariosFor(open)

/** The bytes that the query for the lanes holds for each row, when all rows match and one has been edited. */
export function bytesForEachRow(size) {
  const heap = () => (globalThis.gc(), globalThis.gc(), process.memoryUsage().heapUsed)
  const tasks = byId(tasksOf(size))
  const edited = tasks.update('task0', (task) => ({ ...task, rank: -1 }))
  const lanes = lanesQuery.keys()
  const before = heap()
  lanes(tasks, '')
  lanes(edited, '')
  const bytes = (heap() - before) / size
  assert.equal([...lanes(tasks, '').values()].flat().length, edited.size)
  return bytes
}
