/** Lets tabs wake each other, for a storage that announces nothing itself. */
export class Channel {
  readonly #name: string
  #port: BroadcastChannel | undefined

  constructor(name: string, onWake: (isRemoved: boolean) => void) {
    this.#name = `leafdux:${name}`
    this.#port = this.#open()
    this.#port?.addEventListener('message', ({ data }) => onWake(data === true))
  }

  wakeOthers(isRemoved: boolean): void {
    // `flush()` and `clear()` still write after `stop()`.
    const port = this.#port ?? this.#open()
    port?.postMessage(isRemoved)
    if (port !== this.#port) port?.close()
  }

  close(): void {
    this.#port?.close()
    this.#port = undefined
  }

  #open(): BroadcastChannel | undefined {
    if (typeof BroadcastChannel === 'undefined') return undefined
    const port: BroadcastChannel & { unref?(): void } = new BroadcastChannel(this.#name)
    // It would keep Node running.
    port.unref?.()
    return port
  }
}
