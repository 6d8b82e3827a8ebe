// Every contender exports the same functions, `(size, hear) => update`. Each builds a store with `size` observed things,
// whose observers call `hear(index)`. `update(index)` changes one of them.

export const range = (size) => Array.from({ length: size }, (_, index) => index)
export const idsOf = (size) => range(size).map((index) => `row${index}`)
export const rowsOf = (size) => idsOf(size).map((id) => ({ id, title: `Title of ${id}`, done: false }))
export const entriesOf = (size) => rowsOf(size).map((row) => [row.id, row])
export const toggled = (row) => ({ ...row, done: !row.done })

/** Writes to a draft of `{ rows }`, which any library with drafts can run. Each changes `rows`, and keeps its length. */
export const recipes = {
  move(draft) {
    draft.rows.push(...draft.rows.splice(0, 1))
  },
  find(draft, lastId) {
    const row = draft.rows.find(({ id }) => id === lastId)
    row.done = !row.done
  },
  filter(draft) {
    const { id } = draft.rows[0]
    draft.rows = [...draft.rows.filter((row) => row.id !== id), { id, title: 'Again', done: false }]
  },
}
