import { useRef } from 'react'
import { mistake } from '../../errors/mistake.js'
import type { AnyStore, Path, ValueAt } from '../../index.js'
import { isStore, type Known, type RootIn } from '../../store/port.js'
import { Reader, type Equals } from './reader.js'
import { Scope } from './scope.js'
import type { Target } from './subscription.js'
import { useExternalStore } from './use-external-store.js'

/** For each store that is passed to a hook. With no Provider, there is nowhere else to keep it. */
const scopes = /* @__PURE__ */ new WeakMap<AnyStore, Scope>()

/**
 * The value at a path of a store, or a selector's result. Renders the component when that changes, and needs no Provider.
 * @param equals While this holds between the last value and a new one, the last one is kept.
 */
export function useValue<
  Store extends AnyStore,
  const P extends string | readonly unknown[] = never,
  T = ValueAt<RootIn<Store>, P>,
>(
  store: Store,
  target: Path<RootIn<Store>, P> | ((state: RootIn<Store>) => T),
  equals?: (previous: Known<T>, next: Known<T>) => boolean,
): Known<T>
export function useValue(store: AnyStore, target: unknown, equals?: unknown): unknown {
  if (!isStore(store)) throw mistake('bad-argument', 'useValue: store', store)
  if (!scopes.has(store)) scopes.set(store, new Scope(store))
  return useValueIn(scopes.get(store)!, target as Target, equals as Equals | undefined)
}

export function useValueIn(scope: Scope, target: Target, equals: Equals | undefined): unknown {
  // Only a cache, and so safe to write in a render that React discards: the tree on screen goes on with the functions
  // of the reader that it rendered with.
  const cache = useRef<Reader>(undefined)
  if (!cache.current?.serves(scope, target, equals)) cache.current = new Reader(scope, target, equals, cache.current)
  const { subscription, readPresent, readFirst } = cache.current
  return useExternalStore(subscription.subscribe, readPresent, readFirst)
}
