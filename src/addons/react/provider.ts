import { type Context, createElement, type ReactElement, type ReactNode, useCallback, useRef } from 'react'
import { isFunction } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import { type AnyStore, ObservableStore } from '../../index.js'
import { noteMade, noteMounted } from './discarded-stores.js'
import { type Lifetime, type Start, useBeginning, useEnding, useLifetime } from './lifetime.js'
import { Scope } from './scope.js'

/** The props of a `Provider`: the state to make a store from, or a store that is already made. */
export type ProviderProps<Store, State> = { children?: ReactNode } & (
  | { store: Store; state?: undefined }
  | ({ store?: undefined } & (undefined extends State ? { state?: State } : { state: State }))
)

type Props = { children?: ReactNode; store?: unknown; state?: unknown }

export function createProvider(
  context: Context<Scope | undefined>,
  create: (state: unknown) => unknown,
  setup: ((store: AnyStore) => unknown) | undefined,
): (props: Props) => ReactElement {
  function make(state: unknown): AnyStore {
    const store = requireStore(create(state))
    if (process.env.NODE_ENV !== 'production') noteMade(context, store)
    return store
  }

  function start(store: AnyStore): ReturnType<Start> {
    if (process.env.NODE_ENV !== 'production') noteMounted(context)
    return requireCleanup(setup?.(store))
  }

  return function Provider({ children, store: given, state }) {
    if (given !== undefined && state !== undefined) throw mistake('state-and-store', 'Provider')
    // Refs rather than memos, which React is free to forget.
    const own = useRef<AnyStore>(undefined)
    const store = given === undefined ? (own.current ??= make(state)) : requireStore(given)
    const scopes = useRef<WeakMap<AnyStore, Scope>>(undefined)
    scopes.current ??= new WeakMap()
    if (!scopes.current.has(store)) scopes.current.set(store, new Scope(store, store.getState()))

    const effect = { lifetime: useLifetime(), start: useCallback(() => start(store), [store]) }
    // Siblings' effects run in order, so the children's all fall between the setup and its cleanup.
    return createElement(
      context.Provider,
      { value: scopes.current.get(store) },
      createElement(Setup, effect),
      children,
      createElement(Cleanup, effect),
    )
  }
}

function Setup({ lifetime, start }: { lifetime: Lifetime; start: Start }): null {
  useBeginning(lifetime, start)
  return null
}

function Cleanup({ lifetime, start }: { lifetime: Lifetime; start: Start }): null {
  useEnding(lifetime, start)
  return null
}

function requireStore(store: unknown): AnyStore {
  if (store instanceof ObservableStore) return store
  throw mistake('not-a-store', 'Provider', store)
}

function requireCleanup(result: unknown): ReturnType<Start> {
  if (result === undefined || isFunction(result)) return result
  throw mistake('bad-setup', 'createStoreContext: setup', result)
}
