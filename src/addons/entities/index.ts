/** @module leafdux/entities */

export { entityLeaf } from './entity-leaf.js'
export type { EntityId, EntityLeaf, EntityLeafOptions, ImmutableRows } from './entity-types.js'
