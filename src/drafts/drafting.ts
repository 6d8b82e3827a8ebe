import type { Drafting, Leaf } from '../actions/leaf.js'
import { mistake } from '../errors/mistake.js'
import { type ImmutableValue, isImmutable, kindOf } from '../values/kind.js'
import { brandOf } from './brand.js'
import { MutableCopy, type OpenDraft } from './mutable-copy.js'
import { Resolution } from './resolution.js'
import { Scope } from './scope.js'
import { Watcher } from './watcher.js'

// Read once, since in Node `process.env` is slow.
const createWatcher =
  process.env.NODE_ENV !== 'production'
    ? (leaf: Leaf, type: string, args: unknown[]) => new Watcher(leaf, type, args)
    : undefined

/** Opens a leaf's draft when a command first asks for it, and again after a reducer has replaced the state. */
export class LeafDrafting implements Drafting {
  readonly #leaf: Leaf
  readonly #type: string
  readonly #watcher: Watcher | undefined
  #open: OpenDraft | undefined
  #wasWritten = false
  #wasUsed = false

  constructor(leaf: Leaf, type: string, args: unknown[]) {
    this.#leaf = leaf
    this.#type = type
    this.#watcher = createWatcher?.(leaf, type, args)
  }

  get opened(): unknown {
    return this.#open?.value
  }

  draft(): unknown {
    this.#wasUsed = true
    if (!this.#open) {
      const { atomic, transaction } = this.#leaf.store
      const state = this.#leaf.read()
      const kind = kindOf(state, atomic)
      if (kind === 'opaque') throw transaction.fail(mistake('not-draftable', this.#type, state))
      this.#open = isImmutable(kind)
        ? new MutableCopy(state as ImmutableValue, this.#type)
        : new Scope(state as object, kind, this.#type, atomic, this.#watcher)
    }
    return this.#open.value
  }

  snapshot(): unknown {
    return this.#open?.snapshot()
  }

  replace(state: unknown): void {
    this.#wasWritten = true
    if (!this.#open?.restart?.(state)) this.#closeDraft()
  }

  withoutDrafts(value: unknown, before: unknown): unknown {
    const owner = this.#open instanceof Scope ? this.#open : { type: this.#type, atomic: this.#leaf.store.atomic }
    return this.#open ? new Resolution(owner, false).of(value, before) : value
  }

  isNewState(result: object): boolean {
    if (!this.#wasUsed) return true
    if (this.#wasWritten || this.#open?.isWritten || brandOf(result)) return false
    // Such as the rows that a helper removed, where it found none.
    if (Array.isArray(result) && result.length === 0)
      return this.#open instanceof Scope && !!this.#open.derived?.includes(result)
    const kind = kindOf(result)
    return this.#open instanceof Scope ? kind !== 'opaque' && !isImmutable(kind) : isImmutable(kind)
  }

  /** The state that the draft has come to, or `undefined` if none is open. */
  finish(): unknown {
    return this.#open?.finish()
  }

  /** Ends the drafts, whether or not the command got to its end. */
  close(): void {
    this.#watcher?.checkHandedOut()
    this.#closeDraft()
  }

  #closeDraft(): void {
    const open = this.#open
    this.#open = undefined
    open?.close()
  }
}
