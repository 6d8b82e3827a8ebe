// Pages that share one localStorage, as loosely as Chromium's do: each reads a copy of its own, and hears of the others'
// writes when the test says so.

/** Runs the function with those globals in place. */
export function withGlobals<T>(globals: object, work: () => T): T {
  const before = Object.keys(globals).map((name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)] as const)
  for (const [name, value] of Object.entries(globals))
    Object.defineProperty(globalThis, name, { value, configurable: true })
  try {
    return work()
  } finally {
    for (const [name, descriptor] of before) {
      if (descriptor) Object.defineProperty(globalThis, name, descriptor)
      else Reflect.deleteProperty(globalThis, name)
    }
  }
}

export class FakePage {
  readonly window = new EventTarget()
  readonly document = Object.assign(new EventTarget(), { visibilityState: 'visible' })

  /** Starts something in this page. */
  run<T>(work: () => T): T {
    return withGlobals({ window: this.window, document: this.document }, work)
  }

  hide() {
    this.document.visibilityState = 'hidden'
    this.document.dispatchEvent(new Event('visibilitychange'))
  }

  leave() {
    this.window.dispatchEvent(new Event('pagehide'))
  }
}

export class SharedStorage {
  /** The last write, which is what every page ends up with. */
  text: string | null = null
  readonly views = new Set<StorageView>()

  /** Lets every page hear of every write, and of those that are made in answer. */
  deliverAll() {
    for (let view; (view = [...this.views].find(({ inbox }) => inbox.length > 0));) view.deliver()
  }
}

/** One page's localStorage. */
export class StorageView {
  readonly inbox: { text: string | null; from: StorageView }[] = []
  readonly page = new FakePage()
  failsNext: 'cleanly' | 'after landing' | undefined
  readonly #shared: SharedStorage
  #copy: string | null

  constructor(shared: SharedStorage) {
    this.#shared = shared
    this.#copy = shared.text
    shared.views.add(this)
  }

  getItem() {
    return this.#copy
  }

  setItem(_key: string, text: string | null) {
    const failure = this.failsNext
    this.failsNext = undefined
    if (failure !== 'cleanly' && this.#shared.views.has(this)) {
      this.#shared.text = this.#copy = text
      for (const view of this.#shared.views) view.inbox.push({ text, from: this })
    }
    if (failure) throw new Error('out of order')
  }

  removeItem(key: string) {
    this.setItem(key, null)
  }

  /** Hears of the oldest write. One from before a write of this page's own no longer changes its copy. */
  deliver() {
    const { text, from } = this.inbox.shift() ?? { from: this }
    if (from === this) return
    if (!this.inbox.some((later) => later.from === this)) this.#copy = text!
    this.page.window.dispatchEvent(Object.assign(new Event('storage'), { key: 'app', newValue: text }))
  }

  close() {
    this.#shared.views.delete(this)
  }
}
