/** @module leafdux/query */

export { query } from './query.js'
export type { Query, QueryBuilder, QueryRows, QueryValue } from './query-types.js'
