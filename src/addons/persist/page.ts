// The browser page, where there is one. React Native has a `window` but no `document`.

export const hasPage = (): boolean => typeof window !== 'undefined' && typeof document !== 'undefined'

/** Adds a listener, and returns its remover. */
function listen<E extends Event>(target: EventTarget, type: string, listener: (event: E) => void): () => void {
  target.addEventListener(type, listener as EventListener)
  return () => target.removeEventListener(type, listener as EventListener)
}

/** Tells of other tabs' changes to a key of `localStorage`. Returns a function that stops it. */
export function onStorageEvent(key: string, listener: (isRemoved: boolean) => void): (() => void) | undefined {
  if (!hasPage()) return undefined
  // Not told apart by `storageArea`, since the storage may be a wrapper. An event that is not ours costs a read.
  return listen<StorageEvent>(window, 'storage', (event) => {
    if (event.key === key || event.key === null) listener(event.newValue === null)
  })
}

export interface PageListener {
  /** The page was hidden, and may be closed without further notice. */
  onHide(): void
  /** The page is back from the back-forward cache, where it heard nothing from other tabs. */
  onReturn(): void
}

/** Follows whether the page can be seen. */
export class Page {
  isLeft = false
  readonly #removers: (() => void)[] = []
  readonly #document: Document | undefined

  constructor(listener: PageListener) {
    if (!hasPage()) return
    this.#document = document
    this.#removers = [
      listen(document, 'visibilitychange', () => this.isHidden && listener.onHide()),
      listen(window, 'pagehide', () => {
        this.isLeft = true
        listener.onHide()
      }),
      listen<PageTransitionEvent>(window, 'pageshow', ({ persisted }) => {
        this.isLeft = false
        if (persisted) listener.onReturn()
      }),
    ]
  }

  /** Whether timers are throttled, or may never fire. */
  get isHidden(): boolean {
    return this.isLeft || this.#document?.visibilityState === 'hidden'
  }

  close(): void {
    for (const remove of this.#removers) remove()
  }
}
