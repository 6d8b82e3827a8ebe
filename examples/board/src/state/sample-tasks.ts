import { Map } from 'immutable'
import { lanes, type Task, type TasksState } from './task.js'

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

/** The tasks of a first visit. */
export function sampleTasks(count: number): TasksState {
  const byId = Map<string, Task>().withMutations((tasks) => {
    for (let number = 1; number <= count; number++) {
      const title = `${pick(verbs, number)} the ${pick(areas, number)} ${pick(parts, number)}`
      tasks.set(String(number), { title, lane: pick(lanes, number), done: (number * 7) % 17 < 5, number, rank: number })
    }
  })
  return { byId, last: count }
}
