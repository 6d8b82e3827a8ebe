import { expectTypeOf } from 'expect-type'
import {
  ActionCommand,
  ActionFactory,
  ActionReducer,
  ActionThunk,
  Computed,
  decorate,
  type DeepReadonly,
  type Draft,
  ObservableStore,
  type StateOf,
  type Task,
  type ValueLeaf,
  valueLeaf,
} from 'leafdux'

export interface Todo {
  readonly id: number
  readonly text: string
  readonly tags: readonly string[]
}
export interface TodosState {
  readonly items: readonly Todo[]
  readonly filter: 'all' | 'done'
}
export class Session {
  user = 'nobody'
  visits = 0
  greet() {
    return `Hello, ${this.user}`
  }
}

// The state's type comes from the initial state, or from its class.
export class Counter extends ActionFactory.of({ count: 0 }) {}
export class Flag extends ActionFactory.of(false) {}
export class Sessions extends ActionFactory.of(Session) {}
export class Selected extends ActionFactory.of<Todo | null>(null) {}
expectTypeOf<StateOf<Counter>>().toEqualTypeOf<{ count: number }>()
expectTypeOf<StateOf<typeof Counter>>().toEqualTypeOf<{ count: number }>()
expectTypeOf<StateOf<Flag>>().toEqualTypeOf<boolean>()
expectTypeOf<StateOf<Sessions>>().toEqualTypeOf<Session>()
expectTypeOf<StateOf<Selected>>().toEqualTypeOf<Todo | null>()
// @ts-expect-error -- the initial state is not of the given type
ActionFactory.of<TodosState>({ items: [], filter: 'none' })
// @ts-expect-error -- a state class is constructed with no arguments
ActionFactory.of<Promise<number>>(Promise<number>)

export class Todos extends ActionFactory.of<TodosState>({ items: [], filter: 'all' }) {
  @ActionReducer() show(filter: TodosState['filter']) {
    return (state: TodosState) => ({ ...state, filter })
  }
  @ActionReducer() showAll() {
    return (state: TodosState): TodosState => ({ ...state, filter: 'all' })
  }
  @ActionReducer() clear() {
    return (): TodosState => ({ items: [], filter: 'all' })
  }
  @ActionCommand() add(todo: Todo, ...others: Todo[]) {
    this.draft.items.unshift(...[todo, ...others].map((each) => ({ ...each, tags: [...each.tags] })))
    this.touch()
  }
  @ActionCommand() append(todo: Todo) {
    // @ts-expect-error -- its tags are read-only, and those of a draft are not
    this.draft.items.push(todo)
    this.draft.items.push(todo as Draft<Todo>)
  }
  @ActionCommand() tag(index: number, tag = 'new') {
    const todo = this.draft.items[index]
    if (!todo) return
    todo.tags.push(tag)
    todo.text = todo.text.trim()
  }
  @ActionCommand() private touch() {
    this.draft.filter = 'all'
  }
  @ActionReducer() protected keep() {
    return () => this.state
  }
  @ActionThunk() private async refresh() {
    expectTypeOf(this.task).toEqualTypeOf<Task>()
  }
  @Computed() get count() {
    return this.state.items.length
  }
  start() {
    return this.refresh()
  }
  misuse() {
    // @ts-expect-error -- the state is read-only
    this.state.filter = 'all'
    // @ts-expect-error -- a draft keeps the types of its fields
    this.draft.filter = 'none'
  }
}

export class MoreTodos extends Todos {
  override add(todo: Todo) {
    super.add(todo)
    this.keep()
  }
  @ActionReducer() override showAll() {
    return super.showAll()
  }
}

const { todos } = new ObservableStore({ leaves: { todos: Todos } }).actions
expectTypeOf(todos).toEqualTypeOf<Todos>()
expectTypeOf(todos.state).toEqualTypeOf<Readonly<TodosState>>()
expectTypeOf(todos.count).toEqualTypeOf<number>()
expectTypeOf(todos.leaf()).toEqualTypeOf<string>()
export const detached: () => void = todos.clear
// @ts-expect-error -- a wrong argument
todos.show('none')
// @ts-expect-error -- a missing argument
todos.add()
// @ts-expect-error -- a private action
todos.touch()
// @ts-expect-error -- a protected action
todos.keep()
// @ts-expect-error -- a private thunk
void todos.refresh()
// @ts-expect-error -- protected
todos.draft
// @ts-expect-error -- protected
todos.task
// @ts-expect-error -- protected
todos.peer(Counter)

export class Mistakes extends ActionFactory.of({ count: 0, label: '' }) {
  // @ts-expect-error -- a reducer of another state
  @ActionReducer() other() {
    return (state: TodosState) => state
  }
  // @ts-expect-error -- a field of the wrong type
  @ActionReducer() wrongField() {
    return (state: StateOf<Mistakes>) => ({ ...state, count: 'one' })
  }
  // @ts-expect-error -- a field is lost
  @ActionReducer() partial() {
    return () => ({ count: 1 })
  }
  // @ts-expect-error -- returns the state, not a function
  @ActionReducer() noFunction() {
    return { count: 1, label: '' }
  }
  // @ts-expect-error -- the function may return no state
  @ActionReducer() noState() {
    return (state: StateOf<Mistakes>) => (state.count ? state : undefined)
  }
  @ActionReducer() misspelt() {
    // @ts-expect-error -- a misspelt field, where the result is annotated
    return (state: StateOf<Mistakes>): StateOf<Mistakes> => ({ ...state, cuont: 1 })
  }
  // @ts-expect-error -- an async command
  @ActionCommand() async later() {}
  // @ts-expect-error -- a reducer that is decorated as a command
  @ActionCommand() reducer() {
    return (state: StateOf<Mistakes>) => state
  }
  // @ts-expect-error -- a call would not return this
  @ActionCommand() next() {
    return ++this.draft.count
  }
  // @ts-expect-error -- no parentheses
  @ActionCommand bareCommand() {}
  // @ts-expect-error -- no parentheses
  @ActionReducer bareReducer() {
    return () => this.state
  }
  // @ts-expect-error -- no parentheses
  @Computed get bareGetter() {
    return 1
  }
  // @ts-expect-error -- a field
  @ActionCommand() field = () => {}
  // @ts-expect-error -- a field
  @Computed() cached = 1
  // @ts-expect-error -- a static
  @ActionCommand() static shared() {}
  // @ts-expect-error -- a #private member
  @ActionCommand() #hidden() {}
  stranger() {
    this.#hidden()
    // @ts-expect-error -- not a factory class
    this.peer(Date)
  }
}

export class NoFactory {
  // @ts-expect-error -- not in a factory
  @ActionCommand() run() {}
  // @ts-expect-error -- not in a factory
  @ActionThunk() async fetch() {}
  // @ts-expect-error -- not in a factory
  @Computed() get value() {
    return 1
  }
}

// Spreading a class instance drops its methods, and the store gives them back.
export class Visits extends ActionFactory.of(Session) {
  @ActionReducer() visit() {
    // oxlint-disable-next-line typescript/no-misused-spread
    return (state: Session) => ({ ...state, visits: state.visits + 1 })
  }
  // @ts-expect-error -- a field is lost
  @ActionReducer() forget() {
    return () => ({ visits: 0 })
  }
}

export class Total extends ActionFactory.of(0) {
  @ActionReducer() add(amount: number) {
    return (total: number) => total + amount
  }
  // @ts-expect-error -- a string for a number
  @ActionReducer() spell() {
    return (total: number) => `${total}`
  }
}

// Generic subclasses, with injected arguments.
export interface ListState<T> {
  readonly items: readonly T[]
  readonly byId: ReadonlyMap<string, T>
  readonly selected: T | null
}
export class ListOf<T> extends ActionFactory<ListState<T>> {
  readonly #idOf: (item: T) => string
  constructor(idOf: (item: T) => string) {
    super({ items: [], byId: new Map(), selected: null })
    this.#idOf = idOf
  }
  @ActionCommand() add(item: T) {
    this.draft.items.push(item)
    this.draft.byId.set(this.#idOf(item), item)
    this.draft.selected = item
    // @ts-expect-error -- not a T
    this.draft.items.push('item')
  }
  @ActionCommand() remove(id: string) {
    this.draft.items = this.draft.items.filter((item) => this.#idOf(item) !== id)
  }
  @ActionReducer() select(selected: T) {
    return (state: ListState<T>) => ({ ...state, selected })
  }
  // @ts-expect-error -- a list of something else
  @ActionReducer() spoil() {
    return (state: ListState<T>) => ({ ...state, items: ['item'] })
  }
  @ActionThunk() async fetch(source: () => Promise<T>) {
    this.add(await this.task.wait(source()))
  }
  @Computed() get first() {
    return this.state.items.at(0)
  }
}
export abstract class Loadable<S extends { loading: boolean }> extends ActionFactory<S> {
  @ActionCommand() start() {
    this.draft.loading = true
  }
  @ActionReducer() patch(fields: Partial<S>) {
    return (state: S) => ({ ...state, ...fields })
  }
  @ActionReducer() replace(next: S) {
    return () => next
  }
}
export class Page extends Loadable<{ loading: boolean; title: string }> {
  constructor() {
    super({ loading: false, title: '' })
  }
}
export const lists = new ObservableStore({ leaves: { todos: new ListOf((todo: Todo) => todo.text), page: Page } })
expectTypeOf(lists.actions.todos.first).toEqualTypeOf<Todo | undefined>()
expectTypeOf(lists.get('todos.selected')).toEqualTypeOf<Todo | null>()
expectTypeOf<StateOf<typeof ListOf<Todo>>>().toEqualTypeOf<ListState<Todo>>()
expectTypeOf<StateOf<typeof Loadable>>().toEqualTypeOf<{ loading: boolean }>()
lists.actions.page.patch({ title: 'Home' })
// @ts-expect-error -- not a Todo
lists.actions.todos.add('todo')

// A factory may use the names of a store's members.
export class LikeAStore extends ActionFactory.of({ open: false }) {
  getState() {
    return 'mine'
  }
}
expectTypeOf<StateOf<LikeAStore>>().toEqualTypeOf<{ open: boolean }>()

// Drafts.
export class Money {
  readonly #cents = 0
  get cents() {
    return this.#cents
  }
}
expectTypeOf<Draft<TodosState>>().toEqualTypeOf<{
  items: { id: number; text: string; tags: string[] }[]
  filter: 'all' | 'done'
}>()
expectTypeOf<Draft<ReadonlyMap<string, readonly number[]>>>().toEqualTypeOf<Map<string, number[]>>()
expectTypeOf<Draft<ReadonlySet<string>>>().toEqualTypeOf<Set<string>>()
expectTypeOf<Draft<readonly [1, { readonly a?: 2 }]>>().toEqualTypeOf<[1, { a?: 2 }]>()
expectTypeOf<Draft<{ readonly at: Date | null; readonly price: Money; readonly data: unknown }>>().toEqualTypeOf<{
  at: Date | null
  price: Money
  data: unknown
}>()
expectTypeOf<DeepReadonly<{ a: number[]; m: Map<string, { b: [1] }>; s: Set<1>; d: Date }>>().toEqualTypeOf<{
  readonly a: readonly number[]
  readonly m: ReadonlyMap<string, { readonly b: readonly [1] }>
  readonly s: ReadonlySet<1>
  readonly d: Date
}>()

// Without decorator syntax.
export class Plain extends ActionFactory.of({ count: 0 }) {
  add() {
    this.draft.count++
  }
  async fetch() {}
  get double() {
    return this.state.count * 2
  }
}
export const Decorated = decorate(Plain, { add: ActionCommand(), fetch: ActionThunk(), double: Computed() })
expectTypeOf(Decorated).toEqualTypeOf<typeof Plain>()
// @ts-expect-error -- no such member
decorate(Plain, { ad: ActionCommand() })
// @ts-expect-error -- no parentheses
decorate(Plain, { add: ActionCommand })
// @ts-expect-error -- not a factory
decorate(Session, { greet: ActionCommand() })

export const Volume = valueLeaf(5, { validate: (volume) => volume >= 0 })
export const values = new ObservableStore({
  leaves: { volume: Volume, muted: valueLeaf(false), theme: valueLeaf<'dark' | 'light'>('dark') },
})
expectTypeOf(values.getState()).toEqualTypeOf<{ volume: number; muted: boolean; theme: 'dark' | 'light' }>()
expectTypeOf(values.actions.volume).toEqualTypeOf<ValueLeaf<number>>()
values.actions.volume.update((volume) => volume + 1)
// @ts-expect-error -- not one of the values
values.actions.theme.set('blue')
// @ts-expect-error -- `validate` takes the value
valueLeaf(5, { validate: (volume: string) => volume !== '' })
export class Loudness extends valueLeaf(0) {
  @ActionReducer() mute() {
    return () => 0
  }
}
