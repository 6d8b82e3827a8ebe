/** Whether an error means that the work was cancelled, rather than that it failed. */
export function isAbort(error: unknown): boolean {
  return (error as { name?: unknown } | null | undefined)?.name === 'AbortError'
}

/** A promise cannot be asked whether it has a handler, and `optimistic` is given nothing but the promise. */
const handled = /* @__PURE__ */ new WeakSet<Promise<unknown>>()

/** Stops a rejection of this promise from counting as unhandled. */
export function markHandled(promise: Promise<unknown>): void {
  promise.catch(() => {})
  handled.add(promise)
}

export const isMarkedHandled = (promise: Promise<unknown>): boolean => handled.has(promise)

/** An abort flag that makes its `AbortSignal` only when asked, since most work never asks and signals are slow. */
export class Cancellation {
  aborted = false
  reason: unknown
  #controller: AbortController | undefined
  readonly #listeners = new Set<(reason: unknown) => void>()

  get signal(): AbortSignal {
    this.#controller ??= new AbortController()
    if (this.aborted) this.#controller.abort(this.reason)
    return this.#controller.signal
  }

  abort(reason: unknown): void {
    if (this.aborted) return
    this.aborted = true
    this.reason = reason
    for (const listener of this.#listeners) listener(reason)
    this.#listeners.clear()
    this.#controller?.abort(reason)
  }

  /** Calls the listener on abort, or at once if that is past. Returns its remover. */
  onAbort(listener: (reason: unknown) => void): () => void {
    if (this.aborted) listener(this.reason)
    else this.#listeners.add(listener)
    return () => this.#listeners.delete(listener)
  }

  /** Settles as the work does, or rejects with the reason as soon as this is aborted. */
  race<T>(work: T | PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const stopListening = this.onAbort(reject)
      void Promise.resolve(work).then(resolve, reject).then(stopListening)
    })
  }
}
