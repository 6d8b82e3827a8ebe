import { act, render } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import React, { memo, useState } from 'react'
import { withPage } from '../../support/page.js'
import { deferred } from '../../support/time.js'
import { createApp, createStore } from './app.js'

// React 18 has none.
const { Activity } = React

if (Activity) {
  describe('a memoised component that has rendered again, is hidden by an Activity, and is shown', () => {
    withPage()
    const { Provider, useValue, useStatus, useActions, useStore } = createApp()
    const selectCount = ({ count }) => count
    const hooks = {
      'a path': () => useValue('count'),
      'a selector': () => useValue(selectCount),
      'a status': () => useStatus(useActions().rows.fetch).count,
      'a selector of a status': function useCount() {
        const store = useStore()
        return useValue(useState(() => () => store.status().count)[0])
      },
    }

    for (const [name, useCount] of Object.entries(hooks)) {
      it(`shows what ${name} has become meanwhile`, async () => {
        const store = createStore()
        let renderAgain!: () => void
        const Count = memo(() => {
          const [, setState] = useState({})
          renderAgain = () => setState({})
          return useCount()
        })
        const tree = (mode: 'visible' | 'hidden') => (
          <Provider store={store}>
            <Activity mode={mode}>
              <Count />
            </Activity>
          </Provider>
        )
        const page = render(tree('visible'))
        await act(async () => renderAgain())
        await act(async () => page.rerender(tree('hidden')))
        if (name.includes('status')) void store.actions.rows.fetch(0, deferred().promise)
        else store.actions.count.set(1)
        await act(async () => page.rerender(tree('visible')))
        expect(page.container.textContent).to.equal('1')
      })
    }
  })
}
