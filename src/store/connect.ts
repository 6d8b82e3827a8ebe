import {
  applyMiddleware,
  compose,
  legacy_createStore as createStore,
  type Middleware,
  type Reducer,
  type Store,
  type StoreEnhancer,
} from 'redux'
import { mistake } from '../errors/mistake.js'
import { readKey } from '../values/keys.js'
import type { AddedMiddleware } from './added-middleware.js'
import type { Root } from './commit.js'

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
  readonly dispatch: (action: unknown) => unknown
}

interface DevToolsGlobal {
  __REDUX_DEVTOOLS_EXTENSION_COMPOSE__?: (options: object) => typeof compose
}

/**
 * Makes the Redux store, or has the host make it.
 * @param catchUp Tells the observers of a commit that they have not heard of.
 */
export function connect(
  reducer: Reducer<Root>,
  added: AddedMiddleware,
  catchUp: () => void,
  { state, middleware, enhancer, devtools, host, at }: ReduxOptions,
): Connection {
  // Where others build the store, their subscribers can come before ours and dispatch, or ours can be called late.
  const gateway = (next: Connection['dispatch']): Connection['dispatch'] => {
    const step = added.before(next)
    if (!host && !enhancer) return step
    return (action) => {
      catchUp()
      try {
        return step(action)
      } finally {
        catchUp()
      }
    }
  }

  if (host ? middleware || enhancer || devtools : at !== undefined) throw mistake('bad-host', 'store')
  if (!host) {
    const wanted = devtools ?? process.env.NODE_ENV !== 'production'
    const withDevTools = wanted && (globalThis as DevToolsGlobal).__REDUX_DEVTOOLS_EXTENSION_COMPOSE__
    const composeEnhancers = withDevTools ? withDevTools(typeof wanted === 'object' ? wanted : {}) : compose
    const enhancers = [applyMiddleware(...(middleware ?? []), () => gateway), ...(enhancer ? [enhancer] : [])]
    const redux = createStore(
      reducer,
      state,
      composeEnhancers<StoreEnhancer>(...(enhancers as never[])) as StoreEnhancer,
    )
    return { redux, getState: redux.getState, dispatch: redux.dispatch as Connection['dispatch'] }
  }

  let installed = false
  const redux = host(
    (root = state, action) => reducer(root, action),
    () => {
      installed = true
      return gateway
    },
  )
  if (typeof redux?.subscribe !== 'function') throw mistake('bad-host', 'store')
  const direct = redux.dispatch as Connection['dispatch']
  const throughGateway = gateway(direct)
  return {
    redux,
    getState: () => (at === undefined ? redux.getState() : readKey(redux.getState(), at)) as Root,
    dispatch: (action) => (installed ? direct(action) : throughGateway(action)),
  }
}
