import { act, render, renderHook } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import { ActionFactory, ANY, Computed, ObservableStore, valueLeaf } from 'leafdux'
import { query } from 'leafdux/query'
import { createStoreContext } from 'leafdux/react'
import { memo, startTransition, StrictMode, Suspense, useEffect, useLayoutEffect, useState } from 'react'
import { expectMistake, thrownBy } from '../../support/errors.js'
import { collectGarbage } from '../../support/memory.js'
import { deferred } from '../../support/time.js'
import { type AppState, type AppStore, countObservers, createApp, createGate, createStore, rowsOf } from './app.js'
import { quietly, withPage } from '../../support/page.js'

describe('useValue', () => {
  withPage()
  const { Provider, useValue } = createApp()
  let store: AppStore
  const wrapper = ({ children }) => <Provider store={store}>{children}</Provider>
  const sameItems = (a: unknown[], b: unknown[]) => a.length === b.length && a.every((item, at) => item === b[at])

  beforeEach(() => {
    store = createStore()
  })

  /** Renders the hook, and returns the list of what it gave in each render. */
  function rendersOf<T>(hook: () => T) {
    const renders: T[] = []
    renderHook(() => renders.push(hook()), { wrapper })
    return renders
  }

  it('renders only the component whose rows changed, where several call one query with other parameters', () => {
    const having = query((row: { text: string }, text: string) => row.text.includes(text)).rows()
    const renders = ['a', 'b', 'c'].map((text) => rendersOf(() => useValue(({ rows }) => having(rows, text))))
    act(() => store.actions.count.set(1))
    act(() => store.actions.rows.rename(1, 'bb'))
    expect(renders.map(({ length }) => length)).to.deep.equal([1, 2, 1])
  })

  describe('with a path', () => {
    it('renders for each change there, and for no other', () => {
      const [array, dotted] = [rendersOf(() => useValue(['rows', 1, 'text'])), rendersOf(() => useValue('rows.1.text'))]
      act(() => store.actions.rows.rename(1, 'B'))
      act(() => store.actions.rows.rename(0, 'A'))
      act(() => store.actions.count.set(1))
      expect([array, dotted]).to.deep.equal([
        ['b', 'B'],
        ['b', 'B'],
      ])
    })

    it("renders one row of ten thousand, and runs no other row's code", () => {
      store = createStore({ rows: rowsOf(...Array.from({ length: 10_000 }, String)) })
      const ran = new Set<number>()
      let renders = 0
      function Row({ index }) {
        renders++
        ran.add(index)
        useValue(['rows', index], (a, b) => (ran.add(index), a === b))
        return null
      }
      render(
        store.get('rows').map((_, index) => <Row key={index} index={index} />),
        { wrapper },
      )
      const { get } = store
      store.get = (path: any, root) => (ran.add(path[1]), get(path, root))
      ran.clear()
      renders = 0
      act(() => store.actions.rows.rename(4321, 'changed'))
      expect([renders, [...ran]]).to.deep.equal([1, [4321]])
    })

    it('keeps one observer across renders, moves it with the path, and stops it on unmounting', () => {
      const observers = countObservers(store)
      const hook = renderHook((index: number) => useValue(['rows', index, 'text'], (a, b) => a === b), {
        wrapper,
        initialProps: 0,
      })
      hook.rerender(0)
      expect(observers).to.deep.equal({ added: 1, live: 1 })
      hook.rerender(2)
      expect([hook.result.current, observers]).to.deep.equal(['c', { added: 2, live: 1 }])
      act(() => store.actions.rows.rename(2, 'C'))
      expect(hook.result.current).to.equal('C')
      hook.unmount()
      expect(observers.live).to.equal(0)
    })

    it('follows a path that grows, is changed in place, or gives way to a selector', () => {
      const path: unknown[] = ['rows', 0]
      const hook = renderHook((target: any) => useValue(target), { wrapper, initialProps: path as any })
      path.push('text')
      hook.rerender(path)
      expect(hook.result.current).to.equal('a')
      hook.rerender((state: AppState) => state.count)
      act(() => store.actions.count.set(3))
      expect(hook.result.current).to.equal(3)
      hook.rerender('rows.length')
      act(() => store.actions.rows.removeLast())
      expect(hook.result.current).to.equal(2)
    })

    it('keeps the value while equals holds, but never that of another path', () => {
      const sameLetter = (a, b) => a.text.toLowerCase() === b.text.toLowerCase()
      store = createStore({ rows: rowsOf('a', 'A') })
      const hook = renderHook((index: number) => useValue(['rows', index], sameLetter), { wrapper, initialProps: 0 })
      act(() => store.actions.rows.rename(0, 'A'))
      expect(hook.result.current).to.deep.equal({ text: 'a' })
      hook.rerender(1)
      expect(hook.result.current).to.equal(store.get(['rows', 1]))
    })

    it('does not loop on a getter that builds a new object', () => {
      class Range {
        end = 1
        get bounds() {
          return [0, this.end]
        }
      }
      const app = createStoreContext(() => new ObservableStore({ leaves: { range: valueLeaf(Range) } }))
      const { result } = renderHook(() => app.useValue('range.bounds'), { wrapper: app.Provider })
      expect(result.current).to.deep.equal([0, 1])
    })

    it('does not keep the root alive that it last read', async () => {
      const Row = ({ index }: { index: number }) => useValue(['rows', index, 'text'])
      render(
        [0, 1].map((index) => <Row key={index} index={index} />),
        { wrapper },
      )
      act(() => store.actions.rows.rename(0, 'A'))
      const root = new WeakRef(store.getState())
      for (const text of 'xyz') act(() => store.actions.rows.rename(1, text))
      await collectGarbage()
      expect(root.deref()).to.equal(undefined)
    })

    it('refuses ANY, what is no path, and an equals that is no function', () => {
      const use =
        (...args) =>
        () =>
          quietly(() => rendersOf(() => (useValue as any)(...args)))
      for (const target of [['rows', ANY], undefined, null, 5, '']) expectMistake(use(target), 'bad-path')
      expectMistake(use('count', { equals: Object.is }), 'bad-argument', 'useValue')
    })
  })

  describe('with a selector', () => {
    it('renders when the result changes', () => {
      const renders = rendersOf(() => useValue((state) => state.count > 1))
      for (const count of [1, 2, 3]) act(() => store.actions.count.set(count))
      expect(renders).to.deep.equal([false, true])
    })

    it('follows the props that it closes over, with one observer', () => {
      const observers = countObservers(store)
      const hook = renderHook((index: number) => useValue((state) => state.rows[index]!.text), {
        wrapper,
        initialProps: 0,
      })
      hook.rerender(1)
      expect(hook.result.current).to.equal('b')
      act(() => store.actions.rows.rename(1, 'B'))
      expect([hook.result.current, observers.added]).to.deep.equal(['B', 1])
    })

    it('renders once for each change when it returns a fresh object', () => {
      const renders = rendersOf(() => useValue(({ count }) => ({ count })))
      act(() => store.actions.count.set(1))
      expect(renders).to.deep.equal([{ count: 0 }, { count: 1 }])
    })

    it('does not loop when an effect answers each fresh object with an action that changes nothing', () => {
      const renders = rendersOf(() => {
        const fresh = useValue(({ count }) => ({ count }))
        useEffect(() => store.actions.count.set(1), [fresh])
        return fresh
      })
      expect(renders).to.deep.equal([{ count: 0 }, { count: 1 }])
    })

    it('keeps one identity while equals holds, although both functions are inline', () => {
      const renders: string[][] = []
      const useTexts = () =>
        useValue(
          (state) => state.rows.map((row) => row.text),
          (a, b) => sameItems(a, b),
        )
      const hook = renderHook(() => renders.push(useTexts()), { wrapper })
      act(() => store.actions.count.set(1))
      hook.rerender()
      act(() => store.actions.rows.removeLast())
      expect(renders).to.deep.equal([
        ['a', 'b', 'c'],
        ['a', 'b', 'c'],
        ['a', 'b'],
      ])
      expect(renders[1]).to.equal(renders[0])
    })

    it('follows a computed getter, also through a hot swap that leaves the state alone', () => {
      class Loud extends ActionFactory.of(rowsOf()) {
        @Computed()
        get summary() {
          return `${this.state.length}!`
        }
      }
      const { rows } = store.actions
      const renders = rendersOf(() => useValue(() => rows.summary))
      act(() => rows.rename(0, 'A'))
      act(() => void store.mount('rows', Loud))
      expect(renders).to.deep.equal(['abc', 'Abc', '3!'])
    })

    it("follows a thunk's status, which is outside the root", () => {
      const renders = rendersOf(() => useValue(() => store.status().pending))
      act(() => void store.actions.rows.fetch(0, deferred().promise))
      expect(renders).to.deep.equal([false, true])
    })

    it('follows a status with a fresh object, with or without an equals', () => {
      const select = () => ({ busy: store.status().pending })
      const without = rendersOf(() => useValue(select).busy)
      const withEquals = rendersOf(() => useValue(select, (a, b) => a.busy === b.busy).busy)
      act(() => void store.actions.rows.fetch(0, deferred().promise))
      expect([without, withEquals]).to.deep.equal([
        [false, true],
        [false, true],
      ])
    })

    it('throws in a render, and not at the action, when its component stays', () => {
      rendersOf(() => useValue((state) => state.rows[2]!.text))
      let acted = false
      const remove = () => act(() => (store.actions.rows.removeLast(), void (acted = true)))
      expect(quietly(() => thrownBy(remove))).to.be.instanceOf(TypeError)
      expect(acted).to.equal(true)
    })
  })

  for (const [kind, useText] of Object.entries({
    path: (index: number) => useValue(['rows', index])!.text,
    selector: (index: number) => useValue((state) => state.rows[index]!.text),
  })) {
    describe(`with a ${kind}, in a changing tree`, () => {
      const Text = memo(({ index }: { index: number }) => <>{useText(index)}</>)

      it('lets a row be deleted while its component is mounted', () => {
        const List = () => Array.from({ length: useValue('rows.length') }, (_, at) => <Text key={at} index={at} />)
        const page = render(<List />, { wrapper })
        act(() => store.actions.rows.removeLast())
        expect(page.container.textContent).to.equal('ab')
      })

      it('sees a change made between its render and its subscription', () => {
        const Early = () => (useLayoutEffect(() => store.actions.rows.rename(0, 'early'), []), null)
        expect(
          render(
            <>
              <Text index={0} />
              <Early />
            </>,
            { wrapper },
          ).container.textContent,
        ).to.equal('early')
      })

      it('has one observer under StrictMode', () => {
        const observers = countObservers(store)
        const page = render(<StrictMode>{wrapper({ children: <Text index={0} /> })}</StrictMode>)
        act(() => store.actions.rows.rename(0, 'A'))
        expect([page.container.textContent, observers.live]).to.deep.equal(['A', 1])
      })

      it('follows the target on screen while a transition to another one waits', async () => {
        const gate = createGate()
        const Slow = () => (gate.pass(), null)
        let show!: (index: number) => void
        function Tabs() {
          const [index, setIndex] = useState(0)
          show = setIndex
          return (
            <Suspense fallback="waiting">
              <Text index={index} />
              {index === 1 && <Slow />}
            </Suspense>
          )
        }
        const page = render(<Tabs />, { wrapper })
        await act(async () => startTransition(() => show(1)))
        await act(async () => store.actions.rows.rename(0, 'A'))
        await act(async () => store.actions.rows.rename(1, 'B'))
        expect(page.container.textContent).to.equal('A')
        await act(gate.open)
        expect(page.container.textContent).to.equal('B')
        act(() => store.actions.rows.rename(1, 'last'))
        expect(page.container.textContent).to.equal('last')
      })

      it("never commits two versions when the store changes in the middle of a transition's render", async () => {
        const commits: unknown[] = []
        // Stands for an event that arrives while React has yielded between two components.
        const Interruption = () => (store.actions.rows.rename(0, 'A'), null)
        function Pair() {
          useLayoutEffect(() => void commits.push(document.body.textContent))
          return (
            <>
              <Text index={0} />
              <Interruption />
              <Text index={0} />
            </>
          )
        }
        const page = render(null, { wrapper })
        await act(async () => startTransition(() => page.rerender(<Pair />)))
        expect(commits).to.deep.equal(['AA'])
      })
    })
  }
})
