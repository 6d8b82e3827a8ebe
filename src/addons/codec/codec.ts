import { stringify, unflatten } from 'devalue'
import { checkOptions } from '../../errors/check-options.js'
import { LeafduxError } from '../../errors/leafdux-error.js'
import { type ErrorCode, mistake } from '../../errors/mistake.js'
import { type Class, isPlain } from '../../values/kind.js'
import { checkTable } from './check-table.js'
import { type CodecClass, nameClass } from './classes.js'
import { buildCollection, COLLECTION_NAMES, type ImmutableModule, isImmutableModule } from './collections.js'
import { COLLECTION_TAG } from './format.js'
import { Inspection } from './inspection.js'

/** Turns values into text and back. */
export interface Codec {
  /** The value as JSON text that is safe inside a `<script>` element. Throws for what would not come back equal. */
  stringify(value: unknown): string
  /** The value that `stringify` was given. Throws for text that it cannot have written. */
  parse(text: string): unknown
}

/** The options of `createCodec`. `Instances` holds the type of each named class's instances, and is inferred. */
export interface CodecOptions<Instances = Record<string, unknown>> {
  /** Classes and `Record` factories, by the name to store them under. One that has two names is written by the first. */
  classes?: { readonly [Name in keyof Instances]: CodecClass<Instances[Name]> }
  /** The `immutable` module, for its collections. */
  immutable?: ImmutableModule
}

const optionRules = { classes: isPlain, immutable: isImmutableModule }

/** By `stringify`, since `Codec` is a public type with room for nothing else, and users may spread one into their own. */
const made = /* @__PURE__ */ new WeakMap<Codec['stringify'], readonly Class[]>()

/** The classes that have an `encode` of their own, or `undefined` for a codec that `createCodec` did not make. */
export const customClassesOf = (codec: Codec): readonly Class[] | undefined => made.get(codec.stringify)

/** Whether a codec is known only to carry values, where another may also encrypt or compress them. */
export const isTransparent = ({ stringify: write }: Codec): boolean => write === JSON.stringify || made.has(write)

/** Makes a codec for what JSON cannot carry: dates, maps, sets, shared references, and the classes that it is given. */
export function createCodec<Instances>(options: CodecOptions<Instances> = {}): Codec {
  checkOptions('createCodec', options, optionRules)
  const { immutable } = options
  const classes = Object.entries(options.classes ?? {}).map(([name, entry]) => nameClass(name, entry))
  const byPrototype = new Map(classes.map((named) => [named.prototype, named] as const).reverse())
  const revivers = Object.fromEntries(classes.map(({ tag, unpack }) => [tag, unpack]))
  if (immutable) {
    for (const name of COLLECTION_NAMES) {
      revivers[COLLECTION_TAG + name] = (items) => buildCollection(immutable, name, items)
    }
  }

  const codec: Codec = {
    stringify(value) {
      const inspection = new Inspection(byPrototype, immutable !== undefined)
      try {
        inspection.visit(value)
        const reducers = [...inspection.packed].map(
          ([tag, packed]) => [tag, (part: unknown) => packed.get(part)] as const,
        )
        return stringify(value, Object.fromEntries(reducers))
      } catch (error) {
        throw explained(error, 'cannot-encode', 'value')
      }
    },

    parse(text) {
      if (typeof text !== 'string') {
        throw mistake('bad-argument', 'parse', text, 'string')
      }
      try {
        // trim() also takes off a byte-order mark, which JSON.parse refuses.
        const table = JSON.parse(text.trim()) as number | unknown[]
        if (Array.isArray(table)) checkTable(table, revivers)
        return unflatten(table, revivers) as unknown
      } catch (error) {
        throw explained(error, 'cannot-decode', 'parse')
      }
    },
  }
  made.set(
    codec.stringify,
    classes.flatMap(({ custom }) => custom ?? []),
  )
  return codec
}

const explained = (cause: unknown, code: ErrorCode, subject: string): LeafduxError =>
  cause instanceof LeafduxError ? cause : mistake(code, subject, undefined, undefined, { cause })
