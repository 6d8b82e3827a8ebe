import { create } from 'zustand'
import { rowsOf, toggled } from '../updates/data.js'
import { scenariosFor } from './page.js'

export const { siblings, sections } = scenariosFor((size) => {
  const useRows = create((set) => ({
    rows: rowsOf(size),
    toggle: (index) => set(({ rows }) => ({ rows: rows.with(index, toggled(rows[index])) })),
  }))
  return {
    useRow: (index) => useRows((state) => state.rows[index]),
    toggle: useRows.getState().toggle,
  }
})
