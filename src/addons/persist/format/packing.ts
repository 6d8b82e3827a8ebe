import { type Codec, isTransparent } from '../../codec/codec.js'
import { withoutClass } from '../leaves/leaf-class.js'
import { isPlainJson } from './plain-json.js'
import { type ClassRestorer, LazyRecord, type LeafRecord, type Packed, type Traits } from './record.js'

/** A state as it is to be stored: without the excluded paths, and without its class unless there is a `restoreClass`. */
export interface Form {
  readonly traits: Traits
  readonly value: unknown
  readonly restoreClass?: ClassRestorer | undefined
}

export function wholeRecord({ traits, value, restoreClass }: Form, codec: Codec): Traits & Packed {
  return { ...traits, ...pack(restoreClass ? withoutClass(value) : value, codec) }
}

export function pack(value: unknown, codec: Codec): Packed {
  if (isTransparent(codec) && isPlainJson(value)) return { json: value }
  const encoded: unknown = codec.stringify(value)
  if (typeof encoded !== 'string') throw new TypeError("The codec's stringify() must return a string")
  return { encoded }
}

export function unpack(packed: Packed | LeafRecord, codec: Codec): unknown {
  if (packed instanceof LazyRecord) return packed.decodeAfresh()
  const value =
    'state' in packed ? parse(packed.state, codec) : 'json' in packed ? packed.json : parse(packed.encoded, codec)
  if (value === undefined || value instanceof Promise) throw new TypeError("The codec's parse() gave no state")
  return value
}

/** Text that `codec: JSON` wrote stays readable without that option, wherever `createCodec` cannot have written it. */
function parse(text: string, codec: Codec): unknown {
  const isBareJson = isTransparent(codec) && /^[{"\dtfn]/.test(text)
  return isBareJson ? JSON.parse(text) : codec.parse(text)
}
