import type { UnknownAction } from 'redux'
import { ANY } from './path.js'
import type { Hit, TrieEntry } from './path-trie.js'

/** What an observer is told about a change, after the two values. */
export interface Change {
  /** The action that caused it, the last one of a batch, or `undefined` for time travel and `immediate`. */
  readonly action: UnknownAction | undefined
  /** The observed path, with the changed key in the place of each `ANY`. Empty for a selector. */
  readonly path: readonly unknown[]
  /** 0 for a commit made outside any observer, 1 for one that an observer of such a commit dispatched, and so on. */
  readonly depth: number
  /** Where that action came from, as in `onCommit`. It is `'local'` for an `immediate` call. */
  readonly origin: 'local' | 'travel' | 'external'
}

/** What all the observers of one commit are told about it. */
export type Cause = Omit<Change, 'path'>

/** Hears of changes to a value. With `immediate`, its first call has no previous value. */
export type Listener<T, Immediate extends boolean = false> = (
  next: T,
  previous: Immediate extends true ? T | undefined : T,
  change: Change,
) => void

/** The options of `store.observe`. */
export interface ObserveOptions<T, Immediate extends boolean = boolean> {
  /** Also call the observer once now, with the present value. */
  immediate?: Immediate
  /** Whether two values count as the same. The default is `Object.is`. */
  equals?: (previous: T, next: T) => boolean
  /** Stops the observer when it is aborted. */
  signal?: AbortSignal
}

export type Selector = (root: unknown) => unknown

/** One call of `store.observe`. */
export class Observer implements TrieEntry<Observer> {
  node: TrieEntry<Observer>['node']
  before: Observer | undefined
  after: Observer | undefined
  /** Observers are numbered, and called, in the order in which they were added. */
  readonly id: number
  /** Dropped on stopping, so that a stop function that is kept holds on to nothing. */
  listener: Listener<unknown> | undefined
  readonly path: readonly unknown[]
  readonly selector: Selector | undefined
  readonly equals: ObserveOptions<unknown>['equals']
  /** The value last heard, for a selector or with `equals`: small changes that add up must not go unheard. */
  heard: unknown

  constructor(
    id: number,
    target: Selector | readonly unknown[],
    listener: Listener<unknown>,
    equals: ObserveOptions<unknown>['equals'],
  ) {
    this.id = id
    this.listener = listener
    this.equals = equals
    this.selector = typeof target === 'function' ? target : undefined
    this.path = typeof target === 'function' ? [] : target
  }

  /** Calls the listener if the value has changed by its standard. A selector's hit holds the roots. */
  hear({ previous, next, wildcards }: Hit<Observer>, cause: Cause): void {
    const { selector, equals } = this
    const remembers = !wildcards && (selector || equals)
    if (selector) next = selector(next)
    if (remembers) previous = this.heard
    if (Object.is(previous, next) || equals?.(previous, next)) return
    if (remembers) this.heard = next
    this.tell(next, previous, wildcards, cause)
  }

  tell(
    next: unknown,
    previous: unknown,
    wildcards: readonly unknown[] | undefined,
    { action, depth, origin }: Cause,
  ): void {
    let used = 0
    const { listener } = this
    const path = wildcards ? this.path.map((step) => (step === ANY ? wildcards[used++] : step)) : this.path
    listener?.(next, previous, { action, path, depth, origin })
  }
}
