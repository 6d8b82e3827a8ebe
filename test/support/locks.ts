/** Gives each test Web Locks, which Node 20 lacks. The browser tests use the real ones. */
export function withLocks() {
  const original = Object.getOwnPropertyDescriptor(globalThis, 'navigator')
  beforeEach(() => {
    const queues = new Map<string, Promise<unknown>>()
    const request = (name: string, { signal }, hold: () => unknown) => {
      const turn = (queues.get(name) ?? Promise.resolve()).then(() => (signal.throwIfAborted(), hold()))
      queues.set(
        name,
        turn.catch(() => {}),
      )
      return turn
    }
    Object.defineProperty(globalThis, 'navigator', { value: { locks: { request } }, configurable: true })
  })
  afterEach(() => {
    if (original) Object.defineProperty(globalThis, 'navigator', original)
    else Reflect.deleteProperty(globalThis, 'navigator')
  })
}
