import type { Page } from '../../../timing/page.js'

/** `true` tells of a removal, and `false` of any other change. */
type Message = boolean | 'hello'

/**
 * Lets tabs and workers wake each other, for a storage that announces nothing itself. A message is a fifth of the cost of
 * a small save, so they greet each other, and a visible page that is alone sends nothing. Anything else may end before
 * its greeting is answered, and so announces every change.
 */
export class Channel {
  readonly #name: string
  readonly #page: Page
  readonly #stopFollowing: () => void
  #port: BroadcastChannel | undefined
  #isAlone = true
  /** Whether it has not announced a change, which matters if another tab's reply to the greeting is on its way. */
  #hasUnannounced = false

  constructor(name: string, page: Page, onWake: (isRemoved: boolean) => void) {
    this.#name = `leafdux:${name}`
    this.#page = page
    // In the back/forward cache it may have missed a greeting.
    this.#stopFollowing = page.follow({ onHide: () => this.#announce(), onReturn: () => this.#post('hello') })
    this.#port = this.#open()
    this.#post('hello')
    this.#port?.addEventListener('message', ({ data }: MessageEvent<Message>) => {
      this.#isAlone = false
      if (data === 'hello' || this.#hasUnannounced) this.#post(false)
      if (data !== 'hello') onWake(data)
    })
  }

  wakeOthers(isRemoved: boolean): void {
    const canWait = this.#isAlone && this.#port && this.#page.exists && !this.#page.isHidden
    if (canWait && !isRemoved) this.#hasUnannounced = true
    else this.#post(isRemoved)
  }

  close(): void {
    this.#announce()
    this.#stopFollowing()
    this.#port?.close()
    this.#port = undefined
  }

  #announce(): void {
    if (this.#hasUnannounced) this.#post(false)
  }

  #post(message: Message): void {
    this.#hasUnannounced = false
    // `flush()` and `clear()` still write after `stop()`.
    const port = this.#port ?? this.#open()
    port?.postMessage(message)
    if (port !== this.#port) port?.close()
  }

  #open(): BroadcastChannel | undefined {
    try {
      const port: BroadcastChannel & { unref?(): void } = new BroadcastChannel(this.#name)
      // It would keep Node running.
      port.unref?.()
      return port
    } catch {
      // React Native has none, and Firefox refuses one where cookies are blocked. Each write still reads first.
      return undefined
    }
  }
}
