import { act, render, renderHook } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import { createStoreContext } from 'leafdux/react'
import { StrictMode, Suspense, useEffect, useLayoutEffect } from 'react'
import { development, expectMistake } from '../../support/errors.js'
import { type AppStore, createApp, createGate, createStore } from './app.js'
import { quietly, withPage } from '../../support/page.js'

describe('Provider', () => {
  withPage()
  const { Provider, useStore, useActions, useValue, useStatus } = createApp()

  function Counter() {
    const { count } = useActions()
    return <button onClick={() => count.update((value) => value + 1)}>{useValue('count')}</button>
  }

  it('makes one store for its lifetime, from the state that it first had', () => {
    let made = 0
    const app = createStoreContext((count: number) => (made++, createStore({ count })))
    const Count = () => app.useValue('count')
    const tree = (count: number) => (
      <app.Provider state={count}>
        <Count />
      </app.Provider>
    )
    const page = render(tree(5))
    page.rerender(tree(6))
    expect([page.container.textContent, made]).to.deep.equal(['5', 1])
  })

  it('uses the store that it is given, and makes none', () => {
    const store = createStore()
    const app = createStoreContext((): AppStore => expect.fail('made a store'))
    const wrapper = ({ children }) => <app.Provider store={store}>{children}</app.Provider>
    const { result } = renderHook(() => [app.useStore(), app.useActions()], { wrapper })
    expect(result.current).to.have.ordered.members([store, store.actions])
  })

  it('moves its hooks to a new store prop', () => {
    const [first, second] = [createStore({ count: 1 }), createStore({ count: 2 })]
    const page = render(
      <Provider store={first}>
        <Counter />
      </Provider>,
    )
    page.rerender(
      <Provider store={second}>
        <Counter />
      </Provider>,
    )
    expect(page.container.textContent).to.equal('2')
    act(() => second.actions.count.set(20))
    act(() => first.actions.count.set(10))
    expect(page.container.textContent).to.equal('20')
  })

  it('shares nothing with a Provider beside it or around it', () => {
    const page = render(
      <>
        <Provider>
          <Counter />
          <Provider state={{ count: 10 }}>
            <Counter />
          </Provider>
        </Provider>
        <Provider>
          <Counter />
        </Provider>
      </>,
    )
    const buttons = page.getAllByRole('button')
    act(() => buttons[0]!.click())
    expect(buttons.map((button) => button.textContent)).to.deep.equal(['1', '10', '0'])
    act(() => buttons[1]!.click())
    expect(buttons.map((button) => button.textContent)).to.deep.equal(['1', '11', '0'])
  })

  it('works under StrictMode', () => {
    const page = render(
      <StrictMode>
        <Provider>
          <Counter />
        </Provider>
      </StrictMode>,
    )
    act(() => page.getByRole('button').click())
    expect(page.container.textContent).to.equal('1')
  })

  it('does not render those that only use the store or its actions, for a change or for its own render', () => {
    const store = createStore()
    let renders = 0
    const Writer = () => (useStore(), useActions(), renders++, null)
    const child = <Writer />
    const page = render(<Provider store={store}>{child}</Provider>)
    act(() => store.actions.count.set(1))
    page.rerender(<Provider store={store}>{child}</Provider>)
    expect(renders).to.equal(1)
  })

  describe('setup', () => {
    function logged() {
      const log: string[] = []
      const app = createApp({
        setup(store) {
          const name = store.get('count')
          log.push(`setup ${name}`)
          return () => log.push(`cleanup ${name}`)
        },
      })
      return { log, ...app }
    }

    it("runs before the children's effects, and is undone after theirs", () => {
      const { log, Provider } = logged()
      const effect = (name: string) => () => (log.push(name), () => void log.push(`end of ${name}`))
      function Child() {
        useLayoutEffect(effect('layout'), [])
        useEffect(effect('effect'), [])
        return null
      }
      const page = render(
        <Provider>
          <Child />
        </Provider>,
      )
      page.rerender(
        <Provider>
          <Child />
        </Provider>,
      )
      page.unmount()
      expect(log).to.deep.equal(['setup 0', 'layout', 'effect', 'end of layout', 'end of effect', 'cleanup 0'])
    })

    it("is in force once under StrictMode, before the children's second effects too", () => {
      const { log, Provider } = logged()
      const Child = () => (useLayoutEffect(() => void log.push('child'), []), null)
      render(
        <StrictMode>
          <Provider>
            <Child />
          </Provider>
        </StrictMode>,
      )
      expect(log).to.deep.equal(['setup 0', 'child', 'cleanup 0', 'setup 0', 'child'])
    })

    it('is undone for the old store before it runs for a new one', () => {
      const { log, Provider } = logged()
      const page = render(<Provider store={createStore({ count: 1 })} />)
      page.rerender(<Provider store={createStore({ count: 2 })} />)
      expect(log).to.deep.equal(['setup 1', 'cleanup 1', 'setup 2'])
      page.unmount()
      expect(log.slice(3)).to.deep.equal(['cleanup 2'])
    })

    it('stays in force while a Suspense fallback hides the Provider', async () => {
      const { log, Provider } = logged()
      const gate = createGate()
      const Slow = () => (gate.pass(), 'loaded')
      const tree = (child) => (
        <Suspense fallback="waiting">
          <Provider>{child}</Provider>
        </Suspense>
      )
      const page = render(tree(null))
      page.rerender(tree(<Slow />))
      expect(page.container.textContent).to.equal('waiting')
      await act(gate.open)
      expect([page.container.textContent, ...log]).to.deep.equal(['loaded', 'setup 0'])
    })

    it('has its changes shown', () => {
      const app = createApp({ setup: (store) => store.load({ count: 7 }) })
      const Count = () => app.useValue('count')
      expect(
        render(
          <app.Provider>
            <Count />
          </app.Provider>,
        ).container.textContent,
      ).to.equal('7')
    })
  })

  describe('mistakes', () => {
    const expectInRender = (element, code: string, subject: string) =>
      quietly(() => expectMistake(() => render(element), code, subject))

    for (const [name, hook] of Object.entries({ useStore, useActions, useValue: () => useValue('count'), useStatus })) {
      it(`names ${name} when it is used outside its Provider`, () => {
        const Other = createApp().Provider
        const Lost = () => (hook(), null)
        expectInRender(<Lost />, 'no-provider', name)
        expectInRender(
          <Other>
            <Lost />
          </Other>,
          'no-provider',
          name,
        )
      })
    }

    it('refuses both a state and a store', () => {
      const props: any = { state: { count: 1 }, store: createStore() }
      expectInRender(<Provider {...props} />, 'state-and-store', 'Provider')
    })

    it('refuses what is not a store, given or made', () => {
      expectInRender(
        <Provider store={createStore().redux as any} />,
        'not-a-store',
        development ? 'a plain object' : 'Provider',
      )
      const app = createStoreContext((() => {}) as () => any)
      expectInRender(<app.Provider />, 'not-a-store', development ? 'undefined' : 'Provider')
    })

    it('refuses a setup whose result it could never undo', () => {
      const app = createApp({ setup: (async () => () => {}) as any })
      expectInRender(<app.Provider />, 'bad-setup', development ? 'Promise' : 'setup')
    })

    it('refuses a store in the place of the function, and an unknown option', () => {
      expectMistake(() => createStoreContext(createStore() as any), 'bad-argument', 'createStoreContext')
      expectMistake(() => createApp({ setUp() {} } as any), 'bad-option', 'setUp')
    })
  })
})
