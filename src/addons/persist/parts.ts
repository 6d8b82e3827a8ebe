import type { AnyStore } from '../../index.js'
import type { EntryStorage } from './entry-storage.js'
import type { Reporter } from './reporter.js'
import type { SavedLeaf } from './saved-leaf.js'

/** What loading and saving both work on. */
export interface Parts {
  readonly store: AnyStore
  readonly storage: EntryStorage
  readonly leaves: readonly SavedLeaf[]
  readonly reporter: Reporter
}
