import { create } from 'zustand'
import { rowsOf, toggled } from '../updates/data.js'
import { mountRows } from './page.js'

export function components(size, hear) {
  const useRows = create((set) => ({
    rows: rowsOf(size),
    toggle: (index) => set(({ rows }) => ({ rows: rows.with(index, toggled(rows[index])) })),
  }))
  return mountRows({
    size,
    hear,
    useRow: (index) => useRows((state) => state.rows[index]),
    toggle: useRows.getState().toggle,
  })
}
