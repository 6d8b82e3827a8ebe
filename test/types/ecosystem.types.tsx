import { combineSlices, configureStore, createListenerMiddleware, createSlice } from '@reduxjs/toolkit'
import { expectTypeOf } from 'expect-type'
import { ActionCommand, ActionFactory, creatorOf, ObservableStore, type StateOf } from 'leafdux'
import { connect, type ConnectedProps, Provider, useSelector } from 'react-redux'
import type { Store } from 'redux'
import createSagaMiddleware from 'redux-saga'
import { put, take } from 'redux-saga/effects'
import { thunk } from 'redux-thunk'
import { createSelector } from 'reselect'
import { from, type Observable } from 'rxjs'

const session = createSlice({
  name: 'session',
  initialState: { user: '' },
  reducers: { entered: (_, action: { payload: string; type: string }) => ({ user: action.payload }) },
})

class Counter extends ActionFactory.of({ count: 0 }) {
  @ActionCommand()
  add(amount: number) {
    this.draft.count += amount
  }

  @ActionCommand({ on: session.actions.entered })
  greet(action: ReturnType<typeof session.actions.entered>) {
    this.draft.count = action.payload.length
  }

  // @ts-expect-error -- the slice's payload is a string
  @ActionCommand({ on: session.actions.entered })
  mishear(action: { payload: number }) {
    this.draft.count = action.payload
  }
}

type LightAction = { type: 'on' } | { type: 'dim'; level: number }
const light = (state: number = 0, action: LightAction): number => (action.type === 'dim' ? action.level : state)

const store = new ObservableStore({
  leaves: { counter: Counter },
  reducers: { light },
  middleware: [thunk, createSagaMiddleware()],
})
type Root = StateOf<typeof store>
const add = creatorOf(store.actions.counter.add)

// Redux and react-redux
expectTypeOf<Root>().toEqualTypeOf<{ counter: { count: number }; light: number }>()
export const asRedux: Store<Root> = store
export const page = <Provider store={store}>{null}</Provider>
expectTypeOf(useSelector.withTypes<Root>()((state) => state.counter.count)).toEqualTypeOf<number>()
const connector = connect((state: Root) => state.counter, { add })
declare const props: ConnectedProps<typeof connector>
props.add(props.count)
// @ts-expect-error -- the creator keeps the method's parameters
props.add('1')

// redux-thunk, redux-saga, reselect and RxJS
expectTypeOf(store.dispatch(() => 'done')).toEqualTypeOf<string>()
// @ts-expect-error -- without the middleware, a function is no action
new ObservableStore({ leaves: { counter: Counter } }).dispatch(() => 'done')
take(add)
put(add(1))
const selectText = createSelector([(state: Root) => state.counter], ({ count }) => String(count))
store.observe(selectText, (text) => expectTypeOf(text).toEqualTypeOf<string>())
expectTypeOf(from(store.select('counter.count'))).toEqualTypeOf<Observable<number>>()
expectTypeOf(from(store)).toEqualTypeOf<Observable<Root>>()

// Redux Toolkit
createListenerMiddleware().startListening({
  actionCreator: add,
  effect: ({ payload }) => void expectTypeOf(payload).toEqualTypeOf<[amount: number]>(),
})

const hosted = new ObservableStore({
  leaves: { counter: Counter },
  at: 'app',
  host: (app, middleware) =>
    configureStore({
      reducer: { session: session.reducer, app },
      middleware: (defaults) => defaults().concat(middleware),
    }),
})
expectTypeOf(hosted.getState()).toEqualTypeOf<{ counter: { count: number } }>()
expectTypeOf(hosted.redux.getState().session.user).toEqualTypeOf<string>()
expectTypeOf(hosted.redux.getState().app.counter.count).toEqualTypeOf<number>()
expectTypeOf(hosted.redux.dispatch(() => 1)).toEqualTypeOf<number>()
// @ts-expect-error -- paths are relative to `at`
hosted.get('app.counter')

const root = combineSlices(session)
const running = configureStore({ reducer: root })
const injected = new ObservableStore({
  leaves: { counter: Counter },
  at: 'app',
  host(reducer) {
    root.inject({ reducerPath: 'app', reducer })
    return running
  },
})
expectTypeOf(injected.redux).toEqualTypeOf(running)
