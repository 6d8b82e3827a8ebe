// The board in leafdux, for each way of keeping its tasks and of deriving the count and the lanes from them.
import { Map } from 'immutable'
import { ActionCommand, ActionFactory, Computed, decorate, ObservableStore } from 'leafdux'
import { query } from 'leafdux/query'
import { LANES, lanesOf } from './board.js'

export const inMap = {
  of: (tasks) => Map(tasks.map((task) => [task.id, task])),
  pathTo: (_, id) => ['tasks', id],
  update: (factory, id, change) => factory.draft.update(id, change),
}

export const inArray = {
  of: (tasks) => tasks,
  pathTo: (tasks, id) => ['tasks', tasks.findIndex((task) => task.id === id)],
  update({ state, draft }, id, change) {
    const index = state.findIndex((task) => task.id === id)
    draft[index] = change(state[index])
  },
}

export const byQuery = {
  done: () => query((task) => task.done).count(),
  lanes: () =>
    query((task, text) => task.title.includes(text))
      .sortBy((task) => task.rank)
      .groupBy((task) => task.lane)
      .keys(),
}

const listOf = (tasks) => (Array.isArray(tasks) ? tasks : tasks.valueSeq().toArray())

export const byScan = {
  done: () => (tasks) => tasks.reduce((count, task) => count + Number(task.done), 0),
  lanes: () => (tasks, text) => new globalThis.Map(Object.entries(lanesOf(listOf(tasks), text))),
}

export const openWith = (kept, derived) => (tasks, text, screen) => {
  class Tasks extends ActionFactory.of(kept.of(tasks)) {
    #done = derived.done()
    get done() {
      return this.#done(this.state)
    }
    tick(id) {
      kept.update(this, id, (task) => ({ ...task, done: !task.done }))
    }
    move(id, lane) {
      kept.update(this, id, (task) => ({ ...task, lane }))
    }
  }
  decorate(Tasks, { done: Computed(), tick: ActionCommand(), move: ActionCommand() })

  class Filter extends ActionFactory.of({ text }) {
    #lanes = derived.lanes()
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
  // The keys of an array are its indexes, and no edit moves a task to another.
  const idsOf = (keys) => (typeof keys[0] === 'number' ? keys.map((index) => tasks[index].id) : keys)
  for (const lane of LANES) {
    show(
      () => actions.filter.lanes.get(lane),
      (keys = []) => (screen.lanes[lane] = idsOf(keys)),
    )
  }
  for (const id of Object.keys(screen.rows)) show(kept.pathTo(tasks, id), (task) => (screen.rows[id] = task))
  return { tick: actions.tasks.tick, move: actions.tasks.move, filter: actions.filter.type }
}
