import { readKey } from '../../values/keys.js'
import { Loader } from './loader.js'
import { createMiddleware, newlyMounted } from './middleware.js'
import { Page } from './page.js'
import type { Parts } from './parts.js'
import { saveStaged } from './save.js'
import type { ClearMark, SavedLeaf } from './saved-leaf.js'
import { type Steps, Turns } from './steps.js'

/** Follows the store and the page, and decides when to load and when to write. */
export class Persister {
  readonly ready: Promise<void>
  readonly #parts: Parts
  readonly #loader: Loader
  /** Writes, clearing and the loads from other tabs never overlap. */
  readonly #turns = new Turns()
  readonly #page: Page
  readonly #removers: (() => void)[]
  #timer: ReturnType<typeof setTimeout> | undefined
  /** Whether a write is waiting for its turn, which will cover any change made until then. */
  #queued = false
  /** Whether the last change came from `onError`, and no write has succeeded since. */
  #askedByOnError = false
  #stopped = false

  /** @param earlier The last write of a stopped `persist` for the same store and key, which the first read must follow. */
  constructor(parts: Parts, key: string, earlier: Promise<void> | undefined) {
    const { store, leaves } = parts
    this.#parts = parts
    this.#loader = new Loader(parts, () => this.#isAhead() && this.#schedule(), earlier)
    this.#page = new Page(key, {
      onHide: () => void this.flush(),
      onOutsideChange: (mayBeCleared) => {
        if (mayBeCleared) for (const leaf of leaves) leaf.concede()
        void this.#turns.take(this.#loader.refresh())
      },
    })
    this.#removers = [
      store.addMiddleware(createMiddleware(parts, this.#loader, () => this.#schedule())),
      ...leaves.map((leaf) =>
        store.observe([leaf.key], (state) => (leaf.phase === 'loading' || leaf.isChanged(state)) && this.#schedule()),
      ),
    ]
    this.#loader.include(newlyMounted(parts))
    this.ready = this.#loader.load().catch(() => {})
  }

  get isBusy(): boolean {
    return this.#turns.busy
  }

  flush(): Promise<void> {
    return this.#turns.take(this.#stopped ? this.#saveAfterStop() : this.#save())
  }

  clear(): Promise<void> {
    // What is changed after this call is saved, however long the removal waits for its turn.
    const marks = this.#parts.leaves.map((leaf) => leaf.markForClearing(this.#stateOf(leaf)))
    return this.#turns.take(this.#clear(marks))
  }

  stop(): Promise<void> {
    if (!this.#stopped) {
      this.#stopped = true
      for (const remove of this.#removers) remove()
      this.#page.close()
      this.#loader.detach()
      this.#stage()
    }
    return this.#turns.take(this.#save())
  }

  #schedule(): void {
    // An onError that notes each failure in a saved leaf would have it tried for ever, and hang a hidden page.
    const { isReporting } = this.#parts.reporter
    const isCircle = isReporting && this.#askedByOnError
    this.#askedByOnError = isReporting
    if (this.#stopped || this.#queued || isCircle) return
    const queue = (): void => {
      this.#queued = true
      void this.#turns.take(this.#saveQueued())
    }
    if (!this.#page.isHidden) this.#timer ??= setTimeout(queue)
    else {
      this.#queued = true
      queueMicrotask(queue)
    }
  }

  *#saveQueued(): Steps {
    this.#queued = false
    yield* this.#save()
  }

  *#save(): Steps {
    const { storage, leaves } = this.#parts
    for (;;) {
      this.#cancelTimer()
      yield* this.#loader.finish()
      if (!leaves.some((leaf) => leaf.unsaved || (!this.#stopped && leaf.isChanged(this.#stateOf(leaf))))) break
      if (yield* storage.lock.inTurn(this.#rewrite())) break
    }
    for (const { encodingFailure } of leaves) if (encodingFailure) throw encodingFailure
    this.#askedByOnError = false
  }

  /** Reads the entry and writes the changes into it. Returns false if something has to be loaded first. */
  *#rewrite(): Steps<boolean> {
    const { storage, leaves } = this.#parts
    const entry = yield* storage.read()
    // A leaf that was mounted during the read may be part of the same actions as the others.
    if (this.#loader.journal) return false
    this.#cancelTimer()
    if (!this.#stopped) this.#stage()
    if (leaves.some((leaf) => leaf.unsaved)) yield* saveStaged(this.#parts, entry)
    return true
  }

  *#saveAfterStop(): Steps {
    yield* this.#save()
    if (this.#isAhead()) throw this.#parts.reporter.report('stopped')
  }

  *#clear(marks: readonly ClearMark[]): Steps {
    const { storage, leaves } = this.#parts
    // A load that ended after the removal would bring back what it had read. One that fails must not prevent it.
    if (this.#loader.journal) yield this.#loader.load().catch(() => {})
    yield* storage.lock.inTurn(storage.remove())
    if (this.#loader.journal) yield this.#loader.load().catch(() => {})
    leaves.forEach((leaf, place) => leaf.cleared(marks[place]!))
    if (this.#isAhead()) this.#schedule()
  }

  /** Stages every leaf from one root, whatever `onError` dispatches meanwhile, so that no action is saved in part. */
  #stage(): void {
    const root: unknown = this.#parts.store.getState()
    for (const leaf of this.#parts.leaves) leaf.stage(readKey(root, leaf.key))
  }

  #cancelTimer(): void {
    clearTimeout(this.#timer)
    this.#timer = undefined
  }

  #isAhead(): boolean {
    return this.#parts.leaves.some((leaf) => leaf.isAhead(this.#stateOf(leaf)))
  }

  #stateOf({ key }: SavedLeaf): unknown {
    return readKey(this.#parts.store.getState(), key)
  }
}
