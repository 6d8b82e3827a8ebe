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
  const byId: Record<number, Task> = {}
  const order: number[] = []
  for (let id = 1; id <= count; id++) {
    const title = `${pick(verbs, id)} the ${pick(areas, id)} ${pick(parts, id)}`
    byId[id] = { title, lane: pick(lanes, id), done: (id * 7) % 17 < 5 }
    order.push(id)
  }
  return { byId, order: order.reverse(), lastId: count }
}
