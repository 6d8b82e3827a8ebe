// The board in leafdux, for each way of keeping its tasks and of deriving the count and the lanes from them.
import { Map } from 'immutable'
import { ActionCommand, ActionFactory, Computed, decorate, ObservableStore } from 'leafdux'
import { entityLeaf } from 'leafdux/entities'
import { query } from 'leafdux/query'
import { LANES, lanesOf } from './board.js'

export const inMap = {
  of: (tasks) => Map(tasks.map((task) => [task.id, task])),
  pathTo: (_, id) => ['tasks', id],
  update: (factory, id, change) => factory.draft.update(id, change),
}

export const inObject = {
  of: (tasks) => Object.fromEntries(tasks.map((task) => [task.id, task])),
  pathTo: inMap.pathTo,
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
    query((task, { text }) => task.title.includes(text))
      .sortBy((task) => task.rank)
      .groupBy((task) => task.lane)
      .keys(),
}

const listOf = (tasks) => (Array.isArray(tasks) ? tasks : tasks.valueSeq().toArray())

export const byScan = {
  done: () => (tasks) => tasks.reduce((count, task) => count + Number(task.done), 0),
  lanes:
    () =>
    (tasks, { text }) =>
      new globalThis.Map(Object.entries(lanesOf(listOf(tasks), text))),
}

/** The tasks as a leaf that is written by hand. */
export const byHand = (kept) => (tasks) => {
  class Rows extends ActionFactory.of(kept.of(tasks)) {
    tick(id) {
      kept.update(this, id, (task) => ({ ...task, done: !task.done }))
    }
    move(id, lane) {
      kept.update(this, id, (task) => ({ ...task, lane }))
    }
  }
  return decorate(Rows, { tick: ActionCommand(), move: ActionCommand() })
}

/** The tasks as an entity leaf. */
export const asEntities = (kept) => (tasks) =>
  class extends entityLeaf({ initial: kept.of(tasks) }) {
    tick(id) {
      this.update(id, { done: !this.get(id).done })
    }
    move(id, lane) {
      this.update(id, { lane })
    }
  }

export const openWith =
  (kept, derived, leafFor = byHand) =>
  (tasks, text, screen) => {
    class Tasks extends leafFor(kept)(tasks) {
      #done = derived.done()
      get done() {
        return this.#done(this.state)
      }
    }
    decorate(Tasks, { done: Computed() })

    class Filter extends ActionFactory.of({ text }) {
      #lanes = derived.lanes()
      get lanes() {
        // The filter is a new object for each text, so a text that comes round again finds no result waiting.
        return this.#lanes(this.peer(Tasks).state, this.state)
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
