import { isFunction } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import { selectAt } from '../../store/port.js'
import { isRebuilt } from '../../values/rebuilt.js'
import type { Scope } from './scope.js'
import { type Selector, Subscription, type Target } from './subscription.js'

export type Equals = (previous: unknown, next: unknown) => boolean

const UNREAD = Symbol()

/** Reads one target for React, which renders without end unless two reads of one state give the very same value. */
export class Reader {
  readonly subscription: Subscription
  readonly #scope: Scope
  readonly #selector: Selector | undefined
  readonly #equals: Equals | undefined
  #value: unknown
  #version = -1
  #heard = 0

  /** @param last The hook's last reader. Where it can, this one takes over its subscription and its value. */
  constructor(scope: Scope, target: Target, equals: Equals | undefined, last: Reader | undefined) {
    if (equals !== undefined && !isFunction(equals)) throw mistake('bad-argument', 'useValue', equals)
    if (target === undefined) throw mistake('bad-path', 'useValue', target)
    const follows = last !== undefined && last.#scope === scope && last.subscription.serves(target)
    this.subscription = follows ? last.subscription : new Subscription(scope.store, target)
    this.#value = follows ? last.#value : UNREAD
    this.#scope = scope
    this.#selector = typeof target === 'function' ? target : undefined
    this.#equals = equals
  }

  serves(scope: Scope, target: Target, equals: Equals | undefined): boolean {
    if (scope !== this.#scope || equals !== this.#equals) return false
    return this.#selector ? target === this.#selector : this.subscription.serves(target)
  }

  readonly readPresent = (): unknown => {
    const root: unknown = this.#scope.store.getState()
    return this.#read(root, this.#scope.versionOf(root))
  }

  readonly readFirst = (): unknown =>
    this.#scope.firstRoot ? this.#read(this.#scope.firstRoot, 0) : this.readPresent()

  #read(root: unknown, version: number): unknown {
    const { heard } = this.subscription
    if (version === this.#version && heard === this.#heard) return this.#value
    const select = (): unknown => this.#select(root)
    const next = select()
    // An effect that depends on the value would otherwise run after each render, and may cause the next.
    const isKept = this.#isKept(this.#value, next, select)
    // A selector can change while the root does not, by reading a thunk's status or a hot-swapped getter. Asking it
    // twice tells that from one whose result is never the same, such as a function.
    if (!isKept && (version !== this.#version || this.#isKept(next, select(), select))) this.#value = next
    this.#version = version
    this.#heard = heard
    return this.#value
  }

  #select(root: unknown): unknown {
    const { store } = this.#scope
    return this.#selector ? selectAt(store, this.#selector, root) : store.get(this.subscription.path!, root)
  }

  #isKept(previous: unknown, next: unknown, again: () => unknown): boolean {
    const equals = this.#equals
    return (
      Object.is(previous, next) || (previous !== UNREAD && equals?.(previous, next)) || isRebuilt(previous, next, again)
    )
  }
}
