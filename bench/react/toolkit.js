import { createElement } from 'react'
import { Provider, useSelector } from 'react-redux'
import { rowsOf } from '../updates/data.js'
import { rowsStore } from '../updates/toolkit.js'
import { mountRows } from './page.js'

export function components(size, hear) {
  const { store, toggle } = rowsStore(rowsOf(size))
  return mountRows({
    size,
    hear,
    wrap: (list) => createElement(Provider, { store }, list),
    useRow: (index) => useSelector((state) => state.rows[index]),
    toggle,
  })
}
