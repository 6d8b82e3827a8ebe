import assert from 'node:assert/strict'
import { scenariosFor, tasksOf } from './board.js'
import { asEntities, byQuery, inMap, inObject, openWith } from './store.js'

export const { tick, move, filter } = scenariosFor(openWith(inMap, byQuery))
export const entityTick = scenariosFor(openWith(inObject, byQuery, asEntities)).tick
export const entityMapTick = scenariosFor(openWith(inMap, byQuery, asEntities)).tick

/** The bytes that the query for the lanes holds for each row, when all rows match and one has been edited. */
export function bytesForEachRow(size) {
  const heap = () => (globalThis.gc(), globalThis.gc(), process.memoryUsage().heapUsed)
  const tasks = inMap.of(tasksOf(size))
  const edited = tasks.update('task0', (task) => ({ ...task, rank: -1 }))
  const lanes = byQuery.lanes()
  const all = { text: '' }
  const before = heap()
  lanes(tasks, all)
  lanes(edited, all)
  const bytes = (heap() - before) / size
  assert.equal([...lanes(tasks, all).values()].flat().length, edited.size)
  return bytes
}
