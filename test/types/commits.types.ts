import { expectTypeOf } from 'expect-type'
import { ActionFactory, type Commit, creatorOf, current, ObservableStore, optimistic, valueLeaf } from 'leafdux'
import { createHistory } from 'leafdux/history'

class Likes extends ActionFactory.of(() => ({ ids: [] as string[] })) {
  like() {
    return optimistic(
      this,
      () => {},
      async () => 201,
    )
  }
}

const store = new ObservableStore({ leaves: { likes: Likes, n: valueLeaf(() => 0) } })

expectTypeOf(store.getState()).toEqualTypeOf<{ likes: { ids: string[] }; n: number }>()
expectTypeOf(store.actions.likes.like()).toEqualTypeOf<Promise<number>>()
expectTypeOf(
  optimistic(
    store,
    () => {},
    () => 'at once',
  ),
).toEqualTypeOf<Promise<string>>()
expectTypeOf(current({ n: 1 })).toEqualTypeOf<{ n: number }>()
// @ts-expect-error -- neither a factory nor a store
void optimistic({}, store.reset, store.settled)

store.onCommit((commit) => {
  expectTypeOf(commit).toEqualTypeOf<Commit<ReturnType<typeof store.getState>>>()
  expectTypeOf(commit.origin).toEqualTypeOf<'local' | 'travel' | 'external'>()
})
store.load({ n: 1 }, { external: true })

createHistory(store, { leaves: ['n'], ignore: [creatorOf(store.actions.n.set), 'other'], group: ({ type }) => type })
createHistory(store, { leaves: ['n'], ignore: ({ type }) => type.startsWith('server/') }).hold()()
