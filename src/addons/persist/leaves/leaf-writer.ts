import type { LeafduxError } from '../../../errors/leafdux-error.js'
import { sameClass } from '../../../values/kind.js'
import type { Form } from '../format/packing.js'
import type { LeafRecord } from '../format/record.js'
import type { Reporter } from '../reporter.js'
import type { LeafCoding } from './leaf-coding.js'
import type { Refusal } from './leaf-reader.js'

/** Makes one leaf's records, and reports once why it cannot. */
export class LeafWriter {
  /** Remembered, because by the time that `unmount` dispatches, the store has forgotten it. */
  initial: unknown
  readonly #key: string
  readonly #coding: LeafCoding
  readonly #reporter: Reporter
  /** Hot reloading brings a new class for the initial state, while the present state keeps the old one. */
  readonly #formerInitials: unknown[] = []
  #unencodable: { readonly state: unknown; readonly cause: unknown } | undefined
  #reported: { readonly about: unknown; readonly waiting: string; readonly error: LeafduxError } | undefined

  constructor(key: string, coding: LeafCoding, reporter: Reporter) {
    this.#key = key
    this.#coding = coding
    this.#reporter = reporter
  }

  useInitial(initial: unknown): void {
    if (this.initial !== undefined && !sameClass(initial, this.initial)) this.#formerInitials.push(this.initial)
    this.initial = initial
  }

  /** The record of a state, or `undefined` if it cannot be encoded. */
  encode(state: unknown, recordOf: (form: Form) => LeafRecord): LeafRecord | undefined {
    if (this.#isUnencodable(state)) return undefined
    try {
      const initial = this.#formerInitials.find((former) => sameClass(former, state)) ?? this.initial
      return recordOf(this.#coding.formOf(state, initial))
    } catch (cause) {
      this.#unencodable = { state, cause }
      return undefined
    }
  }

  /**
   * Why the leaf was left out of a write: a record that must not be overwritten, or else the state that `encode` refused.
   * @param waiting The keys of the leaves that were left out with it.
   */
  failure(refusal: Refusal | undefined, waiting: readonly string[]): LeafduxError {
    if (refusal && waiting.length === 0) return refusal.error
    const about = refusal ?? this.#unencodable
    if (this.#reported?.about !== about || this.#reported?.waiting !== String(waiting)) {
      const cause = refusal ? {} : { cause: this.#unencodable!.cause }
      const error = this.#reporter.report(refusal ? 'newer-version' : 'not-saved', {
        leaf: this.#key,
        waiting,
        ...cause,
      })
      this.#reported = { about, waiting: String(waiting), error }
    }
    return this.#reported!.error
  }

  /** What was reported about that state, if it is known that it cannot be encoded. */
  errorFor(state: unknown): LeafduxError | undefined {
    return this.#isUnencodable(state) ? this.#reported?.error : undefined
  }

  succeeded(): void {
    this.#unencodable = this.#reported = undefined
  }

  #isUnencodable(state: unknown): boolean {
    return this.#unencodable !== undefined && this.#coding.same(this.#unencodable.state, state)
  }
}
