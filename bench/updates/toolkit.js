import { configureStore, createAsyncThunk, createSlice } from '@reduxjs/toolkit'
import { entriesOf, idsOf, range, recipes, rowsOf } from './data.js'
import { subscribeTo } from './subscribe.js'

const load = createAsyncThunk('load', async (value) => value)

const counterSlice = (name) =>
  createSlice({
    name,
    initialState: { value: 0 },
    reducers: {
      increment(state) {
        state.value++
      },
    },
    extraReducers(builder) {
      builder.addCase(load.fulfilled, (state, action) => {
        state.value = action.payload
      })
    },
  })

function counterStore(hear) {
  const slice = counterSlice('counter')
  const store = configureStore({ reducer: { counter: slice.reducer } })
  subscribeTo(
    store,
    (state) => state.counter.value,
    () => hear(0),
  )
  return { store, slice }
}

export function counter(_, hear) {
  const { store, slice } = counterStore(hear)
  return () => store.dispatch(slice.actions.increment())
}

export function thunk(_, hear) {
  const { store } = counterStore(hear)
  let value = 0
  return () => store.dispatch(load(++value))
}

export function leaves(size, hear) {
  const slices = idsOf(size).map(counterSlice)
  const store = configureStore({ reducer: Object.fromEntries(slices.map((slice) => [slice.name, slice.reducer])) })
  slices.forEach(({ name }, index) =>
    subscribeTo(
      store,
      (state) => state[name].value,
      () => hear(index),
    ),
  )
  return (index) => store.dispatch(slices[index].actions.increment())
}

export function rowsStore(initialState) {
  const toggle = (rows, { payload }) => {
    const row = rows[payload]
    row.done = !row.done
  }
  const slice = createSlice({ name: 'rows', initialState, reducers: { toggle } })
  const store = configureStore({ reducer: { rows: slice.reducer } })
  return { store, toggle: (key) => store.dispatch(slice.actions.toggle(key)) }
}

function observedRows(initialState, keys, hear) {
  const { store, toggle } = rowsStore(initialState)
  keys.forEach((key, index) =>
    subscribeTo(
      store,
      (state) => state.rows[key],
      () => hear(index),
    ),
  )
  return (index) => toggle(keys[index])
}

export const arrayRows = (size, hear) => observedRows(rowsOf(size), range(size), hear)

export const objectRows = (size, hear) => observedRows(Object.fromEntries(entriesOf(size)), idsOf(size), hear)

const byRecipe = (recipe) => (size, hear) => {
  const run = (draft, { payload }) => recipe(draft, payload)
  const slice = createSlice({ name: 'list', initialState: { rows: rowsOf(size) }, reducers: { run } })
  const store = configureStore({ reducer: { list: slice.reducer } })
  let latest
  subscribeTo(
    store,
    (state) => state.list.rows,
    () => hear(store.getState().list.rows.length === size && latest),
  )
  return (index) => ((latest = index), store.dispatch(slice.actions.run(`row${size - 1}`)))
}

export const moveRow = byRecipe(recipes.move)
export const findRow = byRecipe(recipes.find)
export const filterRows = byRecipe(recipes.filter)
