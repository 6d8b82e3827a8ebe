import {
  applyMiddleware,
  compose,
  legacy_createStore as createStore,
  type Middleware,
  type Reducer,
  type Store,
  type StoreEnhancer,
  type UnknownAction,
} from 'redux'
import { mistake } from '../errors/mistake.js'
import { readKey } from '../values/keys.js'
import type { Step } from './added-middleware.js'
import type { Root } from './commit.js'
import { isStoreAction } from './store-actions.js'

/** How a store is tied to Redux. */
export interface ReduxOptions {
  state?: Root
  middleware?: readonly Middleware[]
  enhancer?: StoreEnhancer
  devtools?: boolean | object
  host?: (reducer: Reducer<Root>, middleware: Middleware) => Store
  at?: string
}

/** The Redux store underneath, and the way to our part of it. */
export interface Connection {
  readonly redux: Store
  readonly getState: () => Root
  readonly dispatch: Step
}

/** Our own middleware, which every action of ours passes exactly once. */
export type Gateway = (next: Step) => Step

interface DevToolsGlobal {
  __REDUX_DEVTOOLS_EXTENSION_COMPOSE__?: (options: object) => typeof compose
}

/** Makes a Redux store of our own. */
export function connectAlone(reducer: Reducer<Root>, gateway: Gateway, options: ReduxOptions): Connection {
  const { state, middleware = [], enhancer, devtools = process.env.NODE_ENV !== 'production' } = options
  if (options.at !== undefined) throw mistake('bad-host', 'store')
  const withDevTools = devtools && (globalThis as DevToolsGlobal).__REDUX_DEVTOOLS_EXTENSION_COMPOSE__
  const composeEnhancers = withDevTools ? withDevTools(devtools === true ? {} : devtools) : compose
  const enhancers = [applyMiddleware(...middleware, () => gateway), ...(enhancer ? [enhancer] : [])]
  const redux = createStore(reducer, state, composeEnhancers(...enhancers) as StoreEnhancer)
  return { redux, getState: redux.getState, dispatch: redux.dispatch as Step }
}

/** Has the host install our reducer, and our middleware if it can. */
export function connectToHost(reducer: Reducer<Root>, gateway: Gateway, options: ReduxOptions): Connection {
  const { state, host, at } = options
  if (options.middleware || options.enhancer || options.devtools) throw mistake('bad-host', 'store')

  // Stores that share a host mark their own loads, resets and mounts, so that one does not wipe another.
  const isForAnother = (action: unknown): boolean => isStoreAction(action) && (action.meta?.at ?? at) !== at
  const hostedReducer = (root: Root | undefined, action: UnknownAction): Root =>
    root && isForAnother(action)
      ? root
      : // Redux and DevTools start from "@@" actions. A host that clears its state for any other is signing out.
        reducer(root ?? (action.type.startsWith('@@') ? state : undefined), action)
  const hostedGateway: Gateway = (next) => {
    const step = gateway(next)
    return (action) => (isForAnother(action) ? next(action) : step(action))
  }

  let installed = false
  const redux = host!(hostedReducer, () => {
    installed = true
    return hostedGateway
  })
  if (typeof redux?.subscribe !== 'function') throw mistake('bad-host', 'store')
  const direct = redux.dispatch as Step
  const throughGateway = hostedGateway(direct)
  return {
    redux,
    getState: () => (at === undefined ? redux.getState() : readKey(redux.getState(), at)) as Root,
    dispatch(action) {
      const marked = at !== undefined && isStoreAction(action) ? { meta: { at }, ...action } : action
      return installed ? direct(marked) : throughGateway(marked)
    },
  }
}
