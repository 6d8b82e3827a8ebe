import { Page } from './page.js'

/** `true` tells of a removal, and `false` of any other change. */
type Message = boolean | 'hello'

/**
 * Lets tabs wake each other, for a storage that announces nothing itself. A message is a fifth of the cost of a small
 * save, so tabs greet each other, and one that is alone says nothing.
 */
export class Channel {
  readonly #name: string
  /** In the back-forward cache it may have missed a greeting. */
  readonly #page = new Page({ onHide() {}, onReturn: () => this.#post('hello') })
  #port: BroadcastChannel | undefined
  #isAlone = true
  /** Whether it has kept quiet about a change, which matters if another tab's answer is only on its way. */
  #owesWord = false

  constructor(name: string, onWake: (isRemoved: boolean) => void) {
    this.#name = `leafdux:${name}`
    this.#port = this.#open()
    this.#post('hello')
    this.#port?.addEventListener('message', ({ data }: MessageEvent<Message>) => {
      this.#isAlone = false
      if (data === 'hello' || this.#owesWord) this.#post(false)
      if (data !== 'hello') onWake(data)
    })
  }

  wakeOthers(isRemoved: boolean): void {
    if (this.#isAlone && this.#port && !isRemoved) this.#owesWord = true
    else this.#post(isRemoved)
  }

  close(): void {
    if (this.#owesWord) this.#post(false)
    this.#page.close()
    this.#port?.close()
    this.#port = undefined
  }

  #post(message: Message): void {
    this.#owesWord = false
    // `flush()` and `clear()` still write after `stop()`.
    const port = this.#port ?? this.#open()
    port?.postMessage(message)
    if (port !== this.#port) port?.close()
  }

  #open(): BroadcastChannel | undefined {
    if (typeof BroadcastChannel === 'undefined') return undefined
    const port: BroadcastChannel & { unref?(): void } = new BroadcastChannel(this.#name)
    // It would keep Node running.
    port.unref?.()
    return port
  }
}
