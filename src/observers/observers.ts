import type { UnknownAction } from 'redux'
import { checkOptions, isFunction, isObject } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import { type ErrorHandler, report } from '../errors/report.js'
import { type Listener, type ObserveOptions, Observer, type Selector } from './observer.js'
import { ANY, readPath, stepsOf } from './path.js'
import { type Hit, PathTrie } from './path-trie.js'

/** A change of the root, to be told to the observers whose ids are from `firstId` up to, not including, `endId`. */
interface Announcement {
  readonly previous: unknown
  readonly next: unknown
  readonly rootKeys: readonly string[] | undefined
  readonly action: UnknownAction | undefined
  readonly depth: number
  readonly firstId: number
  readonly endId: number
}

interface Batch {
  /** Observers that are added during a batch hear only what changes after that, so each group has its own start. */
  readonly starts: { readonly root: unknown; readonly firstId: number }[]
  dispatched: boolean
  action: UnknownAction | undefined
}

const DEEPEST = 100
// Two observers that each answer every commit double the queue at each depth, and would fill the memory first.
const MOST_ANSWERS = 100_000

const optionRules = { immediate: () => true, equals: isFunction, signal: isObject }

/** The observers of one store, and the queue by which each of them hears every commit in order. */
export class Observers {
  /** The last root that was committed. */
  root: unknown
  readonly #onError: ErrorHandler | undefined
  readonly #trie = new PathTrie<Observer>((error) => this.#report(error))
  readonly #selectors = new Set<Observer>()
  readonly #queue: Announcement[] = []
  #nextId = 0
  /** The depth of a commit made now. Above 0 exactly while observers are being called. */
  #depth = 0
  #action: UnknownAction | undefined
  #batch: Batch | undefined

  constructor(onError: ErrorHandler | undefined) {
    this.#onError = onError
  }

  add(target: unknown, listener: Listener<unknown>, options?: ObserveOptions<unknown>): () => void {
    if (!isFunction(listener)) throw mistake('bad-argument', 'observe', listener)
    if (options !== undefined) checkOptions('observe', options, optionRules)
    const { immediate, equals, signal } = options ?? {}
    const { root } = this
    const dotted = typeof target === 'string'
    const observer = new Observer(
      this.#nextId++,
      isFunction(target) ? (target as Selector) : stepsOf(target, 'observe'),
      listener,
      equals,
    )
    const stop = (): void => {
      signal?.removeEventListener('abort', stop)
      observer.listener = observer.heard = undefined
      this.#selectors.delete(observer)
      this.#trie.remove(observer)
    }
    if (signal?.aborted) return stop

    const { selector, path } = observer
    const wild = path.includes(ANY)
    const value = selector ? selector(root) : (immediate || equals) && !wild && readPath(root, target, 'observe')
    if (selector || equals) observer.heard = value
    signal?.addEventListener('abort', stop)
    if (selector) this.#selectors.add(observer)
    else this.#trie.add(observer, path, dotted)
    const starts = this.#batch?.starts
    if (starts && starts.at(-1)!.root !== root) starts.push({ root, firstId: observer.id })
    if (immediate) this.#introduce(observer, wild ? this.#valuesAt(path) : [{ next: value, wildcards: undefined }])
    return stop
  }

  /** Throws if a commit made now would be one answer too many. */
  checkDepth(action: UnknownAction): void {
    if (this.#depth > 1 && (this.#depth > DEEPEST || this.#queue.length > MOST_ANSWERS)) {
      throw mistake('observer-loop', action.type)
    }
  }

  /** Announces the root after a dispatch: now, after the announcement that is under way, or at the end of a batch. */
  committed(next: unknown, action: UnknownAction | undefined, rootKeys: readonly string[] | undefined): void {
    const previous = this.root
    this.root = next
    const batch = this.#batch
    if (batch) {
      batch.dispatched = true
      batch.action = action
    } else if (previous !== next || this.#selectors.size > 0) {
      const announcement = { previous, next, rootKeys, action, depth: this.#depth, firstId: 0, endId: this.#nextId }
      if (this.#depth > 0) this.#queue.push(announcement)
      else {
        this.#announce(announcement)
        this.#drain()
      }
    }
  }

  batch<T>(work: () => T): T {
    if (this.#batch) return work()
    const batch: Batch = { starts: [{ root: this.root, firstId: 0 }], dispatched: false, action: undefined }
    this.#batch = batch
    try {
      return work()
    } finally {
      this.#batch = undefined
      const { starts, dispatched, action } = batch
      const depth = this.#depth
      if (dispatched) {
        for (const [index, { root: previous, firstId }] of starts.entries()) {
          const endId = starts[index + 1]?.firstId ?? this.#nextId
          this.#queue.push({ previous, next: this.root, rootKeys: undefined, action, depth, firstId, endId })
        }
      }
      if (depth === 0) this.#drain()
    }
  }

  /** Every value that a path with `ANY` finds now, which is what differs there from having no state at all. */
  #valuesAt(path: readonly unknown[]): Hit<Observer>[] {
    const trie = new PathTrie<Observer>((error) => this.#report(error))
    trie.add(new Observer(0, path, () => {}, undefined), path, false)
    return trie.changes(undefined, this.root)
  }

  /** Makes the `immediate` calls. What they dispatch is announced after them, as with any other call. */
  #introduce(observer: Observer, values: Pick<Hit<Observer>, 'next' | 'wildcards'>[]): void {
    const depth = this.#depth++
    for (const { next, wildcards } of values) {
      try {
        observer.tell(next, undefined, wildcards, undefined, depth)
      } catch (error) {
        this.#report(error)
      }
    }
    this.#depth = depth
    if (depth === 0) this.#drain()
  }

  #drain(): void {
    const queue = this.#queue
    if (queue.length > 0) {
      for (const announcement of queue) this.#announce(announcement)
      queue.length = 0
    }
    this.#depth = 0
    this.#action = undefined
  }

  #announce({ previous, next, rootKeys, action, depth, firstId, endId }: Announcement): void {
    this.#depth = depth + 1
    this.#action = action
    const hits = this.#trie.changes(previous, next, rootKeys)
    if (this.#selectors.size > 0) {
      for (const entry of this.#selectors) hits.push({ entry, previous, next, wildcards: undefined })
    }
    if (hits.length > 1) hits.sort((a, b) => a.entry.id - b.entry.id)
    for (const hit of hits) {
      const observer = hit.entry
      try {
        if (observer.listener && observer.id >= firstId && observer.id < endId) observer.hear(hit, action, depth)
      } catch (error) {
        this.#report(error)
      }
    }
  }

  #report(error: unknown): void {
    report(this.#onError, error, { source: 'observer', action: this.#action })
  }
}
