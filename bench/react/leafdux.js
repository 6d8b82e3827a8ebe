import { ActionCommand, ActionFactory, decorate, ObservableStore } from 'leafdux'
import { createStoreContext } from 'leafdux/react'
import { createElement } from 'react'
import { rowsOf } from '../updates/data.js'
import { scenariosFor } from './page.js'

export const { siblings, sections } = scenariosFor((size) => {
  class Rows extends ActionFactory.of(rowsOf(size)) {
    toggle(index) {
      const row = this.draft[index]
      row.done = !row.done
    }
  }
  const store = new ObservableStore({ leaves: { rows: decorate(Rows, { toggle: ActionCommand() }) } })
  const { Provider, useValue } = createStoreContext(() => store)
  return {
    wrap: (list) => createElement(Provider, null, list),
    useRow: (index) => useValue(['rows', index]),
    toggle: store.actions.rows.toggle,
  }
})
