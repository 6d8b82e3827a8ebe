import { act, renderHook } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import { ActionFactory, ActionThunk, ObservableStore, valueLeaf } from 'leafdux'
import { createStoreContext, useStatus, useValue } from 'leafdux/react'
import { StrictMode, useState } from 'react'
import { renderToString } from 'react-dom/server'
import { expectMistake } from '../../support/errors.js'
import { quietly, withPage } from '../../support/page.js'
import { deferred } from '../../support/time.js'

class Work extends ActionFactory.of(null) {
  @ActionThunk({ key: (key: string) => key }) async load(_key: string, reply: Promise<unknown>) {
    await reply
  }
}

const open = (text = '') => new ObservableStore({ leaves: { text: valueLeaf(text), count: valueLeaf(0), work: Work } })

describe('the hooks for a store that is passed in', () => {
  withPage()

  it('follow a path, a selector and a status with no Provider, and render for nothing else', async () => {
    const store = open()
    const { text, count, work } = store.actions
    const renders: string[] = []
    const sameLength = (a: string, b: string) => a.length === b.length
    renderHook(() =>
      renders.push(
        `${useValue(store, 'text', sameLength)} ${useValue(store, (state) => state.count > 1)} ${useStatus(store, work.load, 'a').pending}`,
      ),
    )
    const reply = deferred()
    const steps = [
      () => text.set('a'),
      () => text.set('b'),
      () => count.set(1),
      () => count.set(2),
      () => work.load('b', reply.promise),
      () => work.load('a', reply.promise),
      reply.resolve,
    ]
    for (const step of steps)
      await act(async () => {
        void Promise.resolve(step())
      })
    expect(renders).to.deep.equal([' false false', 'a false false', 'a true false', 'a true true', 'a true false'])
  })

  it('serve a store that a component makes for itself, and follow another store when they are given one', () => {
    const own = renderHook(
      () => {
        const [store] = useState(open)
        return { store, text: useValue(store, 'text') }
      },
      { wrapper: StrictMode },
    )
    act(() => own.result.current.store.actions.text.set('mine'))
    expect(own.result.current.text).to.equal('mine')

    const [first, second] = [open('first'), open('second')]
    const { result, rerender } = renderHook((store) => useValue(store, 'text'), { initialProps: first })
    rerender(second)
    act(() => first.actions.text.set('stale'))
    expect(result.current).to.equal('second')
  })

  it('read the wider store that mount returns', () => {
    const wide = open().mount('pinned', valueLeaf(['a']))
    const { result } = renderHook(() => useValue(wide, 'pinned.0'))
    act(() => wide.actions.pinned.set(['b']))
    expect(result.current).to.equal('b')
  })

  it('render the present state on a server', () => {
    const store = open()
    const Text = () => useValue(store, 'text')
    expect(['a', 'b'].map((text) => (store.actions.text.set(text), renderToString(<Text />)))).to.deep.equal(['a', 'b'])
  })

  it('refuse what is no store', () => {
    for (const hook of [useValue, useStatus] as any[]) {
      expectMistake(() => quietly(() => renderHook(() => hook('text'))), 'bad-argument', ': store')
    }
  })

  it("follow a selector that builds an object from a thunk's status, as the Provider's hook does", async () => {
    const store = open()
    const context = createStoreContext(() => store)
    const select = () => ({ busy: [store.status().pending] })
    const { result } = renderHook(() => [useValue(store, select), context.useValue(select)], {
      wrapper: context.Provider,
    })
    const reply = deferred()
    act(() => void store.actions.work.load('a', reply.promise))
    expect(result.current).to.deep.equal([{ busy: [true] }, { busy: [true] }])
    await act(async () => reply.resolve())
    expect(result.current).to.deep.equal([{ busy: [false] }, { busy: [false] }])
  })
})
