import { type ComputedRef, type MaybeRefOrGetter, toValue } from 'vue'
import { mistake } from '../../errors/mistake.js'
import type { AnyStore, ThunkStatus } from '../../index.js'
import { isStore } from '../../store/port.js'
import { selectorRef } from './selector-ref.js'

/**
 * A read-only ref of `store.status`: of a thunk, of one of its keys, or of all thunks. It stops with its scope.
 * @param key May be a ref or a getter.
 */
export function useStatus(
  store: AnyStore,
  method?: (...args: never[]) => Promise<unknown>,
  key?: MaybeRefOrGetter<string | number | undefined>,
): ComputedRef<ThunkStatus> {
  if (!isStore(store)) throw mistake('bad-argument', 'useStatus: store', store)
  // So that what is no thunk is refused here, and not at the first read.
  store.status(method)
  return selectorRef(store, () => store.status(method, toValue(key)))
}
