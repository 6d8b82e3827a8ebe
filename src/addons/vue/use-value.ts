import type { ComputedRef, Ref } from 'vue'
import { isFunction } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import type { AnyStore, Path, ValueAt } from '../../index.js'
import { isStore, type Known, type RootIn } from '../../store/port.js'
import { pathRef } from './path-ref.js'
import { selectorRef } from './selector-ref.js'

/**
 * A read-only ref of the value at a path, or of a selector's result. It follows the store until its scope ends.
 * @param target A path, or a selector, which may read refs.
 * @param equals While this holds between the ref's value and a new one, the ref keeps its value.
 */
export function useValue<
  Store extends AnyStore,
  const P extends string | readonly unknown[] = never,
  T = ValueAt<RootIn<Store>, P>,
>(
  store: Store,
  target: Path<RootIn<Store>, P> | ((state: RootIn<Store>) => T),
  equals?: (previous: Known<T>, next: Known<T>) => boolean,
): ComputedRef<Known<T>>
/** A read-only ref of the value at the path that another ref holds. It follows both until its scope ends. */
export function useValue<Store extends AnyStore, const P extends string | readonly unknown[]>(
  store: Store,
  path: { readonly value: P } & NoInfer<Readonly<Ref<Path<RootIn<Store>, P>>>>,
  equals?: (previous: Known<ValueAt<RootIn<Store>, P>>, next: Known<ValueAt<RootIn<Store>, P>>) => boolean,
): ComputedRef<ValueAt<RootIn<Store>, P>>
export function useValue(store: AnyStore, target: unknown, equals?: unknown): ComputedRef<unknown> {
  if (!isStore(store)) throw mistake('bad-argument', 'useValue: store', store)
  if (equals !== undefined && !isFunction(equals)) throw mistake('bad-argument', 'useValue: equals', equals)
  const same = equals as ((previous: unknown, next: unknown) => boolean) | undefined
  return isFunction(target) ? selectorRef(store, target, same) : pathRef(store, target, same)
}
