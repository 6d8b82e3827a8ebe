// No store: only the `filter` and `sort` that a new text needs, over an array.
import { lanesOf, scenariosFor } from './board.js'

function open(tasks, text, screen) {
  screen.done = tasks.filter((task) => task.done).length
  for (const task of tasks) if (task.id in screen.rows) screen.rows[task.id] = task
  const filter = (typed) => (screen.lanes = lanesOf(tasks, typed))
  filter(text)
  return { filter }
}

export const { filter } = scenariosFor(open)
