import { valueLeaf } from 'leafdux'
import { Outbox } from 'leafdux/outbox'
import { Offline, Revision } from './connection.js'
import { Editor } from './editor.js'
import { Filter } from './filter.js'
import { Ideas } from './ideas.js'
import { Tasks } from './tasks.js'

export const leaves = {
  tasks: Tasks,
  outbox: Outbox,
  revision: Revision,
  offline: Offline,
  filter: Filter,
  editor: Editor,
  ideas: Ideas,
  /** Why the browser could not load or save the board. */
  storageProblem: valueLeaf<string | null>(null),
}
