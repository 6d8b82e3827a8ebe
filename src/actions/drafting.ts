import { create, current } from 'mutative'
import { mistake } from '../errors/mistake.js'
import { copyAs } from '../values/keys.js'
import { type Class, type ImmutableValue, isImmutable, kindOf } from '../values/kind.js'
import type { Drafting, Leaf } from './leaf.js'
import { isWhole, replaceDrafts, replaceDraftsInPlace } from './stray-drafts.js'

/** A value that is being written to. */
interface OpenDraft {
  readonly value: unknown
  snapshot(): unknown
  finish(): unknown
  /** Goes on from another state, where it can. */
  restart?(state: unknown): boolean
}

/** Opens a leaf's draft when a command first asks for it, and again after a reducer has replaced the state. */
export class LeafDrafting implements Drafting {
  readonly #leaf: Leaf
  readonly #type: string
  #open: OpenDraft | undefined

  constructor(leaf: Leaf, type: string) {
    this.#leaf = leaf
    this.#type = type
  }

  draft(): unknown {
    if (!this.#open) {
      const { atomic, commit } = this.#leaf.store
      const state = this.#leaf.read()
      const kind = kindOf(state, atomic)
      if (kind === 'opaque') throw commit.fail(mistake('not-draftable', this.#type, state))
      this.#open = isImmutable(kind) ? openMutableCopy(state as ImmutableValue) : openProxy(state, atomic)
    }
    return this.#open.value
  }

  snapshot(): unknown {
    try {
      return this.#open?.snapshot()
    } catch (error) {
      // Taking a snapshot follows an inserted cycle until the stack is full. Ending the draft does not.
      if (error instanceof TypeError) throw error
      const state = this.finish()
      this.#leaf.write(state, this.#type)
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
    return open ? replaceDrafts(value, previous, open, this.#leaf.store.atomic) : value
  }
}

function openProxy(state: unknown, atomic: readonly Class[]): OpenDraft {
  /** Tells mutative to draft class instances, and to leave Immutable and atomic values alone. */
  const mark = (value: unknown): 'immutable' | 'mutable' | undefined => {
    // It knows plain data by itself, and copies that far faster when it is not marked.
    if (typeof value !== 'object' || !value || Object.getPrototypeOf(value) === Object.prototype) return undefined
    const kind = kindOf(value, atomic)
    if (!isWhole(value, kind, atomic)) return kind === 'object' || kind === 'instance' ? 'immutable' : undefined
    replaceDraftsInPlace(value)
    return 'mutable'
  }
  // mutative looks for drafts in inserted values only once a child has been drafted, so the state is made a child.
  const [holder, finish] = create({ state }, { mark })
  const value = holder.state as object
  return { value, snapshot: () => current(value), finish: () => finish().state }
}

function openMutableCopy(state: ImmutableValue): OpenDraft {
  const value = state.asMutable()
  const restart = (next: unknown): boolean => {
    if (Object.getPrototypeOf(next) !== Object.getPrototypeOf(value)) return false
    state = next as ImmutableValue
    Object.assign(value, state.asMutable())
    return true
  }
  // Sealing the copy itself would turn later writes through it into new values that nobody keeps, as in
  // `this.draft.set('n', this.state.n + 1)`. So a twin is sealed, and the copy goes on from that.
  const snapshot = (): unknown => {
    if (value.wasAltered()) restart(copyAs(value).asImmutable())
    return state
  }
  return { value, snapshot, restart, finish: () => (value.wasAltered() ? value.asImmutable() : state) }
}
