import { mistake } from '../errors/mistake.js'
import { type Class, type ImmutableValue, isImmutable, kindOf } from '../values/kind.js'
import { brandOf } from './brand.js'
import { MutableCopy, type OpenDraft } from './mutable-copy.js'
import { Resolution } from './resolution.js'
import { Scope } from './scope.js'
import { Watcher } from './watcher.js'

/** What a draft needs of its leaf. */
interface DraftedLeaf {
  readonly store: { readonly atomic: readonly Class[]; readonly transaction: { fail(error: unknown): unknown } }
  read(): unknown
}

// Read once, since in Node `process.env` is slow.
const createWatcher =
  process.env.NODE_ENV !== 'production'
    ? (leaf: DraftedLeaf, type: string, args: unknown[]) => new Watcher(leaf, type, args)
    : undefined

/**
 * The draft that the commands of one leaf share while they run. It is opened when a command first asks for it, and again
 * after a reducer has replaced the state.
 */
export class Drafting {
  readonly #leaf: DraftedLeaf
  readonly #type: string
  readonly #watcher: Watcher | undefined
  #open: OpenDraft | undefined
  #wasWritten = false
  #wasUsed = false

  constructor(leaf: DraftedLeaf, type: string, args: unknown[]) {
    this.#leaf = leaf
    this.#type = type
    this.#watcher = createWatcher?.(leaf, type, args)
  }

  /** The draft, if one has been asked for. */
  get opened(): unknown {
    return this.#open?.value
  }

  /** What `this.draft` gives. */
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

  /** The draft's value so far, or `undefined` if none was asked for. */
  snapshot(): unknown {
    return this.#open?.snapshot()
  }

  /** To be called when a reducer has put another state in the place of the drafted one. */
  replace(state: unknown): void {
    this.#wasWritten = true
    if (!this.#open?.restart?.(state)) this.#closeDraft()
  }

  /** The value with a snapshot in the place of each draft. What it shares with `before` is not searched. */
  withoutDrafts(value: unknown, before: unknown): unknown {
    const owner = this.#open instanceof Scope ? this.#open : { type: this.#type, atomic: this.#leaf.store.atomic }
    return this.#open ? new Resolution(owner, false).of(value, before) : value
  }

  /** Whether what a command returned must have been meant as its change, since it has written nothing. */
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
