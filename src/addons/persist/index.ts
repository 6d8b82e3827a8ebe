export type { KeptText } from './kept.js'
export type { PersistedLeaf, PersistErrorContext, PersistOptions, PersistStorage } from './options.js'
export { persist, type Persistence } from './persist.js'
