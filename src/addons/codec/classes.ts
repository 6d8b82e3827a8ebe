import { isFunction, isObject } from '../../errors/check-options.js'
import { mistake, type Variant } from '../../errors/mistake.js'
import { noteCopiedByFields } from '../../values/hidden-state.js'
import { copyAs } from '../../values/keys.js'
import { type Class, type Fields, type ImmutableValue, kindOf } from '../../values/kind.js'
import { unshadow } from '../../values/revive.js'
import { CLASS_TAG } from './format.js'

/** A class that is stored as something other than its own enumerable fields. */
export interface CustomClass<T = unknown> {
  /** Only its own instances match: a subclass needs its own entry. */
  readonly class: { readonly prototype: T } | Class<T>
  /** Returns what to store: anything that the codec takes. */
  encode(value: T): unknown
  /** Gets what `encode` returned or, from text that was written before it had one, the plain fields. */
  decode(data: unknown): T
}

/** An entry of the `classes` option: a class, a `Record` factory, or a class with its own encoding. */
export type CodecClass<T = unknown> = Class<T> | CustomClass<T>

/** A class under its stored name. */
export interface NamedClass {
  readonly tag: string
  readonly prototype: object
  /** Whether an instance exists before its contents do, so that they can refer back to it. */
  readonly allowsCycles: boolean
  /** The class, if it has an `encode` of its own. */
  readonly custom?: Class
  /** What is stored: an object of fields, or an array that holds what `encode` returned. */
  pack(value: object): object
  unpack(packed: object): unknown
}

// devalue writes tags without escaping them.
const NAME = /^[\p{L}\p{N}_$@./:-]+$/u

export function nameClass(name: string, entry: unknown): NamedClass {
  const refuse = (variant: Variant): never => {
    throw mistake('bad-option', `createCodec: classes.${name}`, entry, variant)
  }
  if (!NAME.test(name)) refuse('className')
  const custom = isObject(entry) ? entry : undefined
  const type = custom ? custom.class : entry
  const prototype: unknown = isFunction(type) ? type.prototype : undefined
  if (!isObject(prototype) || (custom && !(isFunction(custom.encode) && isFunction(custom.decode)))) {
    return refuse('classEntry')
  }

  const named = { tag: CLASS_TAG + name, prototype, allowsCycles: false }
  if (custom) return { ...named, ...byOwnEncoding(custom as unknown as CustomClass), custom: type as Class }
  const bare = Object.create(prototype) as object
  if (kindOf(bare) === 'Record') return { ...named, ...asRecord(type as Class, name) }
  if (kindOf(bare) !== 'instance' || [Array, Date, RegExp, Error].some((builtIn) => bare instanceof builtIn)) {
    refuse('hiddenState')
  }
  return { ...named, ...byFields(prototype, name), allowsCycles: true }
}

type Packing = Pick<NamedClass, 'pack' | 'unpack'>

function byOwnEncoding(custom: CustomClass): Packing {
  return {
    pack: (value) => [custom.encode(value)],
    unpack: (packed) => custom.decode(Array.isArray(packed) ? packed[0] : packed),
  }
}

function byFields(prototype: object, name: string): Packing {
  noteCopiedByFields(prototype)
  return {
    pack: (value) => ({ ...value }),
    // In place, because in a cycle devalue asks for the instance while it is still filling in the fields.
    unpack: (packed) => Object.setPrototypeOf(fieldsIn(packed, name), prototype) as unknown,
  }
}

function asRecord(type: Class, name: string): Packing {
  // The factory that Record() made. A subclass's own constructor may need arguments, or throw when given fields.
  let factory = type
  while (kindOf((Object.getPrototypeOf(factory) as Class).prototype) === 'Record') {
    factory = Object.getPrototypeOf(factory) as Class
  }
  const dropped = new Set<string>()
  return {
    pack: (value) => Object.fromEntries(unshadow(value) as Iterable<[string, unknown]>),
    unpack(packed) {
      const fields = Object.entries(fieldsIn(packed, name))
      const record = Reflect.construct(factory, [fields], type) as ImmutableValue
      for (const [key] of fields) {
        if (record.has(key) || dropped.has(key)) continue
        dropped.add(key)
        if (process.env.NODE_ENV !== 'production') {
          console.warn(`[leafdux] ${name}.${key} is left out, because the Record has no such field.`)
        }
      }
      return record
    },
  }
}

/** The stored fields, also where the class had an `encode` that returned them when the text was written. */
function fieldsIn(packed: object, name: string): Fields {
  if (!Array.isArray(packed)) return packed as Fields
  if (kindOf(packed[0]) === 'object') return copyAs(packed[0] as Fields)
  throw new TypeError(`${name} was stored by an encode(), so it needs a decode()`)
}
