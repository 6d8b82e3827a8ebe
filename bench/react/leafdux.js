import { ActionCommand, ActionFactory, decorate, ObservableStore } from 'leafdux'
import { createStoreContext } from 'leafdux/react'
import { createElement } from 'react'
import { rowsOf } from '../updates/data.js'
import { mountRows } from './page.js'

export function components(size, hear) {
  class Rows extends ActionFactory.of(rowsOf(size)) {
    toggle(index) {
      const row = this.draft[index]
      row.done = !row.done
    }
  }
  const store = new ObservableStore({ leaves: { rows: decorate(Rows, { toggle: ActionCommand() }) } })
  const { Provider, useValue } = createStoreContext(() => store)
  return mountRows({
    size,
    hear,
    wrap: (list) => createElement(Provider, null, list),
    useRow: (index) => useValue(['rows', index]),
    toggle: store.actions.rows.toggle,
  })
}
