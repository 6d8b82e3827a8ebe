import { Map } from 'immutable'
import { lanes, type Task } from './task.js'

// The lengths share no factor, so neighbouring tasks look unalike.
const verbs = ['Review', 'Translate', 'Redesign', 'Document', 'Speed up', 'Test', 'Simplify']
const areas = [
  'billing',
  'sign-up',
  'search',
  'settings',
  'export',
  'profile',
  'checkout',
  'inbox',
  'calendar',
  'admin',
  'reports',
]
const parts = [
  'page',
  'emails',
  'form',
  'API',
  'errors',
  'menu',
  'dialog',
  'filters',
  'charts',
  'help',
  'flow',
  'icons',
  'tour',
]

const pick = <T>(list: readonly T[], index: number) => list[index % list.length]!

/** The tasks that a board starts with. The page and the server make the same ones. */
export const sampleTasks = (count: number) =>
  Map<string, Task>().withMutations((tasks) => {
    for (let rank = 1; rank <= count; rank++) {
      const id = String(rank)
      const title = `${pick(verbs, rank)} the ${pick(areas, rank)} ${pick(parts, rank)}`
      tasks.set(id, { id, title, lane: pick(lanes, rank), done: (rank * 7) % 17 < 5, rank })
    }
  })
