import { kindOf } from '../../values/kind.js'
import type { Codec } from '../codec/index.js'
import type { LeafRecord } from './entry.js'
import { overlay, sameApartFrom } from './exclusions.js'
import { missingFields, sameClass, withClass, withNewFields, withoutClass } from './leaf-class.js'
import type { PersistedLeaf } from './options.js'
import { type Steps, wait } from './steps.js'

/** One leaf's options at work: its state as a record, and a record as its state. */
export class LeafCoding {
  readonly version: number
  readonly #key: string
  readonly #codec: Codec
  readonly #options: PersistedLeaf
  readonly #exclude: readonly (readonly unknown[])[]
  /** Whether the leaf's state has been seen to lie in fields, which a later state may lack if they are optional. */
  #usesFields = false
  #probed: { readonly initial: unknown; readonly needsCodec: boolean } | undefined

  constructor(key: string, options: PersistedLeaf, codec: Codec) {
    this.version = options.version ?? 0
    this.#key = key
    this.#codec = codec
    this.#options = options
    this.#exclude = options.exclude ?? []
  }

  /** Whether the two states would be saved alike. */
  same(a: unknown, b: unknown): boolean {
    return sameApartFrom(a, b, this.#exclude)
  }

  /** The state, with the values that another has at the excluded paths. */
  withExcluded(state: unknown, source: unknown): unknown {
    return overlay(state, this.#exclude, source)
  }

  encode(state: unknown, initial: unknown): LeafRecord {
    const plain = sameClass(state, initial) && !this.#needsCodec(state, initial) ? withoutClass(state) : state
    const text: unknown = this.#codec.stringify(this.withExcluded(plain, undefined))
    if (typeof text !== 'string') throw new TypeError("The codec's stringify() must return a string")
    const deleted = missingFields(state, initial)
    return { version: this.version, state: text, ...(deleted.length > 0 && { deleted }) }
  }

  parse(record: LeafRecord): unknown {
    const saved = this.#codec.parse(record.state)
    if (saved === undefined || saved instanceof Promise) throw new TypeError("The codec's parse() gave no state")
    return saved
  }

  *migrate(saved: unknown, from: number): Steps<unknown> {
    const { migrate } = this.#options
    if (!migrate) throw new TypeError(`There is no migrate() to take version ${from} to ${this.version}`)
    const migrated: unknown = yield* wait(migrate(saved, from))
    if (migrated === undefined) throw new TypeError('migrate() returned undefined')
    return migrated
  }

  /** The leaf's state, from what was saved by its present version or migrated to it. */
  complete(saved: unknown, initial: unknown, deleted: readonly string[] = []): unknown {
    this.#usesFields ||= kindOf(saved) === 'object'
    const { merge } = this.#options
    const state: unknown = merge
      ? merge(this.withExcluded(saved, initial), initial)
      : this.withExcluded(withNewFields(saved, initial, deleted), initial)
    if (state === undefined || state instanceof Promise) throw new TypeError('merge() must return the state')
    return withClass(state, initial, this.#key)
  }

  /**
   * Whether instances of the initial state's class go to the codec as they are. They do if it knows the class, whose
   * entry may save private state. Only trying tells, since a codec can be any pair of functions.
   */
  #needsCodec(state: unknown, initial: unknown): boolean {
    if (kindOf(initial) !== 'instance') return false
    this.#usesFields ||= Object.keys({ ...(initial as object), ...(state as object) }).length > 0
    // With no fields its state can only be private, and the codec's refusal is better than saving nothing.
    if (!this.#usesFields) return true
    if (this.#probed?.initial !== initial) {
      this.#probed = { initial, needsCodec: this.#canEncode(initial) }
    }
    return this.#probed!.needsCodec
  }

  #canEncode(value: unknown): boolean {
    try {
      this.#codec.stringify(value)
      return true
    } catch {
      return false
    }
  }
}
