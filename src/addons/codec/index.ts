/** @module leafdux/codec */

export type { CodecClass, CustomClass } from './classes.js'
export { type Codec, type CodecOptions, createCodec } from './codec.js'
export type { ImmutableModule } from './collections.js'
