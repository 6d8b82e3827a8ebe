import { Filter } from './filter.js'
import { Ideas } from './ideas.js'
import { Outage } from './outage.js'
import { Tasks } from './tasks.js'

export const leaves = { tasks: Tasks, filter: Filter, ideas: Ideas, outage: Outage }
