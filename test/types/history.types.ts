import { expectTypeOf } from 'expect-type'
import { ObservableStore, valueLeaf } from 'leafdux'
import { createHistory, type History, type HistoryOptions } from 'leafdux/history'
import { combineReducers, legacy_createStore, type UnknownAction } from 'redux'

const store = new ObservableStore({
  leaves: { text: valueLeaf('') },
  reducers: { count: (count: number = 0) => count },
})
const history = createHistory(store, { leaves: ['text', 'count'], limit: 10 })

expectTypeOf(history).toEqualTypeOf<History>()
expectTypeOf(history.canUndo).toEqualTypeOf<boolean>()
expectTypeOf(history.undo()).toEqualTypeOf<boolean>()

expectTypeOf(history.undoActions).toEqualTypeOf<readonly UnknownAction[]>()

createHistory(store, {
  leaves: ['text'],
  apply({ previous, next }) {
    expectTypeOf([previous.text, next.text]).toEqualTypeOf<string[]>()
    // @ts-expect-error -- not listed
    expectTypeOf(next.count)
  },
})
const options: HistoryOptions<'text'> = { leaves: ['text'] }
createHistory<typeof store>(store, options)

createHistory(store.mount('size', valueLeaf(1)), { leaves: ['size'] })
createHistory(ObservableStore.createObservableStore([]), { leaves: ['anything'] })

const hosted = new ObservableStore({
  leaves: { text: valueLeaf('') },
  at: 'app',
  host: (app) => legacy_createStore(combineReducers({ app })),
})
createHistory(hosted, { leaves: ['text'] })

// @ts-expect-error -- a key of the host
createHistory(hosted, { leaves: ['app'] })
// @ts-expect-error -- misspelt
createHistory(store, { leaves: ['txet'] })
// @ts-expect-error -- no leaves
createHistory(store, {})
// @ts-expect-error -- a plain Redux store
createHistory(store.redux, { leaves: ['text'] })
// @ts-expect-error -- read-only
history.canUndo = true
