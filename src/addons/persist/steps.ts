// Persistence has one code path for every storage. It is written as generators that yield whatever may be a promise,
// so it stays synchronous until something really is one. An async function would lose start-up and page close.

/** Work that may have to wait. */
export type Steps<T = void> = Generator<PromiseLike<unknown>, T, unknown>

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function'

/** `await`, for steps: `yield* wait(value)` pauses only for a promise. */
export function* wait<T>(value: T | PromiseLike<T>): Steps<T> {
  return (isThenable(value) ? yield value : value) as T
}

/**
 * Starts the steps now. Whoever does not look at the promise is not told of a failure, which steps report themselves.
 * @param onResult Called as they end, which a promise could only tell later.
 */
export function start<T>(steps: Steps<T>, onResult?: (result: T) => void): Promise<void> {
  const finished = (async () => {
    let step = steps.next()
    while (!step.done) {
      let outcome: unknown
      try {
        outcome = await step.value
      } catch (error) {
        step = steps.throw(error)
        continue
      }
      step = steps.next(outcome)
    }
    onResult?.(step.value)
  })()
  finished.catch(() => {})
  return finished
}

/** Runs steps one after another, and at once when nothing else is running. */
export class Turns {
  readonly #queue: (() => void)[] = []
  /** It is `waiting` while the steps that have the turn wait for a promise. */
  #state: 'free' | 'running' | 'waiting' = 'free'

  get busy(): boolean {
    return this.#state !== 'free'
  }

  take(steps: Steps): Promise<void> {
    return start(this.inTurn(steps))
  }

  *inTurn<T>(steps: Steps<T>): Steps<T> {
    if (this.busy) yield new Promise<void>((resolve) => this.#queue.push(resolve))
    try {
      for (let resume = (): ReturnType<typeof steps.next> => steps.next(); ;) {
        this.#state = 'running'
        const step = resume()
        if (step.done) return step.value
        this.#state = 'waiting'
        try {
          const result = yield step.value
          resume = () => steps.next(result)
        } catch (error) {
          resume = () => steps.throw(error)
        }
      }
    } finally {
      const next = this.#queue.shift()
      this.#state = next ? 'waiting' : 'free'
      next?.()
    }
  }

  /**
   * To be called from an event, when no other script can be running. Steps that still seem to be were stopped by the
   * browser, which runs no `finally`, and so their turn is given back here.
   */
  recover(): void {
    if (this.#state === 'running') this.#state = 'free'
  }
}
