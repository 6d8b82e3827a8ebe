/** @module leafdux/view */

export type { ViewTypes } from './definitions.js'
export type { Unwrapped, View, ViewLinks } from './inferred-types.js'
export { INDEX, PARENT, ROOT, TYPE } from './symbols.js'
export { unwrap } from './unwrap.js'
export { wrap, type WrapIn, type WrapAs } from './wrap.js'
