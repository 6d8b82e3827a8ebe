import { configureStore, createSlice } from '@reduxjs/toolkit'
import { expectTypeOf } from 'expect-type'
import {
  ActionCommand,
  ActionFactory,
  type AnyStore,
  type ErrorContext,
  type Mountable,
  ObservableStore,
  type RootOf,
  type StateOf,
  valueLeaf,
} from 'leafdux'
import { applyMiddleware, compose, type Middleware, type Reducer, type Store } from 'redux'
import { thunk, withExtraArgument } from 'redux-thunk'

export class Counter extends ActionFactory.of({ count: 0, step: 1 }) {
  @ActionCommand() add() {
    this.draft.count += this.draft.step
  }
}
export class Injected extends ActionFactory<string[]> {
  constructor(first: string) {
    super([first])
  }
}
export interface Toggle {
  type: 'toggle'
  force: boolean
}
const slice = createSlice({ name: 'slice', initialState: { ready: false }, reducers: {} })
const open = (state = false, action: Toggle) => (action.type === 'toggle' ? action.force : state)

export const store = new ObservableStore({
  leaves: { counter: Counter, log: new Injected('start') },
  reducers: { slice: slice.reducer, open, seen: (state = 0, action) => (action.type === 'seen' ? state + 1 : state) },
  state: { counter: { count: 1, step: 2 }, open: true },
  onError: (error, context) => {
    expectTypeOf(error).toBeUnknown()
    expectTypeOf(context).toEqualTypeOf<ErrorContext>()
  },
  atomic: [URL],
  freeze: true,
  devtools: { name: 'app' },
})
export interface Root {
  counter: { count: number; step: number }
  log: string[]
  slice: { ready: boolean }
  open: boolean
  seen: number
}
expectTypeOf(store.getState()).toEqualTypeOf<Root>()
expectTypeOf<StateOf<typeof store>>().toEqualTypeOf<Root>()
expectTypeOf(store.actions).toEqualTypeOf<{ readonly counter: Counter; readonly log: Injected }>()
expectTypeOf(store.redux.getState()).toEqualTypeOf<Root>()
expectTypeOf(store.reducer(undefined, { type: 'init' })).toEqualTypeOf<Root>()
expectTypeOf(store.initial('log')).toEqualTypeOf<string[]>()
expectTypeOf(store.batch(() => 1)).toEqualTypeOf<number>()
expectTypeOf(new ObservableStore().getState()).toEqualTypeOf<{}>()

export const asRedux: Store<Root> = store
export const asAny: AnyStore[] = [store, new ObservableStore()]
// @ts-expect-error -- a store of another state
export const asOther: Store<{ counter: string }> = store
// @ts-expect-error -- a Redux store has no leaves
export const notOurs: AnyStore = store.redux

// Every member can be taken off the store, and exported.
export const { actions, dispatch, getState, subscribe, get, initial, observe, select, batch, status, cancel } = store
export const { settled, mount, unmount, load, reset, addMiddleware, redux, reducer, replaceReducer } = store
expectTypeOf(get('counter.count')).toEqualTypeOf<number>()

// @ts-expect-error -- needs its constructor's argument
new ObservableStore({ leaves: { log: Injected } })
// @ts-expect-error -- not a factory
new ObservableStore({ leaves: { date: Date } })
// @ts-expect-error -- a reducer among the leaves
new ObservableStore({ leaves: { open } })
// @ts-expect-error -- a factory among the reducers
new ObservableStore({ reducers: { counter: Counter } })
// @ts-expect-error -- no such option
new ObservableStore({ leafs: { counter: Counter } })
// @ts-expect-error -- a wrong preloaded state
new ObservableStore({ leaves: { counter: Counter }, state: { counter: { count: '1', step: 1 } } })
// @ts-expect-error -- plain state is taken as it is, so it must be whole
new ObservableStore({ leaves: { counter: Counter }, state: { counter: { count: 1 } } })
// @ts-expect-error -- a misspelt key
new ObservableStore({ leaves: { counter: Counter }, state: { conter: { count: 1, step: 1 } } })
// @ts-expect-error -- a plain reducer has no methods
store.actions.open

store.load({ log: [], seen: 1 })
store.reset()
store.reset('counter', 'open')
store.unmount('log')
// @ts-expect-error -- a wrong state
store.load({ log: [1] })
// @ts-expect-error -- no such key
store.reset('conter')
// @ts-expect-error -- no such key
store.unmount('conter')
// @ts-expect-error -- no such key
store.initial('conter')

export const wider = store.mount('theme', valueLeaf('dark')).mount('log', new Counter())
expectTypeOf(wider.get('theme')).toEqualTypeOf<string>()
expectTypeOf(wider.get('counter.count')).toEqualTypeOf<number>()
expectTypeOf(wider.get('open')).toEqualTypeOf<boolean>()
expectTypeOf(wider.actions.log).toEqualTypeOf<Counter>()
expectTypeOf(store.mount(String(1), Counter).getState()).toEqualTypeOf<Root>()
// @ts-expect-error -- only the returned store has the wider type
store.get('theme')
// @ts-expect-error -- not a factory
store.mount('open', open)

// JSON may stand in for a class instance.
export class Session {
  user = 'nobody'
  since = new Date()
  roles = new Set<string>()
  scores = new Map<string, number>()
  window = { width: 0, height: 0 }
  greet() {}
}
export const sessions = new ObservableStore({ leaves: { session: valueLeaf(Session) } })
sessions.load({ session: new Session() })
sessions.load({ session: { since: '2020-01-01', roles: ['admin'], scores: { chess: 1 }, window: { width: 1 } } })
// @ts-expect-error -- a wrong field
sessions.load({ session: { user: 1 } })
// @ts-expect-error -- a wrong item
sessions.load({ session: { roles: [1] } })

// Middleware sees the root state, and adds to `dispatch`.
const leaves = { counter: Counter }
const logger: Middleware<{}, RootOf<typeof leaves>> = () => (next) => next
export const withMiddleware = new ObservableStore({
  leaves,
  middleware: [
    logger,
    thunk,
    (api) => (next) => (action) => {
      expectTypeOf(api.getState()).toEqualTypeOf<{ counter: Root['counter'] }>()
      return next(action)
    },
  ],
  enhancer: compose(applyMiddleware(logger)),
})
expectTypeOf(withMiddleware.dispatch(() => 1)).toEqualTypeOf<number>()
expectTypeOf(withMiddleware.dispatch({ type: 'plain' }).type).toBeString()
export const withMiddlewareAsRedux: Store<RootOf<typeof leaves>> = withMiddleware
export const withMiddlewareAsAny: AnyStore = withMiddleware.mount('more', Counter)
export const withExtra = new ObservableStore({ leaves, middleware: [withExtraArgument(1)] })
expectTypeOf(withExtra.dispatch(() => 1)).toEqualTypeOf<number>()
export const fromList = new ObservableStore({ leaves, middleware: [logger].filter(Boolean) })
store.addMiddleware(thunk)
store.addMiddleware((api) => (next) => (action) => (api.getState().open ? next(action) : undefined))
// @ts-expect-error -- no middleware here takes a function
store.dispatch(() => 1)
// @ts-expect-error -- middleware for another state
new ObservableStore({ leaves: { log: valueLeaf('') }, middleware: [logger] })
// @ts-expect-error -- not middleware
new ObservableStore({ leaves, middleware: [open] })

const hosted = new ObservableStore({
  leaves,
  at: 'app',
  host: (app, middleware) => {
    expectTypeOf(app).toEqualTypeOf<Reducer<RootOf<typeof leaves>>>()
    return configureStore({ reducer: { app, slice: slice.reducer }, middleware: (given) => given().concat(middleware) })
  },
})
expectTypeOf(hosted.redux.getState().slice.ready).toEqualTypeOf<boolean>()
expectTypeOf(hosted.get('counter.count')).toEqualTypeOf<number>()
export const hostedAsAny: AnyStore = hosted

// Functions that make stores.
export const createStore = (state?: Partial<RootOf<typeof leaves>>) => new ObservableStore({ leaves, state })
export const createTestStore = <Leaves extends Record<string, Mountable>>(given: Leaves) =>
  new ObservableStore({ leaves: given, freeze: true })
export const mountAlone = <Factory extends Mountable>(factory: Factory) =>
  new ObservableStore({ leaves: { alone: factory } })
export function watchAlone<T>(initial: T, listener: (next: T) => void) {
  return mountAlone(valueLeaf(initial)).observe((state) => state.alone, listener)
}
expectTypeOf(createTestStore(leaves).get('counter.step')).toEqualTypeOf<number>()
expectTypeOf(mountAlone(Counter).actions.alone).toEqualTypeOf<Counter>()
export const annotated: ObservableStore<typeof leaves> = createStore()
