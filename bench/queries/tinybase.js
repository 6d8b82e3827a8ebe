import { createIndexes, createMetrics, createStore } from 'tinybase'
import { LANES, scenariosFor } from './board.js'

function open(tasks, text, screen) {
  const store = createStore().setTable('tasks', Object.fromEntries(tasks.map(({ id, ...cells }) => [id, cells])))
  const metrics = createMetrics(store).setMetricDefinition('done', 'tasks', 'sum', (cell) => (cell('done') ? 1 : 0))
  const indexes = createIndexes(store).setIndexDefinition(
    'lanes',
    'tasks',
    (cell) => (cell('title').includes(text) ? cell('lane') : []),
    'rank',
  )

  const show = (listen, listener) => {
    listen(listener)
    listener()
  }
  show(
    (listener) => metrics.addMetricListener('done', listener),
    () => (screen.done = metrics.getMetric('done')),
  )
  for (const lane of LANES) {
    show(
      (listener) => indexes.addSliceRowIdsListener('lanes', lane, listener),
      () => (screen.lanes[lane] = indexes.getSliceRowIds('lanes', lane)),
    )
  }
  for (const id of Object.keys(screen.rows)) {
    show(
      (listener) => store.addRowListener('tasks', id, listener),
      () => (screen.rows[id] = store.getRow('tasks', id)),
    )
  }
  return {
    tick: (id) => store.setCell('tasks', id, 'done', (done) => !done),
    move: (id, lane) => store.setCell('tasks', id, 'lane', lane),
  }
}

export const { tick, move } = scenariosFor(open)
