import { configureStore, createEntityAdapter, createSlice } from '@reduxjs/toolkit'
import { createSelector } from 'reselect'
import { subscribeTo } from '../updates/subscribe.js'
import { LANES, scenariosFor } from './board.js'

function open(tasks, text, screen) {
  // The adapter keeps the ids in order of rank, which neither edit changes, so no selector has to sort.
  const adapter = createEntityAdapter({ sortComparer: (a, b) => a.rank - b.rank })
  const slice = createSlice({
    name: 'tasks',
    initialState: adapter.getInitialState({ text }, tasks),
    reducers: {
      tick({ entities }, { payload: id }) {
        entities[id].done = !entities[id].done
      },
      move({ entities }, { payload: { id, lane } }) {
        entities[id].lane = lane
      },
    },
  })
  const store = configureStore({ reducer: { tasks: slice.reducer } })

  const { selectAll, selectById } = adapter.getSelectors((state) => state.tasks)
  const selectDone = createSelector([selectAll], (all) => all.filter((task) => task.done).length)
  const selectMatching = createSelector([selectAll, (state) => state.tasks.text], (all, typed) =>
    all.filter((task) => task.title.includes(typed)),
  )
  const selectLane = createSelector([selectMatching, (_, lane) => lane], (matching, lane) =>
    matching.filter((task) => task.lane === lane).map((task) => task.id),
  )

  const show = (select, listener) => {
    subscribeTo(store, select, listener)
    listener(select(store.getState()))
  }
  show(selectDone, (done) => (screen.done = done))
  for (const lane of LANES) {
    show(
      (state) => selectLane(state, lane),
      (ids) => (screen.lanes[lane] = ids),
    )
  }
  for (const id of Object.keys(screen.rows)) {
    show(
      (state) => selectById(state, id),
      (task) => (screen.rows[id] = task),
    )
  }
  return {
    tick: (id) => store.dispatch(slice.actions.tick(id)),
    move: (id, lane) => store.dispatch(slice.actions.move({ id, lane })),
  }
}

export const { tick, move, tick: entityTick } = scenariosFor(open)
