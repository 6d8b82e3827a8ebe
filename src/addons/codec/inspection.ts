import { describe } from '../../errors/describe.js'
import { mistake, type Variant } from '../../errors/mistake.js'
import { toIndex } from '../../values/keys.js'
import { type Class, type Fields, kindOf } from '../../values/kind.js'
import type { NamedClass } from './classes.js'
import { collectionNameOf, holesIn, isKeyed, itemsOf, MOST_HOLES } from './collections.js'
import { BUILT_INS, COLLECTION_TAG, DEEPEST } from './format.js'

const FINISHED = -1
const IN_A_KEY = Symbol()

/**
 * One walk over a value before devalue writes it. It packs named classes and Immutable collections, and refuses what
 * would not come back as it is: left alone, devalue writes a subclass of `Map` as a `Map` and recurses without limit.
 */
export class Inspection {
  /** For each tag, the values that are stored under it and what they are stored as. */
  readonly packed = new Map<string, Map<unknown, object>>()
  readonly #classes: ReadonlyMap<unknown, NamedClass>
  readonly #hasImmutable: boolean
  /** The depth of each object that the walk is inside of. */
  readonly #seen = new Map<object, number>()
  readonly #path: unknown[] = []
  /** The depth of the innermost value on the path that can only be built after its contents. */
  #sealedAt = -1
  #holes = 0

  /** @param classes By prototype. */
  constructor(classes: ReadonlyMap<unknown, NamedClass>, hasImmutable: boolean) {
    this.#classes = classes
    this.#hasImmutable = hasImmutable
  }

  visit(value: unknown): void {
    if (typeof value === 'function' || typeof value === 'symbol') {
      this.#refuse(typeof value === 'function' ? 'function' : 'symbol')
    }
    if (typeof value !== 'object' || value === null) return
    const depth = this.#seen.get(value)
    if (depth === undefined) {
      this.#seen.set(value, this.#path.length)
      this.#enter(value)
      this.#seen.set(value, FINISHED)
    } else if (depth !== FINISHED && depth <= this.#sealedAt) {
      this.#refuse('cycle')
    }
  }

  #enter(value: object): void {
    const named = this.#classes.get(Object.getPrototypeOf(value))
    const kind = kindOf(value)
    if (!named && kind === 'opaque') return this.#requireBuiltIn(value)
    if (this.#path.length >= DEEPEST) {
      throw mistake('too-deep', `${this.#where(8)}…`, DEEPEST)
    }
    if (named) return this.#instance(value, named)
    if (kind === 'object') return this.#fields(value)
    if (collectionNameOf(value)) return this.#collection(value)
    this.#requireBuiltIn(value)
    if (kind === 'array') this.#array(value as unknown[])
    else if (kind === 'map') this.#entries(value as Map<unknown, unknown>)
    else this.#items(value as Set<unknown>)
  }

  #step(key: unknown, value: unknown): void {
    this.#path.push(key)
    this.visit(value)
    this.#path.pop()
  }

  #fields(fields: object): void {
    for (const key of Object.keys(fields)) {
      if (key === '__proto__') this.#refuse('protoKey')
      this.#step(key, (fields as Fields)[key])
    }
    for (const symbol of Object.getOwnPropertySymbols(fields)) {
      if (Object.prototype.propertyIsEnumerable.call(fields, symbol)) {
        this.#refuse('symbolKey', symbol)
      }
    }
  }

  #array(array: readonly unknown[]): void {
    // By its keys, because a sparse array can be billions long. Those that are no index come last.
    const keys = Object.keys(array)
    const last = toIndex(keys[keys.length - 1] ?? '0')
    if (keys.length > 0 && (typeof last !== 'number' || last >= array.length)) this.#refuse('extraProperty', last)
    if (keys.length === array.length) this.#items(array)
    else for (const key of keys) this.#step(Number(key), array[Number(key)])
  }

  #items(items: Iterable<unknown>): void {
    let index = 0
    for (const item of items) this.#step(index++, item)
  }

  #entries(entries: Iterable<[unknown, unknown]>): void {
    for (const [key, value] of entries) {
      this.#step(IN_A_KEY, key)
      this.#step(key, value)
    }
  }

  #instance(value: object, named: NamedClass): void {
    let packed: object
    try {
      packed = named.pack(value)
    } catch (cause) {
      this.#refuse('encodeThrew', undefined, { cause })
    }
    this.#record(named.tag, value, packed)
    const outer = this.#sealedAt
    if (!named.allowsCycles) this.#sealedAt = this.#path.length
    if (Array.isArray(packed)) this.#step('encode()', packed[0])
    else this.#fields(packed)
    this.#sealedAt = outer
  }

  #collection(value: object): void {
    const name = collectionNameOf(value)!
    if (!this.#hasImmutable) this.#refuse('immutableModule', name)
    if (name === 'List') this.#holes += holesIn(value as Iterable<unknown>)
    if (this.#holes > MOST_HOLES) this.#refuse('holes')
    this.#record(COLLECTION_TAG + name, value, itemsOf(name, value as Iterable<unknown>))
    const outer = this.#sealedAt
    this.#sealedAt = this.#path.length
    if (isKeyed(name)) this.#entries(value as Iterable<[unknown, unknown]>)
    else this.#items(value as Iterable<unknown>)
    this.#sealedAt = outer
  }

  #record(tag: string, value: object, packed: object): void {
    if (!this.packed.has(tag)) this.packed.set(tag, new Map())
    this.packed.get(tag)!.set(value, packed)
  }

  /** Lets through the built-in classes that devalue knows, from any realm, but not their subclasses. */
  #requireBuiltIn(value: object): void {
    const tag = Object.prototype.toString.call(value).slice(8, -1)
    const known = tag === 'Array' || tag === 'Map' || tag === 'Set' || BUILT_INS.has(tag)
    if (!known || (value.constructor as Class | undefined)?.name !== tag) this.#refuse(variantFor(value), value)
    if (tag === 'Array' || ArrayBuffer.isView(value)) return
    const [property] = Object.keys(value)
    if (property !== undefined) this.#refuse('extraProperty', property)
  }

  #refuse(variant: Variant, received?: unknown, options?: ErrorOptions): never {
    throw mistake('cannot-encode', this.#where(), received, variant, options)
  }

  #where(steps?: number): string {
    const spell = (key: unknown): string => {
      if (key === IN_A_KEY) return '.keys()'
      return typeof key === 'string' && /^[a-z_$][\w$]*(\(\))?$/i.test(key) ? `.${key}` : `[${describe(key)}]`
    }
    return `value${this.#path.slice(0, steps).map(spell).join('')}`
  }
}

function variantFor(value: object): Variant {
  const kind = kindOf(value)
  if (kind === 'Record') return 'unknownRecord'
  if ('@@__IMMUTABLE_SEQ__@@' in value) return 'seq'
  return kind === 'instance' ? 'unknownInstance' : 'unknownBuiltIn'
}
