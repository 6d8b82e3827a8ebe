import { configureStore, createEntityAdapter, createSelector, createSlice } from '@reduxjs/toolkit'
import { createElement } from 'react'
import { Provider, useSelector } from 'react-redux'
import { issues, joinedFor, users } from './owners.js'

export const joined = joinedFor(() => {
  const adapter = createEntityAdapter()
  const sliceOf = (name, rows) =>
    createSlice({ name, initialState: adapter.getInitialState({}, rows), reducers: { update: adapter.updateOne } })
  const slices = { issues: sliceOf('issues', issues), users: sliceOf('users', users) }
  const store = configureStore({ reducer: { issues: slices.issues.reducer, users: slices.users.reducer } })
  const selectIssue = adapter.getSelectors((state) => state.issues).selectById
  const selectUser = adapter.getSelectors((state) => state.users).selectById
  // Reselect 5 keeps a result for each list of arguments, so one selector serves every row.
  const selectWithOwner = createSelector(
    [selectIssue, (state, id) => selectUser(state, selectIssue(state, id).ownerId)],
    (issue, owner) => ({ ...issue, owner }),
  )
  return {
    wrap: (list) => createElement(Provider, { store }, list),
    useIssue: (id) => useSelector((state) => selectWithOwner(state, id)),
    rename: (id, title) => store.dispatch(slices.issues.actions.update({ id, changes: { title } })),
  }
})
