/** What persistence needs to hear from the page. */
export interface PageListener {
  /** The page was hidden, and may be closed without further notice. */
  onHide(): void
  /** Another tab has written the entry or removed it, or may have while this page was in the back-forward cache. */
  onOutsideChange(mayBeCleared: boolean): void
}

/** The browser page, where there is one. React Native has a `window` but no `document`. */
export class Page {
  readonly #removers: (() => void)[] = []
  readonly #document: Document | undefined
  #left = false

  constructor(key: string, listener: PageListener) {
    if (typeof window === 'undefined' || typeof document === 'undefined') return
    this.#document = document
    this.#listen(document, 'visibilitychange', () => this.isHidden && listener.onHide())
    this.#listen(window, 'pagehide', () => {
      this.#left = true
      listener.onHide()
    })
    this.#listen<PageTransitionEvent>(window, 'pageshow', ({ persisted }) => {
      this.#left = false
      if (persisted) listener.onOutsideChange(true)
    })
    // Not told apart by `storageArea`, since the storage may be a wrapper. An event that is not ours costs a read.
    this.#listen<StorageEvent>(window, 'storage', (event) => {
      if (event.key === key || event.key === null) listener.onOutsideChange(event.newValue === null)
    })
  }

  /** Whether timers are throttled, or may never fire. */
  get isHidden(): boolean {
    return this.#left || this.#document?.visibilityState === 'hidden'
  }

  close(): void {
    for (const remove of this.#removers) remove()
  }

  #listen<E extends Event>(target: EventTarget, type: string, listener: (event: E) => void): void {
    target.addEventListener(type, listener as EventListener)
    this.#removers.push(() => target.removeEventListener(type, listener as EventListener))
  }
}
