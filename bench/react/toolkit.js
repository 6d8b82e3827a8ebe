import { createElement } from 'react'
import { Provider, useSelector } from 'react-redux'
import { rowsOf } from '../updates/data.js'
import { rowsStore } from '../updates/toolkit.js'
import { scenariosFor } from './page.js'

export const { siblings, sections } = scenariosFor((size) => {
  const { store, toggle } = rowsStore(rowsOf(size))
  return {
    wrap: (list) => createElement(Provider, { store }, list),
    useRow: (index) => useSelector((state) => state.rows[index]),
    toggle,
  }
})
