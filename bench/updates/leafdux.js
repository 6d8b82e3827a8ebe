import { Map } from 'immutable'
import { ActionCommand, ActionFactory, ActionReducer, ActionThunk, decorate, ObservableStore } from 'leafdux'
import { entriesOf, idsOf, range, recipes, rowsOf, toggled } from './data.js'

class Counter extends ActionFactory.of({ value: 0 }) {
  increment() {
    return (state) => ({ ...state, value: state.value + 1 })
  }
  bump() {
    this.draft.value++
  }
  set(value) {
    return (state) => ({ ...state, value })
  }
  async load(value) {
    this.set(await this.task.wait(value))
  }
}
decorate(Counter, { increment: ActionReducer(), bump: ActionCommand(), set: ActionReducer(), load: ActionThunk() })

function counterStore(hear) {
  const store = new ObservableStore({ leaves: { counter: Counter } })
  store.observe(['counter', 'value'], () => hear(0))
  return store.actions.counter
}

export function counter(_, hear) {
  const actions = counterStore(hear)
  return () => actions.increment()
}

export function counterByCommand(_, hear) {
  const actions = counterStore(hear)
  return () => actions.bump()
}

export function thunk(_, hear) {
  const actions = counterStore(hear)
  let value = 0
  return () => actions.load(++value)
}

export function leaves(size, hear) {
  const keys = idsOf(size)
  const store = new ObservableStore({ leaves: Object.fromEntries(keys.map((key) => [key, Counter])) })
  keys.forEach((key, index) => store.observe([key, 'value'], () => hear(index)))
  const actions = keys.map((key) => store.actions[key])
  return (index) => actions[index].increment()
}

function observedRows(Rows, decorator, keys, hear) {
  const store = new ObservableStore({ leaves: { rows: decorate(Rows, { toggle: decorator }) } })
  keys.forEach((key, index) => store.observe(['rows', key], () => hear(index)))
  return (index) => store.actions.rows.toggle(keys[index])
}

const draftedRows = (initial) =>
  class extends ActionFactory.of(initial) {
    toggle(key) {
      const row = this.draft[key]
      row.done = !row.done
    }
  }

export const arrayRows = (size, hear) => observedRows(draftedRows(rowsOf(size)), ActionCommand(), range(size), hear)

export const objectRows = (size, hear) =>
  observedRows(draftedRows(Object.fromEntries(entriesOf(size))), ActionCommand(), idsOf(size), hear)

export function mapRows(size, hear) {
  class Rows extends ActionFactory.of(Map(entriesOf(size))) {
    toggle(id) {
      return (rows) => rows.update(id, toggled)
    }
  }
  return observedRows(Rows, ActionReducer(), idsOf(size), hear)
}

const byRecipe = (recipe) => (size, hear) => {
  class List extends ActionFactory.of({ rows: rowsOf(size) }) {
    run(lastId) {
      recipe(this.draft, lastId)
    }
  }
  const store = new ObservableStore({ leaves: { list: decorate(List, { run: ActionCommand() }) } })
  let latest
  store.observe(['list', 'rows'], (rows) => hear(rows.length === size && latest))
  return (index) => ((latest = index), store.actions.list.run(`row${size - 1}`))
}

export const moveRow = byRecipe(recipes.move)
export const findRow = byRecipe(recipes.find)
export const filterRows = byRecipe(recipes.filter)

const replacingField = (method) => (size, hear) => {
  class Table extends ActionFactory.of({ byId: Map(entriesOf(size)) }) {
    command(id) {
      this.draft.byId = this.draft.byId.update(id, toggled)
    }
    reducer(id) {
      return (state) => ({ ...state, byId: state.byId.update(id, toggled) })
    }
  }
  const store = new ObservableStore({
    leaves: { table: decorate(Table, { command: ActionCommand(), reducer: ActionReducer() }) },
  })
  const ids = idsOf(size)
  ids.forEach((id, index) => store.observe(['table', 'byId', id], () => hear(index)))
  return (index) => store.actions.table[method](ids[index])
}

export const fieldByCommand = replacingField('command')
export const fieldByReducer = replacingField('reducer')

export function observing(size) {
  const store = new ObservableStore({ leaves: { rows: ActionFactory.of(rowsOf(size)) } })
  return (index, listener) => store.observe(['rows', index], listener)
}
