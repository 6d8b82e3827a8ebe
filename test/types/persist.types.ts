import type { StandardSchemaV1 } from '@standard-schema/spec'
import { expectTypeOf } from 'expect-type'
import { del, get, set } from 'idb-keyval'
import { List, Map as ImmutableMap, Record } from 'immutable'
import { ActionFactory, ANY, type LeafduxError, ObservableStore, valueLeaf } from 'leafdux'
import { indexedDbStorage, type KeptText, persist, type PersistedLeaf, type Persistence } from 'leafdux/persist'

interface Tree {
  name: string
  children: Tree[]
}
interface TodosState {
  items: { title: string; editing?: boolean }[]
  draft: { text: string } | null
  byId: Map<number, { note: string }>
  due: Date
  tree: Tree
}
declare const initial: TodosState
class Todos extends ActionFactory.of(initial) {}
class Profile extends Record({ name: '', tags: ImmutableMap<string, { seen: boolean }>() }) {}

const store = new ObservableStore({
  leaves: { todos: Todos, profile: valueLeaf(new Profile()), queue: valueLeaf(List<number>()) },
  reducers: { clicks: (count: number = 0) => count },
})
const base = { storage: localStorage, key: 'app' }

const saved = persist(store, {
  ...base,
  leaves: {
    clicks: true,
    todos: {
      version: 2,
      migrate: (state: TodosState, from) => (expectTypeOf(from).toBeNumber(), state),
      exclude: [
        ['draft', 'text'],
        ['due'],
        ['items', 0, 'editing'],
        ['byId', 1, 'note'],
        ['tree', 'children', 0, 'children', 0, 'name'],
      ],
      merge(state, defaults) {
        expectTypeOf(state).toEqualTypeOf<TodosState>()
        expectTypeOf(defaults).toEqualTypeOf<TodosState>()
        return { ...defaults, ...state }
      },
    },
    profile: {
      migrate: async (old: { fullName: string }) => ({ name: old.fullName }),
      exclude: [['tags', 'any key', 'seen']],
      merge: (fields, defaults) => (
        expectTypeOf<keyof typeof fields>().toEqualTypeOf<'name' | 'tags'>(),
        defaults.merge(fields)
      ),
    },
    queue: { merge: (items, defaults) => (expectTypeOf(items).toEqualTypeOf<number[]>(), defaults.concat(items)) },
  },
  onError(error, { leaf }) {
    expectTypeOf(error).toEqualTypeOf<LeafduxError>()
    expectTypeOf(leaf).toEqualTypeOf<string | undefined>()
  },
})
expectTypeOf(saved).toEqualTypeOf<Persistence>()
expectTypeOf(saved.kept).toEqualTypeOf<readonly KeptText[]>()

// A key that the store lacks is for a leaf that is mounted later, whose options can be typed apart.
const editor: PersistedLeaf<{ text: string }> = { exclude: [['text']] }
persist(store, { ...base, leaves: { editor, later: { exclude: [['any', 1]], merge: (state) => state }, more: true } })

persist(store, { ...base, storage: { getItem: get, setItem: set, removeItem: del }, leaves: { todos: true } })
persist(ObservableStore.createObservableStore(), {
  ...base,
  leaves: { any: { exclude: [['a']], merge: (state) => state } },
})

declare const schema: StandardSchemaV1<unknown, TodosState>
const more = persist(store, {
  storage: () => localStorage,
  key: 'app',
  throttle: 100,
  maxLength: 2_000_000,
  from: {
    storage: () => sessionStorage,
    key: 'old',
    toLeaves: (state: { n: number }, version) => ({ clicks: state.n + version }),
  },
  leaves: {
    todos: {
      validate: schema,
      exclude: [
        ['items', ANY, 'editing'],
        ['byId', ANY, 'note'],
        ['draft', ANY],
      ],
    },
    clicks: { validate: (state) => (expectTypeOf(state).toBeUnknown(), Number.isInteger(state)) },
    queue: { validate: async (items: number[]) => items.length < 10 },
  },
})
expectTypeOf(more.discardKept()).toEqualTypeOf<Promise<void>>()

persist(store, {
  ...base,
  storage: indexedDbStorage(),
  from: { storage: () => localStorage, key: 'app' },
  leaves: { todos: true },
})
persist(store, { ...base, storage: () => indexedDbStorage('name'), leaves: { todos: true } })

// @ts-expect-error no row has such a field
persist(store, { ...base, leaves: { todos: { exclude: [['items', ANY, 'edting']] } } })
// @ts-expect-error a predicate answers
persist(store, { ...base, leaves: { todos: { validate() {} } } })
// @ts-expect-error the source needs its key
persist(store, { ...base, leaves: {}, from: { storage: localStorage } })
// @ts-expect-error no such field
persist(store, { ...base, leaves: { todos: { exclude: [['draft', 'txet']] } } })
// @ts-expect-error a method is not a field
persist(store, { ...base, leaves: { profile: { exclude: [['toJS']] } } })
// @ts-expect-error a path is an array
persist(store, { ...base, leaves: { todos: { exclude: ['draft'] } } })
// @ts-expect-error migrate must return the leaf's state
persist(store, { ...base, leaves: { clicks: { migrate: () => 'one' } } })
// @ts-expect-error a migrated field has the wrong type
persist(store, { ...base, leaves: { profile: { migrate: () => ({ name: 1 }) } } })
// @ts-expect-error merge must return all of the state
persist(store, { ...base, leaves: { todos: { merge: ({ items }) => ({ items }) } } })
// @ts-expect-error no such option
persist(store, { ...base, leaves: { todos: { version: 1, migrations: {} } } })
// @ts-expect-error a storage gives text
persist(store, { ...base, storage: { getItem: () => 1, setItem() {}, removeItem() {} }, leaves: {} })
// @ts-expect-error the key is required
persist(store, { storage: localStorage, leaves: {} })
