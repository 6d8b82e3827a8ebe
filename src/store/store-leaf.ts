import type { UnknownAction } from 'redux'
import type { Binding } from '../actions/binding.js'
import type { Leaf, LeafStore, Member } from '../actions/leaf.js'
import { withoutDrafts } from '../actions/open-drafts.js'
import { noteRead, type Source } from '../derived/reads.js'
import { isObject } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import { instanceFrom } from '../values/hidden-state.js'
import { readKey } from '../values/keys.js'
import { isImmutable, type Kind, kindOf } from '../values/kind.js'
import { revive, unshadow } from '../values/revive.js'
import type { Root } from './commit.js'
import type { Transaction, TransactionLeaf } from './transaction.js'

/**
 * The plain objects and arrays that actions have made the state of a leaf of another class, as when that is a Map or
 * else an `{ error }`. They look like JSON, but are states as they are, and so are never revived.
 */
const ownStates = /* @__PURE__ */ new WeakSet<object>()

const isJsonContainer = (kind: Kind): boolean => kind === 'object' || kind === 'array'

/** What a leaf needs of its store. */
export interface LeafOwner extends LeafStore {
  readonly transaction: Transaction
  readonly observers: { readonly selecting: unknown }
  /** `changed` is set from a mount until the root reducer has taken in the new leaf's state. */
  readonly table: { readonly changed: boolean }
  /** Missing while the store is being made, and for good if that fails. */
  readonly connection: object | undefined
}

/** A top-level key of a store and what owns it: a factory, a plain reducer, or in the classic form several of them. */
export class StoreLeaf implements TransactionLeaf {
  readonly key: string
  readonly store: LeafOwner
  mounted = false
  /** Each with its function, and the action types that it is indexed under. */
  members = new Map<string, Member & { readonly body: unknown; readonly types: readonly string[] }>()
  /** The factories that run its actions. */
  bindings: Binding[] = []
  reducer: ((state: unknown, action: UnknownAction) => unknown) | undefined
  /** A classic leaf reducer's own way to make its state from saved data. */
  defaultState: ((saved: unknown) => unknown) | undefined
  running: Leaf['running']
  drafting: Leaf['drafting']
  next: unknown
  #initial: unknown
  /** The text that was last its own state. Text has no identity to be known by. */
  #ownText: string | undefined
  #isPlain = false
  /** Its state as computed values know it. After a hot swap its methods may make something else of the same state. */
  #source: (Source & Pick<Leaf, 'members'>) | undefined

  constructor(key: string, store: LeafOwner, initial: unknown) {
    if (typeof key !== 'string' || !key || key === '__proto__') throw mistake('bad-key', 'mount', key)
    if (initial === undefined) throw mistake('bad-state', key)
    this.key = key
    this.store = store
    this.initial = initial
  }

  get initial(): unknown {
    return this.#initial
  }

  set initial(state: unknown) {
    this.#initial = unshadow(state)
    this.#isPlain = isJsonContainer(kindOf(state))
  }

  /** Whether a plain Redux reducer owns it, which makes its own initial state and shares it with no factory. */
  get isPlainReducer(): boolean {
    return this.reducer !== undefined && !this.defaultState
  }

  read(): unknown {
    const { members } = this
    if (this.#source?.members !== members) {
      const hasChanged = (seen: unknown): boolean => this.members !== members || !Object.is(this.peek(), seen)
      this.#source = { clock: this.store.clock, members, hasChanged }
    }
    return noteRead(this.#source, this.peek())
  }

  peek(): unknown {
    const { store } = this
    let state = this.drafting?.snapshot()
    if (state === undefined) state = this.next
    if (state === undefined) {
      state = (
        (store.transaction.active ? store.transaction.root : (store.observers.selecting ?? store.getState())) as Root
      )[this.key]
      // The root can be from before the leaf was mounted: after time travel, or if the action that mounted it failed.
      if (state === undefined || store.table.changed) state = this.accept(state)
    }
    store.transaction.touched?.add(this.key)
    return state
  }

  write(state: unknown, type: string): void {
    const { transaction } = this.store
    if (state === undefined) throw mistake('bad-state', type)
    if (isObject(state)) {
      const previous = this.next ?? transaction.root[this.key]
      state = withoutDrafts(state, previous)
      const isPlainUpdate = previous?.constructor === Object && (state as object).constructor === Object
      if (!isPlainUpdate && this.bindings.length > 0) state = this.#keepClass(state, previous, type)
    }
    this.admit(state)
    this.drafting?.replace(state)
    if (this.next === undefined) transaction.written.push(this)
    this.next = state
  }

  /** Notes that this is one of the leaf's own states, which `accept` takes as it is. */
  admit(state: unknown): void {
    if (this.#isPlain || !isObject(this.#initial)) return
    if (typeof state === 'string') this.#ownText = state
    else if (isJsonContainer(kindOf(state))) ownStates.add(state as object)
  }

  /** Runs its plain reducer, after any methods of the action. */
  reduce(action: UnknownAction): void {
    const state = this.next === undefined ? readKey(this.store.transaction.root, this.key) : this.next
    const next = this.reducer!(state, action)
    if (next !== state || next === undefined) this.write(next, this.key)
  }

  /** State from outside as this leaf's: plain JSON is revived after the initial state, and the rest stays as it is. */
  accept(state: unknown): unknown {
    if (state === undefined) return this.#initial
    if (this.#isPlain || this.isPlainReducer) return state
    if (state === this.#ownText || ownStates.has(state as object)) return state
    if (this.defaultState && kindOf(state) === 'object') return unshadow(this.defaultState(state))
    return revive(this.#initial, state, this.key, this.store.atomic)
  }

  /** Spreading a class instance, as reducers do, gives a plain object. Spreading an Immutable value gives its innards. */
  #keepClass(state: unknown, previous: unknown, type: string): unknown {
    const kind = kindOf(state)
    if (kind !== 'object') return kind === 'Record' ? unshadow(state) : state
    const previousKind = kindOf(previous, this.store.atomic)
    if (isImmutable(previousKind)) throw mistake('bad-state', type, state)
    const isSpread = previousKind === 'instance' && Object.keys(previous!).some((key) => key in (state as object))
    return isSpread ? instanceFrom(previous as object, state as object) : state
  }
}
