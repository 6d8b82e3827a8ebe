import { expectTypeOf } from 'expect-type'
import {
  ActionCommand,
  ActionFactory,
  ANY,
  type Change,
  type DeepReadonly,
  ObservableStore,
  type Path,
  type Selection,
  type StateOf,
  type ValueAt,
  valueLeaf,
} from 'leafdux'
import { from, type Observable } from 'rxjs'

export type UserId = string & { readonly brand: 'UserId' }
export interface Todo {
  text: string
  due?: Date
}
export class Account {
  balance = 0
  get overdrawn() {
    return this.balance < 0
  }
  close() {}
}
export enum Side {
  Left = 'left',
}
export interface Data {
  margins: Record<Side, number>
  items: Todo[]
  filter: 'all' | 'done'
  selected: Todo | null
  point: readonly [x: number, label: string]
  byName: Record<string, Todo>
  byNumber: Record<number, Todo>
  byId: Record<UserId, Todo>
  counts: { total: number; [name: string]: number }
  codes: { 404: string; '500': boolean }
  map: ReadonlyMap<number, Todo>
  owners: Map<Account, string>
  tags: Set<string>
  account: Account
  shape: { kind: 'circle'; radius: number } | { kind: 'square'; side: string }
  box: { size: number; has: boolean; add: string; get: number }
  blob: unknown
  'a.b': number
}
declare const data: Data
declare const index: number
declare const name: string
declare const id: UserId
declare const field: 'filter' | 'selected'
export const store = new ObservableStore({ leaves: { data: valueLeaf(data), count: valueLeaf(0) } })
type Root = StateOf<typeof store>

expectTypeOf(store.get([])).toEqualTypeOf<{ data: Data; count: number }>()
expectTypeOf(store.get('count', store.getState())).toEqualTypeOf<number>()
expectTypeOf(store.get(['data', 'filter'])).toEqualTypeOf<'all' | 'done'>()
expectTypeOf(store.get('data.filter')).toEqualTypeOf<'all' | 'done'>()
expectTypeOf(store.get(['data', field])).toEqualTypeOf<'all' | 'done' | Todo | null>()
expectTypeOf(store.get(['data', 'a.b'])).toEqualTypeOf<number>()
expectTypeOf(store.get(['data', 'margins', Side.Left])).toEqualTypeOf<number>()
expectTypeOf(store.get('data.margins.left')).toEqualTypeOf<number>()
expectTypeOf(store.get('data.box.size')).toEqualTypeOf<number>()
expectTypeOf(store.get('data.account.overdrawn')).toEqualTypeOf<boolean>()
expectTypeOf(store.get('data.items.length')).toEqualTypeOf<number>()
expectTypeOf(store.get(['data', 'point', 1])).toEqualTypeOf<string>()
expectTypeOf(store.get('data.point.0')).toEqualTypeOf<number>()
expectTypeOf(store.get('data.codes.404')).toEqualTypeOf<string>()
expectTypeOf(store.get('data.codes.500')).toEqualTypeOf<boolean>()
expectTypeOf(store.get('data.counts.total')).toEqualTypeOf<number>()
expectTypeOf(store.get('data.shape.kind')).toEqualTypeOf<'circle' | 'square'>()
expectTypeOf(store.get('data.blob.any.thing')).toBeUnknown()
expectTypeOf(store.get(['data', 'blob', 'any', 0])).toBeUnknown()

// A step that may be missing adds `undefined`.
expectTypeOf(store.get(['data', 'items', 0])).toEqualTypeOf<Todo | undefined>()
expectTypeOf(store.get(['data', 'items', index, 'text'])).toEqualTypeOf<string | undefined>()
expectTypeOf(store.get('data.items.0.due')).toEqualTypeOf<Date | undefined>()
expectTypeOf(store.get(`data.items.${index}.text`)).toEqualTypeOf<string | undefined>()
expectTypeOf(store.get(['data', 'point', index])).toEqualTypeOf<number | string | undefined>()
expectTypeOf(store.get('data.selected.text')).toEqualTypeOf<string | undefined>()
expectTypeOf(store.get('data.byName.ada')).toEqualTypeOf<Todo | undefined>()
expectTypeOf(store.get('data.byName.7')).toEqualTypeOf<Todo | undefined>()
expectTypeOf(store.get(['data', 'byName', index])).toEqualTypeOf<Todo | undefined>()
expectTypeOf(store.get(`data.byName.${name}.text`)).toEqualTypeOf<string | undefined>()
expectTypeOf(store.get('data.byNumber.7.text')).toEqualTypeOf<string | undefined>()
expectTypeOf(store.get(['data', 'byId', id])).toEqualTypeOf<Todo | undefined>()
expectTypeOf(store.get(`data.byId.${id}.text`)).toEqualTypeOf<string | undefined>()
expectTypeOf(store.get('data.counts.other')).toEqualTypeOf<number | undefined>()
expectTypeOf(store.get(['data', 'map', 7, 'text'])).toEqualTypeOf<string | undefined>()
expectTypeOf(store.get('data.map.7')).toEqualTypeOf<Todo | undefined>()
expectTypeOf(store.get(['data', 'owners', data.account])).toEqualTypeOf<string | undefined>()
expectTypeOf(store.get('data.shape.radius')).toEqualTypeOf<number | undefined>()

// @ts-expect-error -- a misspelt leaf
store.get(['date'])
// @ts-expect-error -- a misspelt last step
store.get(['data', 'fliter'])
// @ts-expect-error -- a misspelt middle step
store.get(['data', 'itmes', 0, 'text'])
// @ts-expect-error -- a misspelt last step
store.get('data.items.0.txet')
// @ts-expect-error -- a misspelt middle step
store.get('data.itmes.0')
// @ts-expect-error -- a key with a dot needs an array path
store.get('data.a.b')
// @ts-expect-error -- an empty step
store.get('data.')
// @ts-expect-error -- the root is `[]`
store.get('')
// @ts-expect-error -- one of two paths is wrong
store.get(index ? 'data.filter' : 'data.fliter')
// @ts-expect-error -- a step into a string
store.get(['data', 'filter', 'length'])
// @ts-expect-error -- a step into a number
store.get('count.value')
// @ts-expect-error -- a step into a Date
store.get('data.items.0.due.getTime')
// @ts-expect-error -- a step into a Set
store.get('data.tags.size')
// @ts-expect-error -- a Map has only its entries
store.get('data.map.size')
// @ts-expect-error -- a key of the wrong type
store.get(['data', 'map', 'seven'])
// @ts-expect-error -- not a UserId
store.get(['data', 'byId', name])
// @ts-expect-error -- a method of arrays
store.get('data.items.map')
// @ts-expect-error -- a method
store.get('data.account.close')
// @ts-expect-error -- might be any key
store.get(['data', name])
// @ts-expect-error -- might be any path
store.get(name)
// @ts-expect-error -- might be any path
store.get(name.split('.'))
// @ts-expect-error -- `get` reads one place
store.get(['data', 'items', ANY])
// @ts-expect-error -- not a root state
store.get('count', { count: 1 })

store.observe(['data', 'filter'], (next, previous, change) => {
  expectTypeOf(next).toEqualTypeOf<'all' | 'done'>()
  expectTypeOf(previous).toEqualTypeOf<'all' | 'done'>()
  expectTypeOf(change).toEqualTypeOf<Change>()
  expectTypeOf(change.origin).toEqualTypeOf<'local' | 'travel' | 'external'>()
})
store.observe(['data', 'items', ANY, 'text'], (next) => expectTypeOf(next).toEqualTypeOf<string | undefined>())
store.observe(['data', 'map', ANY], (next) => expectTypeOf(next).toEqualTypeOf<Todo | undefined>())
store.observe(['data', 'byId', ANY], (next) => expectTypeOf(next).toEqualTypeOf<Todo | undefined>())
store.observe(['data', 'codes', ANY], (next) => expectTypeOf(next).toEqualTypeOf<string | boolean | undefined>())
store.observe([ANY], (next) => expectTypeOf(next).toEqualTypeOf<Data | number | undefined>())
store.observe(
  (state) => state.data.items.map((todo) => todo.text),
  (next) => expectTypeOf(next).toEqualTypeOf<string[]>(),
  { equals: (previous, next) => previous.join() === next.join(), signal: new AbortController().signal },
)
store.observe('count', (_next, previous) => expectTypeOf(previous).toEqualTypeOf<number | undefined>(), {
  immediate: true,
  equals: (previous, next) => Math.abs(previous - next) < 1,
})
store.observe('count', (_next, previous) => expectTypeOf(previous).toEqualTypeOf<number | undefined>(), {
  immediate: index > 0,
})
store.observe(
  (state) => state.count,
  (_next, previous) => expectTypeOf(previous).toEqualTypeOf<number | undefined>(),
  { immediate: true },
)
store.observe(
  (state) => state.count,
  (_next: number) => {},
)
const selectCount = (state: Root) => state.count
store.observe(selectCount, (next) => expectTypeOf(next).toEqualTypeOf<number>())
// @ts-expect-error -- a listener of another type
store.observe(selectCount, (_next: string) => {})
// @ts-expect-error -- `equals` of another type
store.observe('count', () => {}, { equals: (a: string, b: string) => a === b })
export const stop: () => void = store.observe('count', async (_next: unknown) => {})
// @ts-expect-error -- a misspelt path
store.observe(['data', 'fliter'], () => {})
// @ts-expect-error -- a misspelt step after `ANY`
store.observe(['data', 'items', ANY, 'txet'], () => {})
// @ts-expect-error -- `ANY` where there are no keys
store.observe(['count', ANY], () => {})
// @ts-expect-error -- a listener of another type
store.observe('count', (_next: string) => {})
// @ts-expect-error -- the listener does not allow for a missing item
store.observe('data.items.0', (_next: Todo) => {})
// @ts-expect-error -- the listener does not allow for the first call
store.observe('count', (_next: number, _previous: number) => {}, { immediate: true })

expectTypeOf(store.select()).toEqualTypeOf<Selection<Root>>()
expectTypeOf(store.select((state) => state.count > 0)).toEqualTypeOf<Selection<boolean>>()
expectTypeOf(from(store.select('data.items'))).toEqualTypeOf<Observable<Todo[]>>()
// @ts-expect-error -- a misspelt path
store.select('data.itmes')
// @ts-expect-error -- a value of another type
export const mistaken: Selection<string> = store.select('count')
// @ts-expect-error -- with no target it gives the root
export const wishful: Selection<string> = store.select()

// A path can be kept, and handed on by a function of one's own.
const kept = ['data', 'items', 0] as const
expectTypeOf(store.get(kept)).toEqualTypeOf<Todo | undefined>()
expectTypeOf<ValueAt<Root, ['data', 'items', number, 'text']>>().toEqualTypeOf<string | undefined>()
export function read<const P extends string | readonly unknown[]>(path: Path<Root, P>) {
  return store.get(path)
}
expectTypeOf(read('data.filter')).toEqualTypeOf<'all' | 'done'>()
// @ts-expect-error -- a misspelt path
read('data.fliter')

// Recursive state.
export interface Tree {
  readonly label: string
  readonly children: readonly Tree[]
  readonly next?: Tree
  readonly links: ReadonlyMap<string, Tree>
}
export type Json = string | number | null | readonly Json[] | { readonly [key: string]: Json }
declare const tree: Tree
export class Outline extends ActionFactory.of({ tree, json: null as Json }) {
  @ActionCommand() graft(label: string, json: Json[]) {
    this.draft.tree.children[0]?.next?.links.get('a')?.children.push({ label, children: [], links: new Map() })
    this.draft.json = { list: [label, json.length] }
  }
}
export const outlines = new ObservableStore({ leaves: { outline: Outline }, state: { outline: { tree, json: [[]] } } })
expectTypeOf(outlines.get('outline.tree.children.0.links.a.next.label')).toEqualTypeOf<string | undefined>()
expectTypeOf(outlines.get('outline.json.a.0.b')).toEqualTypeOf<Json | undefined>()
export const frozen: DeepReadonly<Json> = { a: [[1]] }
type Ten = 'next.next.next.next.next.next.next.next.next.next'
expectTypeOf<ValueAt<Tree, Path<Tree, `${Ten}.${Ten}.${Ten}.${Ten}.${Ten}.${Ten}.label`>>>().toEqualTypeOf<
  string | undefined
>()
// @ts-expect-error -- misspelt, however deep
outlines.get(['outline', 'tree', 'next', 'children', 0, 'next', 'lable'])
