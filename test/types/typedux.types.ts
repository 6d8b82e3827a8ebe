import { expectTypeOf } from 'expect-type'
import type { AnyStore } from 'leafdux'
import {
  ActionFactory,
  type ActionMessage,
  ActionPromise,
  ActionReducer,
  ActionThunk,
  DefaultLeafReducer,
  type ILeafReducer,
  ObservableStore,
  patchState,
  Promised,
  setStoreProvider,
  type State,
  type TRootState,
} from 'leafdux/typedux'
import { compose, type Store } from 'redux'

class InboxState implements State<string> {
  static Key = 'inbox'
  static fromJS = (saved: object) => Object.assign(new InboxState(), saved)
  type = 'inbox'
  unread = 0
}

class RootState implements TRootState {
  type = 'root'
  inbox = new InboxState()
}

interface InboxMessage extends ActionMessage<InboxState> {
  note?: string
}

class Inbox extends ActionFactory<InboxState, InboxMessage> {
  constructor() {
    super(InboxState)
  }

  override leaf() {
    return InboxState.Key
  }

  @ActionReducer()
  receive(count: number) {
    return (state: InboxState) => patchState(state, { unread: state.unread + count })
  }

  // @ts-expect-error -- a reducer of another state
  @ActionReducer()
  wrong() {
    return (state: string) => state
  }

  @ActionThunk({ concurrency: 'latest', key: (folder: string) => folder })
  refresh(folder: string) {
    return Promised(async (dispatch, getState) => {
      this.withDispatcher(dispatch, getState).receive(1)
      return `${folder}: ${getState().inbox.unread}`
    })
  }

  @ActionPromise()
  bare() {
    return (_dispatch: unknown, getState: () => RootState) => getState().inbox.unread
  }

  @ActionThunk()
  protected ping() {}
}

class InboxReducer extends DefaultLeafReducer<string, InboxState, typeof InboxState, InboxMessage> {
  constructor() {
    super('inbox', InboxState)
  }

  handle(state: InboxState, { args, note }: InboxMessage) {
    return note ? patchState(state, { unread: args?.[0] }) : state
  }
}

const byHand: ILeafReducer<InboxState, InboxMessage> = { leaf: () => 'other', defaultState: () => new InboxState() }

const store = ObservableStore.createObservableStore(
  [
    new InboxReducer(),
    byHand,
    DefaultLeafReducer.makeLeafReducer('made', InboxState),
    ...ObservableStore.makeSimpleReducers('key', new InboxState()),
    { type: 'plain', count: 0 },
    (root: RootState) => root,
    Inbox,
  ],
  compose(),
  RootState,
  { inbox: { unread: 1 } },
)

expectTypeOf(store).toEqualTypeOf<ObservableStore<RootState>>()
expectTypeOf(store.getState()).toEqualTypeOf<RootState>()
expectTypeOf(store.getReduxStore()).toEqualTypeOf<Store<RootState>>()
expectTypeOf(new Inbox().refresh('all')).toEqualTypeOf<Promise<string>>()
expectTypeOf(new DefaultLeafReducer('inbox', InboxState).defaultState()).toEqualTypeOf<InboxState>()
export const forAddOns: AnyStore = store
export const untyped: ObservableStore<any> = ObservableStore.createObservableStore([], null, null, null)

store.observe(['any', 'path'], (next, previous) => next.length + previous.length)
store.replaceReducers(new InboxReducer(), (root) => root)
store.rootReducer.onError = (error, reducer) => `${reducer?.leaf()}: ${error.message}`
setStoreProvider(store)
setStoreProvider(store.getReduxStore())
setStoreProvider(store.dispatch, store.getState)

// @ts-expect-error -- state is the fourth argument
ObservableStore.createObservableStore([], null, { inbox: {} })
// @ts-expect-error -- a state needs its key in `type`
ObservableStore.createObservableStore([{ count: 0 }])
// @ts-expect-error -- no such field
patchState(new InboxState(), { unraed: 1 })
// @ts-expect-error -- TypeDux's options are gone
ActionThunk({ mapped: ['count'] })
