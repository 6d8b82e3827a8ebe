import { expectTypeOf } from 'expect-type'
import { ActionFactory, ActionThunk, ObservableStore, Promised, type StateOf, type ThunkStatus } from 'leafdux'

export const Latest = ActionThunk({ concurrency: 'latest' })

export class Users extends ActionFactory.of({ names: [] as string[] }) {
  @Latest async search(query: string) {
    const { signal, wait } = this.task
    expectTypeOf(signal).toEqualTypeOf<AbortSignal>()
    return wait(Promise.resolve([query]))
  }
  @ActionThunk({ concurrency: 'share', key: (id: number) => id }) async fetch(id: number, _fresh = false) {
    return { id }
  }
  @ActionThunk({ key: (...ids: number[]) => ids.join(), debounce: 10 }) async fetchAll(..._ids: number[]) {}
  @ActionThunk({ key: () => 'all', timeout: 10, retries: 2, retryDelay: (attempt) => attempt * 10 })
  async echo<T>(value: T) {
    return value
  }
  @ActionThunk() greet() {
    return Promised((dispatch, getState) => {
      dispatch({ type: 'greeted' })
      expectTypeOf(getState()).toBeUnknown()
      return Promise.resolve('hello')
    })
  }
  // A method may name the type of the store that it is mounted in.
  @ActionThunk() count() {
    return Promised((_dispatch, getState: () => Root) => getState().users.names.length)
  }
  sync() {}
}

export class Mistakes extends ActionFactory.of({}) {
  // @ts-expect-error -- returns no promise
  @ActionThunk() sync() {}
  // @ts-expect-error -- no parentheses
  @ActionThunk async bare() {}
  // @ts-expect-error -- no such concurrency
  @ActionThunk({ concurrency: 'last' }) async concurrency() {}
  // @ts-expect-error -- no such option
  @ActionThunk({ retry: 1 }) async option() {}
  // @ts-expect-error -- the key takes another type than the method
  @ActionThunk({ key: (id: string) => id }) async wrongKey(_id: number) {}
  // @ts-expect-error -- the key takes more arguments than the method
  @ActionThunk({ key: (id: number, page: number) => id + page }) async longKey(_id: number) {}
  // @ts-expect-error -- the key does not allow for a missing argument
  @ActionThunk({ key: (id: number) => id }) async optional(_id?: number) {}
  // @ts-expect-error -- a key is a string or a number
  @ActionThunk({ key: (id: number) => ({ id }) }) async objectKey(_id: number) {}
}

export const store = new ObservableStore({ leaves: { users: Users } })
type Root = StateOf<typeof store>
const { users } = store.actions

expectTypeOf(users.search('a')).toEqualTypeOf<Promise<string[]>>()
expectTypeOf(users.fetch(1)).toEqualTypeOf<Promise<{ id: number }>>()
expectTypeOf(users.echo(new Date())).toEqualTypeOf<Promise<Date>>()
expectTypeOf(users.greet()).toEqualTypeOf<Promise<string>>()
expectTypeOf(users.count()).toEqualTypeOf<Promise<number>>()

expectTypeOf(store.status()).toEqualTypeOf<ThunkStatus>()
expectTypeOf(store.status(users.fetch, 1).error).toBeUnknown()
expectTypeOf(store.settled()).toEqualTypeOf<Promise<void>>()
store.cancel(users.fetchAll, '1,2')
// @ts-expect-error -- not a thunk
store.status(users.sync)
// @ts-expect-error -- the method, not its name
store.cancel('users.fetch')
