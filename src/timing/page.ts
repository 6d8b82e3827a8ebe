/** What a page tells those who follow it. */
export interface PageListener {
  /** The page was hidden or left, and may be closed without further notice. */
  onHide?(): void
  /** The page is back from the back/forward cache, where it heard nothing from other tabs. */
  onReturn?(): void
}

/** Adds a listener, and returns its remover. */
function listen<E extends Event>(target: EventTarget, type: string, listener: (event: E) => void): () => void {
  target.addEventListener(type, listener as EventListener)
  return () => target.removeEventListener(type, listener as EventListener)
}

/** The browser page, where there is one. Elsewhere, as in a worker or in Node, its events never come. */
export class Page {
  /** Whether it is being closed, or is in the back/forward cache or on its way there. */
  isLeft = false
  /** Whether it is in that cache, or on its way there. */
  isCached = false
  // React Native has a `window` but no `document`.
  readonly #globals =
    typeof window === 'undefined' || typeof document === 'undefined' ? undefined : { window, document }

  get exists(): boolean {
    return this.#globals !== undefined
  }

  /** Whether timers are throttled, or may never fire. */
  get isHidden(): boolean {
    return this.isLeft || this.#globals?.document.visibilityState === 'hidden'
  }

  /** Returns a function that stops it. */
  follow({ onHide, onReturn }: PageListener): () => void {
    if (!this.#globals) return () => {}
    const { window, document } = this.#globals
    const removers = [
      listen(document, 'visibilitychange', () => this.isHidden && onHide?.()),
      listen<PageTransitionEvent>(window, 'pagehide', ({ persisted }) => {
        this.isCached = persisted
        this.isLeft = true
        onHide?.()
      }),
      listen<PageTransitionEvent>(window, 'pageshow', ({ persisted }) => {
        this.isLeft = this.isCached = false
        if (persisted) onReturn?.()
      }),
    ]
    return () => removers.forEach((remove) => remove())
  }

  /** Tells when the browser, or a worker in it, is online again. Returns a function that stops it. */
  whenOnline(listener: () => void): () => void {
    const target: Partial<EventTarget> = this.#globals?.window ?? globalThis
    return target.addEventListener ? listen(target as EventTarget, 'online', listener) : () => {}
  }

  /** Tells of other tabs' changes to a key of `localStorage`. Returns a function that stops it. */
  followItem(key: string, listener: (isRemoved: boolean) => void): () => void {
    if (!this.#globals) return () => {}
    // The storage may be a wrapper, so `storageArea` cannot tell our events from others. A wrong one only costs a read.
    return listen<StorageEvent>(this.#globals.window, 'storage', (event) => {
      if (event.key === key || event.key === null) listener(event.newValue === null)
    })
  }
}
