import { mistake } from '../errors/mistake.js'
import { copyAs } from '../values/keys.js'
import { type Fields, type ImmutableValue, kindOf } from '../values/kind.js'
import { type Branded, DRAFT } from './brand.js'

/** A value that is being written to. */
export interface OpenDraft {
  readonly value: unknown
  /** Whether a write has been tried, even one that changed nothing. */
  readonly isWritten: boolean
  snapshot(): unknown
  /** The state that it has come to. Nothing may be written after this. */
  finish(): unknown
  /** Makes any later use of it an error. */
  close(): void
  /** Goes on from another state, where it can. */
  restart?(state: unknown): boolean
}

/** Drafts that have been put inside a mutable copy. */
export interface DraftedParts {
  /** The value with a snapshot in the place of each. */
  resolve(value: ImmutableValue): ImmutableValue
  close(): void
}

// On a mutable collection `slice` and `map` change it, though they read as queries. The methods that are built on `slice` would
// then destroy it: `take(1)` drops all other items, and `delete(1)` empties a List.
const WRITERS = ['splice', 'pop', 'shift']
const ON_SNAPSHOT = ['slice', 'map', 'splice', 'pop', 'shift']

function refuse(copy: { [DRAFT]: { type: string } }): never {
  throw mistake('stale-draft', copy[DRAFT].type)
}

/** The prototype of every mutable copy that has ended. One for all, since engines slow down at each new prototype. */
const ENDED = /* @__PURE__ */ new Proxy(
  {},
  { get: (_, __, copy) => refuse(copy), set: (_, __, ___, copy) => refuse(copy) },
)

/** The draft of an Immutable value: its mutable copy. */
export class MutableCopy implements OpenDraft, Branded {
  readonly base: ImmutableValue
  readonly type: string
  readonly value: ImmutableValue
  parts: DraftedParts | undefined
  /** What the copy has gone on from. */
  #state: ImmutableValue

  constructor(base: ImmutableValue, type: string) {
    this.base = this.#state = base
    this.type = type
    // Nothing that is put on it is enumerable, so that no twin gets it.
    this.value = Object.defineProperty(base.asMutable(), DRAFT, { value: this })
    if (kindOf(base) === 'Record') return
    for (const name of ON_SNAPSHOT) {
      const method = (base as unknown as Fields)[name] as ((...args: unknown[]) => unknown) | undefined
      if (!method) continue
      const onSnapshot = (...args: unknown[]): unknown => {
        const result = method.apply(this.seal(), args)
        return WRITERS.includes(name) ? this.#goOnFrom(result) : result
      }
      Object.defineProperty(this.value, name, { value: onSnapshot })
    }
  }

  get isWritten(): boolean {
    return this.#state !== this.base || this.value.wasAltered()
  }

  // Sealing the copy itself would turn later writes through it into new values that nobody keeps, as in
  // `this.draft.set('n', this.state.n + 1)`. So a twin is sealed, and the copy goes on from that.
  seal(): ImmutableValue {
    if (this.value.wasAltered()) this.#goOnFrom(this.#twin())
    return this.#state
  }

  snapshot(): ImmutableValue {
    const sealed = this.seal()
    return this.parts?.resolve(sealed) ?? sealed
  }

  finish(): ImmutableValue {
    return this.value.wasAltered() && !this.parts ? this.#twin() : this.snapshot()
  }

  // It shares nodes with the committed state, and could still write to them.
  close(): void {
    this.parts?.close()
    Object.setPrototypeOf(this.value, ENDED)
  }

  restart(next: unknown): boolean {
    const fits = !this.parts && next !== null && Object.getPrototypeOf(next) === Object.getPrototypeOf(this.value)
    if (fits) this.#goOnFrom(next)
    return fits
  }

  #twin(): ImmutableValue {
    return copyAs(this.value).asImmutable()
  }

  #goOnFrom(next: unknown): ImmutableValue {
    this.#state = next as ImmutableValue
    return Object.assign(this.value, this.#state.asMutable())
  }
}
