import { useCallback, useSyncExternalStore } from 'react'

/**
 * React's `useSyncExternalStore`, which here also looks for a change whenever it subscribes. React 19.2 does not do that
 * for a memoised component that an `<Activity>` shows again, and so would keep the value from before it was hidden.
 */
export function useExternalStore<T>(
  subscribe: (onChange: () => void) => () => void,
  read: () => T,
  readOnServer: () => T,
): T {
  const subscribeAndCheck = useCallback(
    (onChange: () => void) => {
      const unsubscribe = subscribe(onChange)
      onChange()
      return unsubscribe
    },
    [subscribe],
  )
  return useSyncExternalStore(subscribeAndCheck, read, readOnServer)
}
