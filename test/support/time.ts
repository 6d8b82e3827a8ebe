import FakeTimers from '@sinonjs/fake-timers'

/** Fakes timers and clocks, but leaves microtasks and setImmediate real. Call `uninstall()` afterwards. */
export const fakeTime = () =>
  FakeTimers.install({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'] })

/** Resolves after that many (fake) milliseconds. */
export const after = <T = void>(delay: number, value?: T) =>
  new Promise<T>((resolve) => setTimeout(() => resolve(value as T), delay))

/** Resolves once every pending microtask has run. */
export const flush = () => new Promise((resolve) => setImmediate(resolve))

/** A promise with its settlers. */
export function deferred<T = any>() {
  let resolve!: (value?: T) => void
  let reject!: (error: unknown) => void
  const promise = new Promise<T>((...settlers) => ([resolve, reject] = settlers as any))
  return { promise, resolve, reject }
}
