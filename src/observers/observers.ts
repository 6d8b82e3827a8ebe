import type { UnknownAction } from 'redux'
import { swapSelector } from '../derived/reads.js'
import { checkOptions, isFunction, isObject } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import { type ErrorHandler, report } from '../errors/report.js'
import { type Change, type Listener, type ObserveOptions, Observer, type Selector } from './observer.js'
import { ANY, readPath, stepsOf, warnIfSeveralPaths } from './path.js'
import { type Hit, PathTrie } from './path-trie.js'

/** What observers take of a commit. */
export interface RootChange {
  readonly previous: unknown
  readonly next: unknown
  /** The root's changed keys, where they are known. */
  readonly changedKeys: readonly string[] | undefined
  readonly action: UnknownAction | undefined
}

type Origin = Change['origin']

interface Batch {
  /** Observers that are added during a batch hear only what changes after that, so each group has its own start. */
  readonly starts: { readonly root: unknown; readonly firstId: number }[]
  dispatched: boolean
  action: UnknownAction | undefined
  origin: Origin
}

const DEEPEST = 100
// Two observers that each dispatch at every commit double the queue at each depth, and would fill the memory first.
const MOST_QUEUED = 100_000

const optionRules = { immediate: () => true, equals: isFunction, signal: isObject }

/** The observers of one store, and the queue by which each of them hears every commit in order. */
export class Observers {
  /** The last root that was committed. */
  root: unknown
  /** The root that the running selector was given, which factories then read too. */
  selecting: unknown
  /** The root of the commit that is being announced. */
  hearing: unknown
  readonly #onError: ErrorHandler | undefined
  readonly #trie = new PathTrie<Observer>((error) => this.#report(error))
  readonly #selectors = new Set<Observer>()
  /** The announcements that wait for the one under way. */
  readonly #queue: (() => void)[] = []
  readonly #afterwards = new Set<() => void>()
  #nextId = 0
  #step = 0
  #depth = 0
  #action: UnknownAction | undefined
  #batch: Batch | undefined

  constructor(onError: ErrorHandler | undefined) {
    this.#onError = onError
  }

  /** The depth of a commit made now. Above 0 exactly while observers are being called. */
  get depth(): number {
    return this.#depth
  }

  /** The number of the latest step. */
  get step(): number {
    return this.#step
  }

  add(target: unknown, listener: Listener<unknown>, options?: ObserveOptions<unknown>): () => void {
    if (!isFunction(listener)) throw mistake('bad-argument', 'observe', listener)
    if (options !== undefined) checkOptions('observe', options, optionRules)
    const { immediate, equals, signal } = options ?? {}
    const { root } = this
    const dotted = typeof target === 'string'
    const observer = new Observer(
      this.#nextId++,
      isFunction(target) ? this.#readingOneRoot(target as Selector) : stepsOf(target, 'observe'),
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
    if (process.env.NODE_ENV !== 'production' && Array.isArray(target)) warnIfSeveralPaths(root, path)
    const wild = path.includes(ANY)
    const value = selector ? selector(root) : (immediate || equals) && !wild && readPath(root, target, 'observe')
    if (selector || equals) observer.heard = value
    signal?.addEventListener('abort', stop)
    if (selector) this.#selectors.add(observer)
    else this.#trie.add(observer, path, dotted)
    const starts = this.#batch?.starts
    if (starts && starts[starts.length - 1]!.root !== root) starts.push({ root, firstId: observer.id })
    if (immediate) this.#introduce(observer, wild ? this.#valuesAt(path) : [{ next: value, wildcards: undefined }])
    return stop
  }

  select<T>(selector: (root: unknown) => T, root: unknown): T {
    const outer = this.selecting
    const outerSelector = swapSelector(selector)
    this.selecting = root
    try {
      return selector(root)
    } finally {
      this.selecting = outer
      swapSelector(outerSelector)
    }
  }

  /** Throws if a commit made now would exceed the limits on actions that observers dispatch. */
  checkDepth(action: UnknownAction): void {
    if (this.#depth > 1 && (this.#depth > DEEPEST || this.#queue.length > MOST_QUEUED)) {
      throw mistake('observer-loop', action.type)
    }
  }

  /** The number of the step that a commit made now belongs to: that of its batch, or of the commit that the dispatching observer is hearing. */
  joinStep(): number {
    return this.#depth > 0 || this.#batch?.dispatched ? this.#step : ++this.#step
  }

  /** Announces a commit: now, after the announcement that is under way, or at the end of a batch. */
  committed(change: RootChange, origin: Origin): void {
    this.root = change.next
    const batch = this.#batch
    if (batch) {
      batch.dispatched = true
      batch.action = change.action
      batch.origin = origin
      return
    }
    const isChange = change.previous !== change.next || this.#selectors.size > 0
    if (this.#depth > 0) {
      if (isChange) this.#enqueue(change, origin, 0, this.#nextId)
    } else {
      if (isChange) this.#announce(change, origin, 0, 0, this.#nextId)
      this.#drain()
    }
  }

  batch<T>(work: () => T): T {
    if (this.#batch) return work()
    const batch: Batch = {
      starts: [{ root: this.root, firstId: 0 }],
      dispatched: false,
      action: undefined,
      origin: 'local',
    }
    this.#batch = batch
    try {
      return work()
    } finally {
      this.#batch = undefined
      const { starts, dispatched, action, origin } = batch
      if (dispatched) {
        for (const [index, { root: previous, firstId }] of starts.entries()) {
          const endId = starts[index + 1]?.firstId ?? this.#nextId
          this.#enqueue({ previous, next: this.root, changedKeys: undefined, action }, origin, firstId, endId)
        }
      }
      if (this.#depth === 0) this.#drain()
    }
  }

  /**
   * For a listener of commits: calls the function, as an observer, once the observers have heard all that is under way.
   * Asking twice for one function has it called once.
   */
  afterwards(work: () => void): void {
    this.#afterwards.add(work)
  }

  /** Calls the function now, as an observer: what it dispatches is announced afterwards, and what it throws is reported. */
  asObserver(work: (depth: number) => void): void {
    const depth = this.#depth++
    this.#guard(() => work(depth))
    this.#depth = depth
    if (depth === 0) this.#drain()
  }

  // Not inline in `add`, where it would make every observer's stop function hold on to its target.
  #readingOneRoot(selector: Selector): Selector {
    return (root) => this.select(selector, root)
  }

  /** Every value that a path with `ANY` finds now, which is what differs there from having no state at all. */
  #valuesAt(path: readonly unknown[]): Hit<Observer>[] {
    const trie = new PathTrie<Observer>((error) => this.#report(error))
    trie.add(new Observer(0, path, () => {}, undefined), path, false)
    return trie.changes(undefined, this.root)
  }

  /** Makes the `immediate` calls. What they dispatch is announced after them, as with any other call. */
  #introduce(observer: Observer, values: Pick<Hit<Observer>, 'next' | 'wildcards'>[]): void {
    this.asObserver((depth) => {
      for (const { next, wildcards } of values) {
        this.#guard(() => observer.tell(next, undefined, wildcards, { action: undefined, depth, origin: 'local' }))
      }
    })
  }

  #enqueue(change: RootChange, origin: Origin, firstId: number, endId: number): void {
    const depth = this.#depth
    this.#queue.push(() => this.#announce(change, origin, depth, firstId, endId))
  }

  #drain(): void {
    const queue = this.#queue
    while (queue.length > 0 || (this.#afterwards.size > 0 && !this.#batch)) {
      for (const announce of queue) announce()
      queue.length = 0
      if (this.#batch) break
      const due = [...this.#afterwards]
      this.#afterwards.clear()
      // One deeper each time round, so that a function which keeps dispatching meets the limit on depth.
      this.#depth++
      for (const work of due) this.#guard(work)
    }
    this.#depth = 0
    this.#action = this.hearing = undefined
  }

  /** Tells the observers whose ids are from `firstId` up to, not including, `endId`. */
  #announce(
    { previous, next, changedKeys, action }: RootChange,
    origin: Origin,
    depth: number,
    firstId: number,
    endId: number,
  ): void {
    this.#depth = depth + 1
    this.#action = action
    this.hearing = next
    const hits = this.#trie.changes(previous, next, changedKeys)
    if (this.#selectors.size > 0) {
      for (const entry of this.#selectors) hits.push({ entry, previous, next, wildcards: undefined })
    }
    if (hits.length > 1) hits.sort((a, b) => a.entry.id - b.entry.id)
    for (const hit of hits) {
      const observer = hit.entry
      try {
        if (observer.listener && observer.id >= firstId && observer.id < endId)
          observer.hear(hit, { action, depth, origin })
      } catch (error) {
        this.#report(error)
      }
    }
  }

  #guard(work: () => void): void {
    try {
      work()
    } catch (error) {
      this.#report(error)
    }
  }

  #report(error: unknown): void {
    report(this.#onError, error, { source: 'observer', action: this.#action })
  }
}
