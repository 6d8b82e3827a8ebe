import { act, renderHook } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import { expectMistake, rejectionOf } from '../../support/errors.js'
import { deferred } from '../../support/time.js'
import { type AppStore, createApp, createStore } from './app.js'
import { quietly, withPage } from '../../support/page.js'

describe('useStatus', () => {
  withPage()
  const { Provider, useStatus } = createApp()
  let store: AppStore
  const wrapper = ({ children }) => <Provider store={store}>{children}</Provider>

  beforeEach(() => {
    store = createStore()
  })

  it('follows a thunk through a failure and a second try, and renders for nothing else', async () => {
    const { fetch } = store.actions.rows
    const renders: unknown[] = []
    renderHook(() => renders.push(useStatus(fetch)), { wrapper })
    const [first, second, error] = [deferred(), deferred(), new Error('offline')]
    act(() => void rejectionOf(fetch(0, first.promise)))
    await act(() => (first.reject(error), store.settled()))
    act(() => store.actions.count.set(1))
    act(() => void fetch(0, second.promise))
    await act(() => (second.resolve('A'), store.settled()))
    const idle = { pending: false, count: 0, error: undefined }
    const pending = { pending: true, count: 1, error: undefined }
    expect(renders).to.deep.equal([idle, pending, { ...idle, error }, pending, idle])
  })

  it('follows one key, which may change, or all thunks', () => {
    const { fetch } = store.actions.rows
    const hook = renderHook((key: number) => [useStatus(fetch, key).count, useStatus().count], {
      wrapper,
      initialProps: 0,
    })
    act(() => void fetch(1, deferred().promise))
    expect(hook.result.current).to.deep.equal([0, 1])
    hook.rerender(1)
    expect(hook.result.current).to.deep.equal([1, 1])
    act(() => store.cancel())
    expect(hook.result.current).to.deep.equal([0, 0])
  })

  it('refuses a method that is no thunk of its store', () => {
    for (const method of [store.actions.rows.rename, createStore().actions.rows.fetch]) {
      expectMistake(() => quietly(() => renderHook(() => useStatus(method as any), { wrapper })), 'not-a-thunk')
    }
  })
})
