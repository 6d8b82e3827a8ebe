import { expectTypeOf } from 'expect-type'
import { ObservableStore, valueLeaf } from 'leafdux'
import { createHistory, type History } from 'leafdux/history'
import { combineReducers, legacy_createStore } from 'redux'

const store = new ObservableStore({
  leaves: { text: valueLeaf('') },
  reducers: { count: (count: number = 0) => count },
})
const history = createHistory(store, { leaves: ['text', 'count'], limit: 10 })

expectTypeOf(history).toEqualTypeOf<History>()
expectTypeOf(history.canUndo).toEqualTypeOf<boolean>()
expectTypeOf(history.undo()).toEqualTypeOf<boolean>()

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
