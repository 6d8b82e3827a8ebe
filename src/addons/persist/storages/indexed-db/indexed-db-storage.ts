import { mistake } from '../../../../errors/mistake.js'
import { type IndexedDbStorage, OPEN } from '../backend.js'
import { LogBackend } from './log-backend.js'

/**
 * A `storage` for `persist` whose saves cost what changed: it holds a snapshot and a log of diffs in IndexedDB.
 * @param name The name of the database, which must be leafdux's alone. Any number of keys can share it.
 */
export function indexedDbStorage(name = 'leafdux'): IndexedDbStorage {
  if (typeof name !== 'string' || name === '') throw mistake('bad-argument', 'indexedDbStorage', name)
  return { [OPEN]: (options) => new LogBackend(name, options) }
}
