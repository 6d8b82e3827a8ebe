import type { Cancellation } from '../../timing/cancellation.js'

/**
 * Waits until no other tab is sending from that storage, and keeps the others waiting until the turn is aborted. Gives
 * whether there is a lock. Without one every tab sends, and only the idempotency keys keep the server from repeating itself.
 */
export function takeTurn(name: string, turn: Cancellation): Promise<boolean> {
  const locks = typeof navigator === 'undefined' ? undefined : (navigator as Partial<Navigator>).locks
  if (!locks) return Promise.resolve(false)
  return new Promise((proceed) => {
    const hold = (): Promise<unknown> => (proceed(true), new Promise((release) => turn.onAbort(release)))
    // A sandboxed frame is refused locks, and sending without one is better than not sending.
    locks.request(`leafdux-outbox:${name}`, { signal: turn.signal }, hold).catch(() => proceed(false))
  })
}
