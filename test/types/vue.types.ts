import { expectTypeOf } from 'expect-type'
import { ActionCommand, ActionFactory, ActionThunk, ANY, ObservableStore, type ThunkStatus } from 'leafdux'
import { useStatus, useValue } from 'leafdux/vue'
import { computed, type ComputedRef, reactive, ref } from 'vue'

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

const store = new ObservableStore({ leaves: { todos: Todos } })
const { todos } = store.actions
const index = ref(0)

// Exported, so that the result must be nameable under `declaration`.
export const filter = useValue(store, 'todos.filter')
expectTypeOf(filter).toEqualTypeOf<ComputedRef<'all' | 'done'>>()
expectTypeOf(useValue(store, ['todos', 'items', index.value]).value).toEqualTypeOf<Todo | undefined>()
expectTypeOf(useValue(store, (state) => state.todos.items.length).value).toEqualTypeOf<number>()
expectTypeOf(useValue(store, 'todos.items', (a, b) => a[0]?.title === b[0]?.title).value).toEqualTypeOf<Todo[]>()

const row = computed(() => ['todos', 'items', index.value] as const)
expectTypeOf(useValue(store, row).value).toEqualTypeOf<Todo | undefined>()
const either = ref<'todos.filter' | 'todos.items.length'>('todos.filter')
expectTypeOf(useValue(store, either).value).toEqualTypeOf<'all' | 'done' | number>()

expectTypeOf(useStatus(store)).toEqualTypeOf<ComputedRef<ThunkStatus>>()
useStatus(store, todos.search, index)
useStatus(store, todos.search, () => 'key')

// Vue leaves stores and factories as they are, and so do its types.
expectTypeOf(reactive({ todos }).todos).toEqualTypeOf<Todos>()
expectTypeOf(useValue(reactive({ store }).store, 'todos.filter').value).toEqualTypeOf<'all' | 'done'>()

// @ts-expect-error The ref is read-only.
filter.value = 'done'
// @ts-expect-error There is no such key.
useValue(store, ['todos', 'item'])
// @ts-expect-error There is no such key, in a ref either.
useValue(store, ref('todos.item' as const))
// @ts-expect-error A ref has one value.
useValue(store, ['todos', 'items', ANY])
// @ts-expect-error A step cannot be a ref.
useValue(store, ['todos', 'items', index])
// @ts-expect-error The comparison is for another type.
useValue(store, 'todos.filter', Number.isFinite as (a: number, b: number) => boolean)
// @ts-expect-error A command has no status.
useStatus(store, todos.add)
