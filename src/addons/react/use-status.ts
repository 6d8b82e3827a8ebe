import { mistake } from '../../errors/mistake.js'
import type { AnyStore, ThunkStatus } from '../../index.js'
import { isStore } from '../../store/port.js'
import { IDLE } from '../../tasks/status.js'
import { useExternalStore } from './use-external-store.js'

/** Follows `store.status`: of a thunk, of one of its keys, or of all thunks. It needs no Provider. */
export function useStatus(
  store: AnyStore,
  method?: (...args: never[]) => Promise<unknown>,
  key?: string | number,
): ThunkStatus {
  if (!isStore(store)) throw mistake('bad-argument', 'useStatus: store', store)
  const readPresent = (): ThunkStatus => store.status(method, key)
  // A status does not travel with the state, so idle is the only one on which server and browser can agree. The
  // store's own object is used where it is idle, which spares a second render after hydration.
  const readIdle = (): ThunkStatus => {
    const status = readPresent()
    return status.pending || status.error !== undefined ? IDLE : status
  }
  return useExternalStore(store.subscribe, readPresent, readIdle)
}
