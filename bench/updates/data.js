// Every contender exports the same functions, `(size, hear) => update`. Each builds a store with `size` observed things,
// whose observers call `hear(index)`. `update(index)` changes one of them.

export const range = (size) => Array.from({ length: size }, (_, index) => index)
export const idsOf = (size) => range(size).map((index) => `row${index}`)
export const rowsOf = (size) => idsOf(size).map((id) => ({ id, title: `Title of ${id}`, done: false }))
export const entriesOf = (size) => rowsOf(size).map((row) => [row.id, row])
export const toggled = (row) => ({ ...row, done: !row.done })
