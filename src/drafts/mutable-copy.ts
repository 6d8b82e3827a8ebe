import { mistake } from '../errors/mistake.js'
import { copyAs } from '../values/keys.js'
import { type Fields, type ImmutableValue, kindOf } from '../values/kind.js'
import { DRAFT } from './brand.js'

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

// On a mutable collection these two change it, though they read as queries. The methods that are built on `slice` would
// then destroy it: `take(1)` drops all other items, and `delete(1)` empties a List.
const READERS = ['slice', 'map']
const WRITERS = ['splice', 'pop', 'shift']

/** The draft of an Immutable value: its mutable copy. */
export function openMutableCopy(state: ImmutableValue, type: string): OpenDraft {
  const first = state
  const value = state.asMutable()
  const goOnFrom = (next: unknown): ImmutableValue => Object.assign(value, (state = next as ImmutableValue).asMutable())
  // Sealing the copy itself would turn later writes through it into new values that nobody keeps, as in
  // `this.draft.set('n', this.state.n + 1)`. So a twin is sealed, and the copy goes on from that.
  const sealed = (): ImmutableValue => (value.wasAltered() ? copyAs(value).asImmutable() : state)
  const snapshot = (): ImmutableValue => {
    if (value.wasAltered()) goOnFrom(sealed())
    return state
  }

  Object.defineProperty(value, DRAFT, { value: { base: state, snapshot } })
  if (kindOf(state) !== 'Record') {
    for (const name of [...READERS, ...WRITERS]) {
      const method = (state as unknown as Fields)[name] as ((...args: unknown[]) => unknown) | undefined
      if (!method) continue
      const onSnapshot = (...args: unknown[]): unknown => {
        const result = method.apply(snapshot(), args)
        return WRITERS.includes(name) ? goOnFrom(result) : result
      }
      // Not enumerable, so that no twin gets it.
      Object.defineProperty(value, name, { value: onSnapshot })
    }
  }

  return {
    value,
    get isWritten() {
      return state !== first || value.wasAltered()
    },
    snapshot,
    finish: sealed,
    close() {
      // It shares nodes with the committed state, and could still write to them.
      const refuse = (): never => {
        throw mistake('stale-draft', type)
      }
      Object.setPrototypeOf(value, new Proxy({}, { get: refuse, set: refuse }))
    },
    restart(next) {
      const fits = next !== null && Object.getPrototypeOf(next) === Object.getPrototypeOf(value)
      if (fits) goOnFrom(next)
      return fits
    },
  }
}
