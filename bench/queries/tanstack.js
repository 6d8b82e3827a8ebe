import {
  and,
  BasicIndex,
  count,
  createCollection,
  createLiveQueryCollection,
  eq,
  like,
  localOnlyCollectionOptions,
} from '@tanstack/db'
import { LANES, scenariosFor } from './board.js'

async function open(initialData, text, screen) {
  const tasks = createCollection(
    localOnlyCollectionOptions({
      getKey: (task) => task.id,
      initialData,
      autoIndex: 'eager',
      defaultIndexType: BasicIndex,
    }),
  )

  const show = async (build, listener) => {
    const live = createLiveQueryCollection((q) => build(q.from({ task: tasks })))
    await live.preload()
    live.subscribeChanges(() => listener(live), { includeInitialState: true })
  }
  await show(
    (all) => all.where(({ task }) => eq(task.done, true)).select(({ task }) => ({ done: count(task.id) })),
    (live) => (screen.done = live.toArray[0].done),
  )
  for (const lane of LANES) {
    await show(
      (all) =>
        all
          .where(({ task }) => and(eq(task.lane, lane), like(task.title, `%${text}%`)))
          .orderBy(({ task }) => task.rank)
          .select(({ task }) => ({ id: task.id })),
      (live) => (screen.lanes[lane] = [...live.keys()]),
    )
  }
  // One subscription serves all rows, which is far quicker than a live query for each.
  const showRow = (id) => (screen.rows[id] = tasks.get(id))
  Object.keys(screen.rows).forEach(showRow)
  tasks.subscribeChanges((changes) => changes.forEach(({ key }) => key in screen.rows && showRow(key)))

  // An edit is a transaction, and those that are left open pile up.
  const update = (id, change) => tasks.update(id, change).isPersisted.promise
  return {
    tick: (id) => update(id, (task) => void (task.done = !task.done)),
    move: (id, lane) => update(id, (task) => void (task.lane = lane)),
  }
}

export const { tick, move } = scenariosFor(open)
