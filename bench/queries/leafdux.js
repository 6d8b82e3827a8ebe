import assert from 'node:assert/strict'
import { scenariosFor, tasksOf } from './board.js'
import { byQuery, inMap, openWith } from './store.js'

export const { tick, move, filter } = scenariosFor(openWith(inMap, byQuery))

/** The bytes that the query for the lanes holds for each row, when all rows match and one has been edited. */
export function bytesForEachRow(size) {
  const heap = () => (globalThis.gc(), globalThis.gc(), process.memoryUsage().heapUsed)
  const tasks = inMap.of(tasksOf(size))
  const edited = tasks.update('task0', (task) => ({ ...task, rank: -1 }))
  const lanes = byQuery.lanes()
  const before = heap()
  lanes(tasks, '')
  lanes(edited, '')
  const bytes = (heap() - before) / size
  assert.equal([...lanes(tasks, '').values()].flat().length, edited.size)
  return bytes
}
