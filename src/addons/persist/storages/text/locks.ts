import type { Page } from '../../../../timing/page.js'
import { type Operation, Mutex } from '../../operations.js'

/** By key alone, since two objects may wrap one storage. */
const mutexes = /* @__PURE__ */ new Map<string, Mutex>()

/** Runs the operation in turn with all others for that key: in this process, and in other tabs where there are Web Locks. */
export function* locked<T>(key: string, page: Page, operation: Operation<T>): Operation<T> {
  const mutex = mutexes.get(key) ?? new Mutex()
  mutexes.set(key, mutex)
  try {
    return yield* mutex.hold(withWebLock(`leafdux:${key}`, page, operation))
  } finally {
    if (!mutex.busy) mutexes.delete(key)
  }
}

/**
 * A page that is left neither asks for the lock nor keeps it. Firefox grants a lock even to a page that it has frozen in
 * the back/forward cache, and every other tab would wait for that page. In WebKit they would wait for a transaction that
 * the storage began, so such a page does not start until it is back. One that is being closed goes on without the lock.
 */
function* withWebLock<T>(name: string, page: Page, operation: Operation<T>): Operation<T> {
  const locks = typeof navigator === 'undefined' ? undefined : (navigator as Partial<Navigator>).locks
  if (!locks) return yield* operation
  const request = new AbortController()
  let release!: () => void
  let comeBack: (() => void) | undefined
  const released = new Promise<void>((resolve) => (release = resolve))
  const stopFollowing = page.follow({
    onHide() {
      if (!page.isLeft) return
      request.abort()
      release()
    },
    onReturn: () => comeBack?.(),
  })
  try {
    if (!page.isLeft) {
      yield new Promise<void>((proceed) => {
        // A sandboxed frame is refused locks, and saving without one is better than not saving.
        locks.request(name, { signal: request.signal }, () => (proceed(), released)).catch(() => proceed())
      })
    }
    if (!page.isCached) return yield* operation
    yield new Promise<void>((resolve) => (comeBack = resolve))
  } finally {
    stopFollowing()
    release()
  }
  return yield* withWebLock(name, page, operation)
}
