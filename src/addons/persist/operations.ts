// Persistence has one code path for every storage. It is written as generators that yield whatever may be a promise,
// so it stays synchronous until something really is one. An async function would lose start-up and page close.

/** Work that may have to wait. */
export type Operation<T = void> = Generator<PromiseLike<unknown>, T, unknown>

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function'

/** `await`, for operations: `yield* wait(value)` pauses only for a promise. */
export function* wait<T>(value: T | PromiseLike<T>): Operation<T> {
  return (isThenable(value) ? yield value : value) as T
}

/**
 * Starts an operation now. Whoever does not look at the promise is not told of a failure, which it reports itself.
 * @param onResult Called as it ends, which a promise could only tell later.
 */
export function start<T>(operation: Operation<T>, onResult?: (result: T) => void): Promise<void> {
  const finished = (async () => {
    let step = operation.next()
    while (!step.done) {
      let outcome: unknown
      try {
        outcome = await step.value
      } catch (error) {
        step = operation.throw(error)
        continue
      }
      step = operation.next(outcome)
    }
    onResult?.(step.value)
  })()
  finished.catch(() => {})
  return finished
}

/** Runs operations one after another, and at once when nothing else is running. */
export class Mutex {
  readonly #queue: (() => void)[] = []
  /** It is `waiting` while the operation that holds it waits for a promise. */
  #state: 'free' | 'running' | 'waiting' = 'free'

  get busy(): boolean {
    return this.#state !== 'free'
  }

  *hold<T>(operation: Operation<T>): Operation<T> {
    if (this.busy) yield new Promise<void>((resolve) => this.#queue.push(resolve))
    try {
      for (let resume = (): ReturnType<typeof operation.next> => operation.next(); ;) {
        this.#state = 'running'
        const step = resume()
        if (step.done) return step.value
        this.#state = 'waiting'
        try {
          const result = yield step.value
          resume = () => operation.next(result)
        } catch (error) {
          resume = () => operation.throw(error)
        }
      }
    } finally {
      const next = this.#queue.shift()
      this.#state = next ? 'waiting' : 'free'
      next?.()
    }
  }

  /**
   * To be called from an event, when no other script can be running. An operation that still seems to be was stopped by
   * the browser, which runs no `finally`, and so the mutex is released here.
   */
  recover(): void {
    if (this.#state === 'running') this.#state = 'free'
  }
}
