import { isFunction } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'

/** Which run an event is about. Testing `name` narrows `payload`. */
export type RunContext<Payloads = Record<string, unknown>> = {
  [Name in keyof Payloads & string]: {
    readonly name: Name
    /** The payload as it was dispatched, before any `modifyPayload`. */
    readonly payload: Payloads[Name]
    readonly metadata: Readonly<Record<string, unknown>>
  }
}[keyof Payloads & string]

/** Where a failure came from. `handlerId` is `undefined` when the run as a whole timed out. */
export type FailureContext<Payloads = Record<string, unknown>> = RunContext<Payloads> & {
  readonly handlerId: string | undefined
}

/** The callbacks of one event. One that throws stops no other, and no run. */
export class Callbacks<Args extends unknown[]> {
  readonly #event: string
  readonly #entries = new Set<{ readonly callback: (...args: Args) => void }>()

  constructor(event: string) {
    this.#event = event
  }

  add(callback: (...args: Args) => void): () => void {
    if (!isFunction(callback)) throw mistake('bad-argument', this.#event, callback)
    const entry = { callback }
    this.#entries.add(entry)
    return () => void this.#entries.delete(entry)
  }

  /** Returns whether any callback took the event. */
  emit(...args: Args): boolean {
    let taken = false
    for (const entry of Array.from(this.#entries)) {
      if (!this.#entries.has(entry)) continue
      try {
        entry.callback.apply(undefined, args)
        taken = true
      } catch (error) {
        console.error(`[leafdux] An ${this.#event} callback threw:`, error)
      }
    }
    return taken
  }
}
