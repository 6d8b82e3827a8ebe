/** @module leafdux/persist */

export { indexedDbStorage } from './storages/indexed-db/indexed-db-storage.js'
export type { KeptText } from './format/kept.js'
export type { IndexedDbStorage } from './storages/backend.js'
export type { PersistedLeaf, PersistErrorContext, PersistOptions, PersistStorage } from './options.js'
export { persist, type Persistence } from './persist.js'
