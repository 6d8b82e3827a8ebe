import assert from 'node:assert/strict'
import { Map } from 'immutable'
import { ActionFactory, ActionReducer, decorate, ObservableStore, optimistic } from 'leafdux'
import { entriesOf, toggled } from '../updates/data.js'

const refusal = new Error('403')

/** An optimistic change to one row, then so many commits to other rows, and the change's withdrawal. */
const withdrawal = (commits) => (size) => {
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

export const after10 = withdrawal(10)
export const after100 = withdrawal(100)
