import assert from 'node:assert/strict'
import { Map } from 'immutable'
import { ActionCommand, ActionFactory, ActionReducer, decorate, ObservableStore, optimistic } from 'leafdux'
import { createHistory } from 'leafdux/history'
import { entriesOf, range, rowsOf, toggled } from '../updates/data.js'

export * from './memory.js'

const refusal = new Error('403')

/** An optimistic change to one row, then so many commits to other rows, and the change's rollback. */
const rollback = (commits) => (size) => {
  class Rows extends ActionFactory.of(Map(entriesOf(size))) {
    toggle(id) {
      return (rows) => rows.update(id, toggled)
    }
  }
  const { rows } = new ObservableStore({ leaves: { rows: decorate(Rows, { toggle: ActionReducer() }) } }).actions
  const request = () => {
    for (let row = 1; row <= commits; row++) rows.toggle(`row${row}`)
    return Promise.reject(refusal)
  }
  return async () => {
    const wasDone = rows.state.get('row1').done
    await optimistic(rows, () => rows.toggle('row0'), request).catch((error) => assert.equal(error, refusal))
    assert.equal(rows.state.get('row0').done, false)
    assert.equal(rows.state.get('row1').done, !wasDone)
  }
}

export const after10 = rollback(10)
export const after100 = rollback(100)

/** So many likes that are open at once, and are all refused in one tick. */
export function together(count) {
  class Likes extends ActionFactory.of({ total: 0 }) {
    like() {
      this.draft.total++
    }
  }
  const { likes } = new ObservableStore({ leaves: { likes: decorate(Likes, { like: ActionCommand() }) } }).actions
  return async () => {
    const requests = range(count).map(() => optimistic(likes, likes.like, () => Promise.reject(refusal)))
    assert.equal(likes.state.total, count)
    await Promise.allSettled(requests)
    assert.equal(likes.state.total, 0)
  }
}

/** An edit of one row that is no step, after a step that edited another. */
const ignored = (isHeard) => (size) => {
  class Rows extends ActionFactory.of(rowsOf(size)) {
    edit(index) {
      this.draft[index].done = !this.draft[index].done
    }
    receive(index) {
      this.edit(index)
    }
  }
  const store = new ObservableStore({
    leaves: { rows: decorate(Rows, { edit: ActionCommand(), receive: ActionCommand() }) },
  })
  const history = createHistory(store, { leaves: ['rows'], ignore: 'rows.receive' })
  const { rows } = store.actions
  let heard = 0
  if (isHeard) history.subscribe(() => heard++)
  rows.edit(0)
  let index = 0
  return () => {
    index = ((index + 7919) % (size - 1)) + 1
    const wasDone = rows.state[index].done
    rows.receive(index)
    assert.deepEqual([rows.state[index].done, heard], [!wasDone, Number(isHeard)])
  }
}

export const ignoredEdit = ignored(false)
export const ignoredEditHeard = ignored(true)
