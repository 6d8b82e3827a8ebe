import { expectTypeOf } from 'expect-type'
import * as Immutable from 'immutable'
import { ActionFactory, Computed, decorate, ObservableStore, shallowEqual } from 'leafdux'
import { type Query, query, type QueryRows } from 'leafdux/query'

type Lane = 'todo' | 'done'
type TaskId = string & { readonly brand: 'task' }
interface Task {
  id: TaskId
  title: string
  lane: Lane
  rank: number
  due?: Date
}

declare const array: readonly Task[]
declare const byId: Immutable.Map<TaskId, Task>

// Keys, from every kind of collection

const keys = query<Task>().keys()
expectTypeOf(keys(array)).toEqualTypeOf<readonly number[]>()
expectTypeOf(keys(byId)).toEqualTypeOf<readonly TaskId[]>()
expectTypeOf(keys(Immutable.OrderedMap<number, Task>())).toEqualTypeOf<readonly number[]>()
expectTypeOf(keys(Immutable.List<Task>())).toEqualTypeOf<readonly number[]>()
expectTypeOf(keys(new Map<TaskId, Task>())).toEqualTypeOf<readonly TaskId[]>()
expectTypeOf(keys({} as ReadonlyMap<1 | 2, Task>)).toEqualTypeOf<readonly (1 | 2)[]>()
expectTypeOf(keys({} as Record<string, Task>)).toEqualTypeOf<readonly string[]>()
expectTypeOf(keys({} as Record<TaskId, Task>)).toEqualTypeOf<readonly TaskId[]>()
expectTypeOf(keys({} as Record<number, Task>)).toEqualTypeOf<readonly `${number}`[]>()
expectTypeOf(keys({} as Partial<Record<Lane, Task>>)).toEqualTypeOf<readonly Lane[]>()
expectTypeOf(keys({} as Task[] | Map<string, Task>)).toEqualTypeOf<readonly (string | number)[]>()

// @ts-expect-error -- other rows
keys([{ name: 'a' }])
// @ts-expect-error -- other rows
keys(Immutable.Map<string, number>())
// @ts-expect-error -- a Set has no keys
keys(new Set<Task>())
// @ts-expect-error -- nor has Immutable's
keys(Immutable.Set<Task>())
// @ts-expect-error -- no rows
keys(undefined)
// @ts-expect-error -- read-only
keys(array).push(1)

// Rows are those of the collection, even where the callbacks ask for less

const ranked = query((row: { rank: number }) => row.rank > 0).rows()
expectTypeOf(ranked(array)).toEqualTypeOf<readonly Task[]>()
expectTypeOf(ranked(byId)).toEqualTypeOf<readonly Task[]>()
expectTypeOf(ranked({} as Record<string, Task | undefined>)).toEqualTypeOf<readonly Task[]>()
expectTypeOf(ranked([] as (Task | undefined)[])).toEqualTypeOf<readonly Task[]>()
expectTypeOf(query().count()(byId)).toEqualTypeOf<number>()
expectTypeOf(
  query()
    .sortBy((task: Task) => task.due, 'desc')
    .sortBy((task) => task.title)
    .rows()(array),
).toEqualTypeOf<readonly Task[]>()

export const countAny = <Row>(rows: QueryRows<Row>): number => query<Row>().count()(rows)

// Groups and parameters

const matching = query((task: Task, text: string) => task.title.includes(text))
const lanes = matching
  .sortBy((task, text) => {
    expectTypeOf(task).toEqualTypeOf<Task>()
    expectTypeOf(text).toEqualTypeOf<string>()
    return task.rank
  })
  .groupBy((task) => task.lane)

expectTypeOf(lanes.keys()).toEqualTypeOf<Query<Task, [text: string], 'keys', Lane>>()
expectTypeOf(lanes.keys()(byId, '')).toEqualTypeOf<ReadonlyMap<Lane, readonly TaskId[]>>()
expectTypeOf(lanes.rows()(byId, '')).toEqualTypeOf<ReadonlyMap<Lane, readonly Task[]>>()
expectTypeOf(lanes.count()(byId, '')).toEqualTypeOf<ReadonlyMap<Lane, number>>()
expectTypeOf(lanes.sum((task, text) => task.rank * text.length)(byId, '')).toEqualTypeOf<ReadonlyMap<Lane, number>>()
expectTypeOf(matching.groupBy((task) => task.rank > 1).count()(array, '')).toEqualTypeOf<ReadonlyMap<boolean, number>>()
expectTypeOf(matching.groupBy((task) => task.due).count()(array, '')).toEqualTypeOf<
  ReadonlyMap<Date | undefined, number>
>()

const byColumn = matching.sortBy((task: Task, _text: string, column: 'rank' | 'title') => task[column]).keys()
byColumn(array, '', 'rank')
query<Task, [factor: number]>().sum((task, factor) => task.rank * factor)(array, 2)
query<Task>().sum((task, factor: number) => task.rank * factor)(array, 2)
const optional = query((task: Task, lane?: Lane) => !lane || task.lane === lane)
  .sortBy((task) => task.rank)
  .keys()
optional(array)
optional(array, 'todo')

// @ts-expect-error -- no such lane
optional(array, 'later')
// @ts-expect-error -- no such column
byColumn(array, '', 'lane')
// @ts-expect-error -- a parameter is missing
lanes.keys()(byId)
// @ts-expect-error -- a parameter of another type
lanes.keys()(byId, 1)
// @ts-expect-error -- a parameter too many
lanes.keys()(byId, '', 1)
// @ts-expect-error -- the parameter is a string
matching.sortBy((task, text: number) => task.rank * text)
// @ts-expect-error -- an object has no order
matching.sortBy((task) => task)
// @ts-expect-error -- nor has an array
matching.groupBy((task) => [task.lane])
// @ts-expect-error -- no such direction
matching.sortBy((task) => task.rank, 'down')
// @ts-expect-error -- not a number
matching.sum((task) => task.title)
// @ts-expect-error -- grouped already
lanes.groupBy((task: Task) => task.rank)

// In a factory, and with `equals`

class Tasks extends ActionFactory.of({ byId }) {}

class Filter extends ActionFactory.of({ text: '' }) {
  #lanes = lanes.keys()

  @Computed() get lanes() {
    return this.#lanes(this.peer(Tasks).state.byId, this.state.text)
  }

  @Computed({ equals: shallowEqual }) get words() {
    return this.state.text.split(' ')
  }

  @Computed({ equals: (a: { length: number }, b) => a.length === b.length }) get letters() {
    return this.state.text.split('')
  }

  @Computed({ equals: Immutable.is }) get set() {
    return Immutable.Set(this.words)
  }

  // @ts-expect-error -- it compares another type
  @Computed({ equals: (a: number, b: number) => a === b }) get text() {
    return this.state.text
  }

  // @ts-expect-error -- misspelt
  @Computed({ equal: shallowEqual }) get misspelt() {
    return 1
  }
}

const store = new ObservableStore({ leaves: { tasks: Tasks, filter: Filter } })
expectTypeOf(store.actions.filter.lanes).toEqualTypeOf<ReadonlyMap<Lane, readonly TaskId[]>>()
expectTypeOf(store.actions.filter.words).toEqualTypeOf<string[]>()
store.observe(
  (state) => [state.filter.text],
  (next) => expectTypeOf(next).toEqualTypeOf<string[]>(),
  { equals: shallowEqual },
)

class Plain extends ActionFactory.of({ text: '' }) {
  get words() {
    return this.state.text.split(' ')
  }
}
decorate(Plain, { words: Computed({ equals: (a: string[], b: string[]) => a.length === b.length }) })
