import { describe } from '../../../errors/describe.js'
import { isPlain, kindOf, sameClass } from '../../../values/kind.js'
import type { Codec } from '../../codec/index.js'
import { absentFields, withDefaults } from './defaults.js'
import { overlay, type Path, sameApartFrom, strip, type Stripped } from './exclusions.js'
import { withClass, withoutClass } from './leaf-class.js'
import type { PersistedLeaf } from '../options.js'
import { type Form, unpack, wholeRecord } from '../format/packing.js'
import { type ClassRestorer, LazyRecord, type LeafRecord, textOf, type Traits } from '../format/record.js'
import { type Operation, wait } from '../operations.js'
import { requireValid } from './validation.js'

/** One leaf's options at work: its state as a record, and a record as its state. */
export class LeafCoding {
  readonly version: number
  readonly codec: Codec
  readonly #key: string
  readonly #options: PersistedLeaf
  readonly #exclude: readonly Path[]
  /** Whether the leaf's state has been seen to lie in fields, which a later state may lack if they are optional. */
  #usesFields = false
  #last: Stripped | undefined
  #probed: { readonly initial: unknown; readonly needsCodec: boolean } | undefined

  constructor(key: string, options: PersistedLeaf, codec: Codec) {
    this.version = options.version ?? 0
    this.codec = codec
    this.#key = key
    this.#options = options
    this.#exclude = options.exclude ?? []
  }

  /** Whether the two states would be saved alike. */
  same(a: unknown, b: unknown): boolean {
    return sameApartFrom(a, b, this.#exclude)
  }

  /** Whether the codec makes the same text of two values, as it does of an instance that another tab has left alone. */
  readonly encodesAlike = (a: unknown, b: unknown): boolean => {
    try {
      return sameClass(a, b) && this.codec.stringify(a) === this.codec.stringify(b)
    } catch {
      return false
    }
  }

  /** The state, with the values that another has at the excluded paths. */
  withExcluded(state: unknown, source: unknown): unknown {
    return overlay(state, this.#exclude, source)
  }

  formOf(state: unknown, initial: unknown): Form {
    const absent = absentFields(state, initial)
    const traits: Traits = {
      version: this.version,
      ownType: departsFrom(initial, state) || undefined,
      absent: absent.length > 0 ? absent : undefined,
    }
    const isOfClass = sameClass(state, initial)
    const restoreClass = isOfClass ? this.#restorerFor(initial) : undefined
    const shown = isOfClass && !restoreClass && !this.#needsCodec(state, initial) ? withoutClass(state) : state
    this.#last = { state: shown, stripped: strip(shown, this.#exclude, this.#last) }
    return { traits, value: this.#last.stripped, restoreClass }
  }

  /** A record of state that was saved elsewhere, and so has lost no field and chosen no type. */
  encodeImported(state: unknown, initial: unknown): LeafRecord {
    return wholeRecord({ ...this.formOf(state, initial), traits: { version: this.version } }, this.codec)
  }

  /** The state as it was saved. */
  parse(record: LeafRecord, initial: unknown): unknown {
    // `migrate` and `merge` may change what they are given, and the record has to stay as it was found.
    const isHandedOut = this.#options.merge || record.version < this.version
    if (record instanceof LazyRecord) {
      return isHandedOut
        ? record.decodeAfresh()
        : record.decode(record.ownType ? undefined : this.#restorerFor(initial))
    }
    return unpack(isHandedOut && 'json' in record ? (JSON.parse(textOf(record)) as LeafRecord) : record, this.codec)
  }

  *migrate(saved: unknown, from: number): Operation<unknown> {
    const { migrate } = this.#options
    if (!migrate) throw new TypeError(`There is no migrate() to take version ${from} to ${this.version}`)
    const migrated: unknown = yield* wait(migrate(saved, from))
    if (migrated === undefined) throw new TypeError('migrate() returned undefined')
    return migrated
  }

  /** The saved state, or a migrated one, with what the initial state has gained since. */
  fill(saved: unknown, record: LeafRecord, initial: unknown): unknown {
    this.#usesFields ||= isPlain(saved)
    const { merge } = this.#options
    if (merge) {
      const merged: unknown = merge(this.withExcluded(saved, initial), initial)
      if (merged === undefined || merged instanceof Promise) throw new TypeError('merge() must return the state')
      return merged
    }
    const filled =
      'state' in record
        ? withDefaults(saved, initial, record.deleted?.map((key) => [key]) ?? [], 1)
        : withDefaults(saved, initial, record.absent ?? [], Infinity)
    return this.withExcluded(filled, initial)
  }

  *validate(state: unknown): Operation {
    if (this.#options.validate) yield* requireValid(this.#options.validate, state)
  }

  /** The state in the class of the initial one. */
  withClass(plain: unknown, initial: unknown): unknown {
    const state = withClass(plain, initial, this.#key)
    if (process.env.NODE_ENV !== 'production' && state !== null && hasOtherKind(state, initial)) {
      console.warn(
        `[leafdux] ${this.#key} was saved as ${describe(state)}, but now starts as ${describe(initial)}. ` +
          'Raise its version and migrate, or give it a validate.',
      )
    }
    return state
  }

  /** For an Immutable Map or List, unless the user's functions are to be shown it without its class. */
  #restorerFor(initial: unknown): ClassRestorer | undefined {
    const kind = kindOf(initial)
    if ((kind !== 'Map' && kind !== 'List') || this.#options.merge || this.#options.validate) return undefined
    return (value) => {
      if (kindOf(value) === kind) return value
      return kindOf(value) === (kind === 'Map' ? 'map' : 'array') ? withClass(value, initial, this.#key) : undefined
    }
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
      this.codec.stringify(value)
      return true
    } catch {
      return false
    }
  }
}

/** Whether the initial state is an object, and the state is not one of its class. */
function departsFrom(initial: unknown, state: unknown): boolean {
  if (typeof initial !== 'object' || initial === null || state === null) return false
  return !sameClass(state, initial) && !(isPlain(state) && isPlain(initial))
}

const hasOtherKind = (state: unknown, initial: unknown): boolean =>
  kindOf(initial) !== 'opaque' && kindOf(state) !== kindOf(initial)
