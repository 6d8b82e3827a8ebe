import type { Page } from './page.js'
import { type Steps, Turns } from './steps.js'

/** By key alone, since two objects may wrap one storage. */
const turnsByKey = /* @__PURE__ */ new Map<string, Turns>()

/** Runs the steps in turn with all others for that key: in this process, and in other tabs where there are Web Locks. */
export function* locked<T>(key: string, page: Page, steps: Steps<T>): Steps<T> {
  const turns = turnsByKey.get(key) ?? new Turns()
  turnsByKey.set(key, turns)
  try {
    return yield* turns.inTurn(withWebLock(`leafdux:${key}`, page, steps))
  } finally {
    if (!turns.busy) turnsByKey.delete(key)
  }
}

/**
 * A page that is left neither asks for the lock nor keeps it, and goes on without. Firefox grants a lock even to a page
 * that it has frozen in the back/forward cache, and every other tab would wait for that page.
 */
function* withWebLock<T>(name: string, page: Page, steps: Steps<T>): Steps<T> {
  const locks = typeof navigator === 'undefined' ? undefined : (navigator as Partial<Navigator>).locks
  if (!locks || page.isLeft) return yield* steps
  const request = new AbortController()
  let release!: () => void
  const released = new Promise<void>((resolve) => (release = resolve))
  const stopFollowing = page.follow({
    onHide() {
      if (!page.isLeft) return
      request.abort()
      release()
    },
  })
  try {
    yield new Promise<void>((proceed) => {
      // A sandboxed frame is refused locks, and saving without one is better than not saving.
      locks.request(name, { signal: request.signal }, () => (proceed(), released)).catch(() => proceed())
    })
    return yield* steps
  } finally {
    stopFollowing()
    release()
  }
}
