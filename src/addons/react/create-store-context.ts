import { createContext, type ReactElement, useContext } from 'react'
import { checkOptions, isFunction } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import { type AnyStore, type Path, type ThunkStatus, type ValueAt } from '../../index.js'
import type { Known, RootIn } from '../../store/port.js'
import { createProvider, type ProviderProps } from './provider.js'
import type { Equals } from './reader.js'
import type { Scope } from './scope.js'
import type { Target } from './subscription.js'
import { useStatus } from './use-status.js'
import { useValueIn } from './use-value.js'

/** The options of `createStoreContext`. */
export interface StoreContextOptions<Store> {
  /**
   * Runs when a Provider mounts in the browser: after hydration, and before its children's effects. The function that
   * it returns runs when the Provider unmounts, or changes its store.
   */
  setup?: (store: Store) => (() => unknown) | void
}

/** A Provider, and the hooks that read its store. */
export interface StoreContext<Store extends AnyStore, State = undefined> {
  /** Makes one store for its lifetime from its `state` prop, or uses its `store` prop. */
  readonly Provider: (props: ProviderProps<Store, State>) => ReactElement
  /** The store. Changes to its state do not render the component. */
  readonly useStore: () => Store
  /** The store's factories, by key. Changes to the state do not render the component. */
  readonly useActions: () => Store['actions']
  /** The value at a path, or a selector's result. Renders the component when that changes. */
  readonly useValue: <const P extends string | readonly unknown[] = never, T = ValueAt<RootIn<Store>, P>>(
    target: Path<RootIn<Store>, P> | ((state: RootIn<Store>) => T),
    equals?: (previous: Known<T>, next: Known<T>) => boolean,
  ) => Known<T>
  /** Follows `store.status`: of a thunk, of one of its keys, or of all thunks. */
  readonly useStatus: (method?: (...args: never[]) => Promise<unknown>, key?: string | number) => ThunkStatus
}

/**
 * Makes a Provider, and hooks that are typed from its store.
 * @param create Makes a store from the Provider's `state` prop. It runs in a render, so side effects go in `setup`.
 */
export function createStoreContext<Store extends AnyStore, State = undefined>(
  create: (state: State) => Store,
  options?: StoreContextOptions<NoInfer<Store>>,
): StoreContext<Store, State>
export function createStoreContext(
  create: (state: unknown) => AnyStore,
  options: StoreContextOptions<AnyStore> = {},
): Record<keyof StoreContext<AnyStore>, unknown> {
  if (!isFunction(create)) throw mistake('bad-argument', 'createStoreContext', create)
  checkOptions('createStoreContext', options, { setup: isFunction })
  const context = createContext<Scope | undefined>(undefined)
  context.displayName = 'leafdux'

  function useScope(hook: string): Scope {
    const scope = useContext(context)
    if (scope) return scope
    throw mistake('no-provider', hook)
  }

  return {
    Provider: createProvider(context, create, options.setup),
    useStore: () => useScope('useStore').store,
    useActions: () => useScope('useActions').store.actions,
    useValue: (target: Target, equals?: Equals) => useValueIn(useScope('useValue'), target, equals),
    useStatus: (...thunk: Parameters<AnyStore['status']>) => useStatus(useScope('useStatus').store, ...thunk),
  }
}
