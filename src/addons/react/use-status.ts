import type { AnyStore, ThunkStatus } from '../../index.js'
import { useExternalStore } from './use-external-store.js'

const IDLE: ThunkStatus = { pending: false, count: 0, error: undefined }

export function useStatusIn(store: AnyStore, ...thunk: Parameters<AnyStore['status']>): ThunkStatus {
  const readPresent = (): ThunkStatus => store.status(...thunk)
  // A status does not travel with the state, so idle is the only one on which server and browser can agree. The
  // store's own object is used where it is idle, which spares a second render after hydration.
  const readIdle = (): ThunkStatus => {
    const status = readPresent()
    return status.pending || status.error !== undefined ? IDLE : status
  }
  return useExternalStore(store.subscribe, readPresent, readIdle)
}
