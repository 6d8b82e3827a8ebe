/** How calls that come close together are merged. The two exclude each other. */
export interface PaceOptions {
  /** Milliseconds without a further call before the merged call runs. */
  debounce?: number
  /** Milliseconds between runs. The first call runs at once, and later ones are merged until the time is up. */
  throttle?: number
}

/** A call that a pacer can hold back. `release` must not throw. */
export interface PacedCall {
  release(): void
}

interface Gate<Call> {
  readonly throttled: boolean
  call: Call | undefined
  // Node's timers are objects, with ref() and unref(); a browser's are numbers.
  timer: ReturnType<typeof setTimeout> & { ref?(): void; unref?(): void }
}

/** Debounces or throttles calls, each key apart. It holds nothing for a key whose time is up. */
export class Pacer<Call extends PacedCall> {
  readonly #gates = new Map<unknown, Gate<Call>>()

  /** The call that is held back under this key, into which a new call should be merged. */
  waiting(key: unknown): Call | undefined {
    return this.#gates.get(key)?.call
  }

  /** Releases the call now or later. Scheduling the waiting call again restarts a debounce. */
  schedule(key: unknown, call: Call, { debounce, throttle }: PaceOptions): void {
    const gate = this.#gates.get(key)
    if (debounce !== undefined) {
      clearTimeout(gate?.timer)
      this.#close(key, call, debounce, false)
    } else if (throttle === undefined) {
      call.release()
    } else if (gate) {
      gate.call = call
      gate.timer.ref?.()
    } else {
      this.#close(key, undefined, throttle, true)
      call.release()
    }
  }

  /** Forgets a call that is still held back. A debounce ends with it, while a throttle still runs its time. */
  cancel(key: unknown, call: Call): void {
    const gate = this.#gates.get(key)
    if (gate?.call !== call) return
    gate.call = undefined
    if (gate.throttled) gate.timer.unref?.()
    else {
      clearTimeout(gate.timer)
      this.#gates.delete(key)
    }
  }

  #close(key: unknown, call: Call | undefined, delay: number, throttled: boolean): void {
    const open = (): void => {
      this.#gates.delete(key)
      if (gate.call && throttled) this.#close(key, undefined, delay, true)
      gate.call?.release()
    }
    const gate: Gate<Call> = { throttled, call, timer: setTimeout(open, delay) }
    // A throttle's quiet time with nothing waiting is no reason for Node to stay alive.
    if (!call) gate.timer.unref?.()
    this.#gates.set(key, gate)
  }
}
