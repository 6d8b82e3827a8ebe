/** @module leafdux/history */

export { createHistory, type History } from './history.js'
export type { HistoryOptions } from './options.js'
