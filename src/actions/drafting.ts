import { create, current } from 'mutative'
import { LeafduxError } from '../errors/leafdux-error.js'
import { mistake } from '../errors/mistake.js'
import { type ImmutableValue, isImmutable, kindOf } from '../values/kind.js'
import type { Drafting, Leaf } from './leaf.js'
import { type OpenDraft, openMutableCopy } from './mutable-copy.js'
import { type DraftOwner, isWhole, replaceDrafts, replaceDraftsInPlace } from './stray-drafts.js'

/** Opens a leaf's draft when a command first asks for it, and again after a reducer has replaced the state. */
export class LeafDrafting implements Drafting {
  readonly #leaf: Leaf
  readonly #owner: DraftOwner
  #open: OpenDraft | undefined
  used = false

  constructor(leaf: Leaf, type: string) {
    this.#leaf = leaf
    this.#owner = { type, atomic: leaf.store.atomic }
  }

  draft(): unknown {
    this.used = true
    if (!this.#open) {
      const { atomic, transaction } = this.#leaf.store
      const state = this.#leaf.read()
      const kind = kindOf(state, atomic)
      if (kind === 'opaque') throw transaction.fail(mistake('not-draftable', this.#owner.type, state))
      this.#open = isImmutable(kind) ? openMutableCopy(state as ImmutableValue) : openProxy(state, this.#owner)
    }
    return this.#open.value
  }

  snapshot(): unknown {
    try {
      return this.#open?.snapshot()
    } catch (error) {
      // Taking a snapshot follows an inserted cycle until the stack is full. Ending the draft does not.
      if (error instanceof TypeError || error instanceof LeafduxError) throw error
      const state = this.finish()
      this.#leaf.write(state, this.#owner.type)
      return state
    }
  }

  replace(state: unknown): void {
    if (!this.#open?.restart?.(state)) this.finish()
  }

  /** Ends the draft and gives its state, or `undefined` if none was open. */
  finish(): unknown {
    const open = this.#open
    this.#open = undefined
    return open?.finish()
  }

  withoutDrafts(value: unknown, previous?: unknown): unknown {
    const open = this.#open
    return open ? replaceDrafts(value, previous, open, this.#owner) : value
  }
}

function openProxy(state: unknown, owner: DraftOwner): OpenDraft {
  const { atomic } = owner
  /** Tells mutative to draft class instances, and to leave Immutable and atomic values alone. */
  const mark = (value: unknown): 'immutable' | 'mutable' | undefined => {
    // It knows plain data by itself, and copies that far faster when it is not marked.
    if (typeof value !== 'object' || !value || Object.getPrototypeOf(value) === Object.prototype) return undefined
    const kind = kindOf(value, atomic)
    if (!isWhole(value, kind, atomic)) return kind === 'object' || kind === 'instance' ? 'immutable' : undefined
    replaceDraftsInPlace(value, owner)
    return 'mutable'
  }
  // mutative looks for drafts in inserted values only once a child has been drafted, so the state is made a child.
  const [holder, finish] = create({ state }, { mark })
  const value = holder.state as object
  return { value, snapshot: () => current(value), finish: () => finish().state }
}
