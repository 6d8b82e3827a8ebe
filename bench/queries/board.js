// Every contender exports the scenarios of this file for its own `open(tasks, text, screen)`. That builds a store, keeps
// the screen up to date through observers, and returns `{ tick(id), move(id, lane), filter(text) }`.
import assert from 'node:assert/strict'

export const LANES = ['todo', 'doing', 'review']
const VERBS = ['Write', 'Review', 'Test', 'Release', 'Plan']
/** Four titles in five hold the first of these, and the others from one in five to all. */
const TEXTS = ['e', 'Re', 'task', 'st', 'k 1']
const OBSERVED = 150
// A prime step puts the edits out of the order of the tasks.
const EDIT_STEP = 7919

/** The same tasks every time, but in no pattern: a processor learns one, and then filters and sorts it far quicker. */
export function tasksOf(size) {
  let seed = 1
  const below = (limit) => (seed = (seed * 48_271) % (2 ** 31 - 1)) % limit
  const ranks = []
  for (let rank = 0; rank < size; rank++) {
    const place = below(rank + 1)
    ranks.push(ranks[place])
    ranks[place] = rank
  }
  return ranks.map((rank, index) => ({
    id: `task${index}`,
    title: `${VERBS[below(VERBS.length)]} task ${index}`,
    lane: LANES[below(LANES.length)],
    rank,
    done: below(4) === 0,
  }))
}

/** The ids in each lane, from nothing. */
export function lanesOf(tasks, text) {
  const matching = tasks.filter((task) => task.title.includes(text))
  const idsIn = (lane) =>
    matching
      .filter((task) => task.lane === lane)
      .sort((a, b) => a.rank - b.rank)
      .map((task) => task.id)
  return Object.fromEntries(LANES.map((lane) => [lane, idsIn(lane)]))
}

/** `edit(board, model, turn)` makes an edit in the contender's store, and the same in a plain model of it. */
const scenario = (open, edit) => async (size) => {
  const model = { tasks: tasksOf(size), text: TEXTS[0] }
  const observed = model.tasks.filter((task) => task.rank < OBSERVED)
  const screen = { done: undefined, lanes: {}, rows: Object.fromEntries(observed.map(({ id }) => [id, undefined])) }
  const board = await open(tasksOf(size), model.text, screen)
  let turn = 0
  return {
    once: () => edit(board, model, ++turn),
    check() {
      assert.equal(screen.done, model.tasks.filter((task) => task.done).length)
      assert.deepEqual(screen.lanes, lanesOf(model.tasks, model.text))
      for (const { id, lane, done } of observed) {
        assert.deepEqual([id, screen.rows[id].lane, screen.rows[id].done], [id, lane, done])
      }
    },
  }
}

const taskAt = ({ tasks }, turn) => tasks[(turn * EDIT_STEP) % tasks.length]

export const scenariosFor = (open) => ({
  tick: scenario(open, (board, model, turn) => {
    const task = taskAt(model, turn)
    task.done = !task.done
    return board.tick(task.id)
  }),
  move: scenario(open, (board, model, turn) => {
    const task = taskAt(model, turn)
    task.lane = LANES[(LANES.indexOf(task.lane) + 1) % LANES.length]
    return board.move(task.id, task.lane)
  }),
  // Each key that is typed is a task of its own.
  filter: scenario(open, (board, model, turn) => {
    board.filter((model.text = TEXTS[turn % TEXTS.length]))
    return new Promise(setImmediate)
  }),
})
