import { expectTypeOf } from 'expect-type'
import {
  ActionCommand,
  ActionFactory,
  ActionThunk,
  ANY,
  type AnyStore,
  ObservableStore,
  type ThunkStatus,
} from 'leafdux'
import { ActionRegister } from 'leafdux/pipeline'
import { createStoreContext, useActionHandler } from 'leafdux/react'

interface Todo {
  title: string
}

class Todos extends ActionFactory.of({ items: [] as Todo[], filter: 'all' as 'all' | 'done' }) {
  @ActionCommand()
  add(todo: Todo) {
    this.draft.items.push(todo)
  }

  @ActionThunk()
  async search(query: string) {
    return query.length
  }
}

interface AppState {
  todos: { items: Todo[]; filter: 'all' | 'done' }
}

const createStore = (state?: Partial<AppState>) => new ObservableStore({ leaves: { todos: Todos }, state })
type Store = ReturnType<typeof createStore>

// Exported, so that the result must be nameable under `declaration`.
export const context = createStoreContext(createStore, {
  setup(store) {
    expectTypeOf(store).toEqualTypeOf<Store>()
    return () => store.settled()
  },
})
export const { Provider, useStore, useActions, useValue, useStatus } = context

export function Hooks() {
  expectTypeOf(useStore()).toEqualTypeOf<Store>()
  expectTypeOf(useActions().todos).toEqualTypeOf<Todos>()
  expectTypeOf(useValue('todos.filter')).toEqualTypeOf<'all' | 'done'>()
  expectTypeOf(useValue(['todos', 'items', 0 as number])).toEqualTypeOf<Todo | undefined>()
  expectTypeOf(useValue([])).toEqualTypeOf<AppState>()
  expectTypeOf(useValue((state) => state.todos.items.length)).toEqualTypeOf<number>()
  expectTypeOf(useValue('todos.items', (a, b) => a[0]?.title === b[0]?.title)).toEqualTypeOf<Todo[]>()
  expectTypeOf(
    useValue(
      (state) => [state.todos.filter],
      (a, b) => a[0] === b[0],
    ),
  ).toEqualTypeOf<('all' | 'done')[]>()
  expectTypeOf(useStatus(useActions().todos.search, 'key')).toEqualTypeOf<ThunkStatus>()

  // @ts-expect-error There is no such key.
  useValue(['todos', 'item'])
  // @ts-expect-error A hook has one value.
  useValue(['todos', 'items', ANY])
  // @ts-expect-error The comparison is for another type.
  useValue('todos.filter', Number.isFinite as (a: number, b: number) => boolean)
  // @ts-expect-error A command has no status.
  useStatus(useActions().todos.add)
  return null
}

const empty = new ObservableStore()
const Stateless = createStoreContext(() => createStore()).Provider
const Seeded = createStoreContext((state: AppState) => createStore(state)).Provider

export const elements = [
  <Provider />,
  <Provider state={{}}>text</Provider>,
  <Provider store={createStore()} />,
  <Stateless />,
  <Seeded store={createStore()} />,
  // @ts-expect-error The function needs a state.
  <Seeded />,
  // @ts-expect-error The function takes no state.
  <Stateless state={{}} />,
  // @ts-expect-error The state has another shape.
  <Provider state={{ todos: 5 }} />,
  // @ts-expect-error The store lacks the leaf.
  <Provider store={empty} />,
  // @ts-expect-error One or the other.
  <Provider state={{}} store={createStore()} />,
]

// @ts-expect-error A promise cannot undo a setup.
createStoreContext(createStore, { setup: async () => {} })

const classic = createStoreContext((): AnyStore => ObservableStore.createObservableStore())
export const useUntyped = () => expectTypeOf(classic.useValue(['any', 'path'])).toBeAny()

const register = new ActionRegister<{ save: { id: number }; close: void }>()

export function Handlers() {
  useActionHandler(
    register,
    'save',
    (payload, controller) => {
      expectTypeOf(payload).toEqualTypeOf<{ id: number }>()
      expectTypeOf(controller.signal).toEqualTypeOf<AbortSignal>()
    },
    { priority: 1, condition: ({ id }) => id > 0 },
  )
  useActionHandler(register, 'close', () => {})
  // @ts-expect-error There is no such name.
  useActionHandler(register, 'open', () => {})
  // @ts-expect-error The payload has another type.
  useActionHandler(register, 'save', (payload: string) => payload)
  return null
}
