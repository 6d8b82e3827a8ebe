import { expectTypeOf } from 'expect-type'
import * as Immutable from 'immutable'
import { ActionCommand, Computed, ObservableStore, shallowEqual } from 'leafdux'
import { entityLeaf } from 'leafdux/entities'
import { query } from 'leafdux/query'

type Issue = { readonly id: string; title: string; readonly labels: readonly string[] }
type Seat = { id: number; taken: boolean }
type Book = { isbn: string; title: string }

export class Issues extends entityLeaf<Issue>() {
  @ActionCommand() label(id: string, label: string) {
    this.row(id)?.labels.push(label)
    // @ts-expect-error The row may be missing.
    this.row(id).title = ''
  }
  @Computed() titleOf(id: string) {
    return this.get(id)?.title
  }
  @Computed({ equals: shallowEqual }) titled(text: string) {
    return this.all.filter((issue) => issue.title.includes(text))
  }
  // @ts-expect-error The result does not fit `equals`.
  @Computed({ equals: (a: number, b: number) => a === b }) wrong(id: string) {
    return id
  }
}

const store = new ObservableStore({
  leaves: {
    issues: Issues,
    seats: entityLeaf<Seat>({ initial: new Map() }),
    frozen: entityLeaf<Issue>({ initial: Immutable.Map<string, Issue>() }),
    ordered: entityLeaf<Issue>({ initial: Immutable.OrderedMap<string, Issue>() }),
    first: entityLeaf<Seat>({ initial: { 1: { id: 1, taken: false } } }),
    books: entityLeaf<Book>({ id: (book) => book.isbn }),
    shelf: entityLeaf<Book>({ id: (book) => book.isbn, initial: Immutable.Map<string, Book>() }),
  },
})
const { issues, seats, frozen, books } = store.actions

expectTypeOf(issues.get('a')).toEqualTypeOf<Issue | undefined>()
expectTypeOf(frozen.all).toEqualTypeOf<readonly Issue[]>()
expectTypeOf(issues.titleOf('a')).toEqualTypeOf<string | undefined>()
expectTypeOf(seats.remove).parameter(0).toEqualTypeOf<number | readonly number[]>()
expectTypeOf(books.get).parameter(0).toEqualTypeOf<string | number>()
expectTypeOf(seats.state).toEqualTypeOf<Readonly<ReadonlyMap<number, Seat>>>()

expectTypeOf(store.get(['issues', 'a'])).toEqualTypeOf<Issue | undefined>()
expectTypeOf(store.get(['seats', 1, 'taken'])).toEqualTypeOf<boolean | undefined>()
expectTypeOf(store.get(['first', 1, 'taken'])).toEqualTypeOf<boolean | undefined>()
expectTypeOf(store.get(['frozen', 'a', 'title'])).toEqualTypeOf<string | undefined>()
expectTypeOf(store.get(['ordered', 'a'])).toEqualTypeOf<Issue | undefined>()
expectTypeOf(store.get(['shelf', 'a', 'title'])).toEqualTypeOf<string | undefined>()

const byLabel = query<Issue>()
  .groupByEach((issue) => issue.labels)
  .keys()
expectTypeOf(byLabel(issues.state)).toEqualTypeOf<ReadonlyMap<string, readonly string[]>>()
expectTypeOf(byLabel(frozen.state)).toEqualTypeOf<ReadonlyMap<string, readonly string[]>>()
// @ts-expect-error One value is no list of groups.
query<Issue>().groupByEach((issue) => issue.title)

// @ts-expect-error The ids are numbers.
seats.get('1')
// @ts-expect-error A new row must be whole.
issues.add({ id: 'a' })
// @ts-expect-error There is no such field.
issues.update('a', { name: '' })
// @ts-expect-error There is no such field.
store.get(['frozen', 'a', 'name'])
// @ts-expect-error Only commands may draft a row.
issues.row('a')
// @ts-expect-error A row with no `id` field needs the option.
entityLeaf<Book>()
// @ts-expect-error An array is no container.
entityLeaf<Issue>({ initial: [] })
