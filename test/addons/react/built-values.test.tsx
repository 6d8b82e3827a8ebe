import { act, renderHook } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import { List, Map as ImmutableMap, Record as ImmutableRecord, Set as ImmutableSet } from 'immutable'
import { shallowEqual } from 'leafdux'
import { StrictMode, useEffect, useState } from 'react'
import { withPage } from '../../support/page.js'
import { type AppState, type AppStore, createApp, createStore, rowsOf } from './app.js'

describe('useValue with a selector that builds its result', () => {
  withPage()
  const { Provider, useValue } = createApp()
  let store: AppStore
  const wrapper = ({ children }) => <Provider store={store}>{children}</Provider>

  beforeEach(() => {
    store = createStore()
  })

  const withFields = {
    "a match's index": (count) => `${' '.repeat(count)}cat`.match(/cat/),
    'a field of a Map': (count) => Object.assign(new Map(), { index: count }),
    'a field of a Date': (count) => Object.assign(new Date(0), { index: count }),
  }
  for (const [name, build] of Object.entries(withFields)) {
    it(`gives a new value when only ${name} changes, and the same one otherwise`, () => {
      const { result, rerender } = renderHook(() => useValue(({ count }) => build(count)), { wrapper })
      act(() => store.actions.count.set(2))
      const changed = result.current
      rerender()
      expect([changed!.index, result.current === changed]).to.deep.equal([2, true])
    })
  }

  /** Renders a hook whose value an effect answers, and lists the values answered. It gives up after ten. */
  function answersTo<T>(useBuilt: () => T, answer = () => {}, around = wrapper) {
    const answered: T[] = []
    renderHook(
      () => {
        const [value, [, setCopy]] = [useBuilt(), useState({})]
        useEffect(() => {
          if (answered.push(value) >= 10) return
          setCopy({ value })
          answer()
        }, [value])
      },
      { wrapper: around },
    )
    return answered
  }

  const Counted = ImmutableRecord({ count: 0 })
  const tag = Symbol()
  const builders: Record<string, (state: AppState) => unknown> = {
    'an object': ({ count }) => ({ count }),
    'an array': ({ count, rows }) => [count, rows[0]],
    'nested objects': ({ count, rows }) => ({ rows: rows.map((row) => ({ ...row, count, none: [NaN, null] })) }),
    'an object with a symbol key': ({ count }) => ({ [tag]: count }),
    'a Map': ({ count }) => new Map([['key', { count }]]),
    'a Set': ({ count }) => new Set([count]),
    'a Date': ({ count }) => new Date(count),
    'an Immutable List': ({ count }) => List([{ count }]),
    'an Immutable Map': ({ count }) => ImmutableMap({ count }),
    'an Immutable Set': ({ count }) => ImmutableSet([count]),
    'an Immutable Record': ({ count }) => Counted({ count }),
  }
  for (const [name, build] of Object.entries(builders)) {
    it(`settles as the dependency of an effect that sets state, and follows the store, for ${name}`, () => {
      const answered = answersTo(() => useValue((state) => build(state)))
      expect(answered).to.have.length(1)
      act(() => store.actions.count.set(1))
      expect(answered).to.have.length(2)
      expect(answered[1]).to.deep.equal(build(store.getState()))
    })
  }

  it('settles under StrictMode', () => {
    const strict = ({ children }) => <StrictMode>{wrapper({ children })}</StrictMode>
    const answered = answersTo(() => useValue(({ count }) => ({ count })), undefined, strict)
    expect(answered.length).to.be.within(1, 2)
  })

  it('settles when the effect changes another part of the store', () => {
    const answered = answersTo(
      () => useValue(({ rows }) => ({ first: rows[0] })),
      () => store.actions.count.update((count) => count + 1),
    )
    expect([answered.length, store.get('count')]).to.deep.equal([1, 1])
  })

  it('settles when the result is deeper than its equals looks', () => {
    expect(answersTo(() => useValue(({ count }) => ({ page: { count } }), shallowEqual))).to.have.length(1)
  })

  /** What the hook gives for the second of two props, after it has rendered with the first. */
  function after<Prop, T>(first: Prop, second: Prop, select: (state: AppState, prop: Prop) => T) {
    const hook = renderHook((prop: Prop) => useValue((state) => select(state, prop)), { wrapper, initialProps: first })
    hook.rerender(second)
    return hook.result.current
  }

  it('never takes one part of the state for another with the same fields', () => {
    store = createStore({ rows: rowsOf('same', 'same') })
    expect(after(0, 1, ({ rows }, index) => rows[index])).to.equal(store.get('rows.1'))
    expect(after(0, 1, ({ rows }, index) => ({ row: rows[index] })).row).to.equal(store.get('rows.1'))
  })

  it('follows a prop that changes only a key, a length or the kind of container', () => {
    expect(after('a', 'b', (_, key) => ({ [key]: 1 }))).to.deep.equal({ b: 1 })
    expect(after(2, 1, (_, length) => Array.from({ length }))).to.have.length(1)
    expect(after(false, true, (_, isSet) => (isSet ? new Set([1]) : [1]))).to.be.instanceOf(Set)
  })

  it('keeps no function or class instance, whose differences cannot be seen', () => {
    class Secret {
      readonly #value: number
      constructor(value: number) {
        this.#value = value
      }
      read = Secret.prototype.reveal
      reveal() {
        return this.#value
      }
    }
    expect(after(1, 2, (_, value) => ({ read: () => value })).read()).to.equal(2)
    expect(after(1, 2, (_, value) => new Secret(value)).read()).to.equal(2)
  })

  it('takes elements with keys, and draws no warning from React', () => {
    const items = after('a', 'b', ({ rows }, title) => rows.map(({ text }) => <li key={text} title={title} />))
    expect(items[0]!.props.title).to.equal('b')
  })

  it('takes a result that holds itself', () => {
    const ring = (_, value: number) => {
      const node = { self: {}, value }
      return Object.assign(node, { self: node })
    }
    expect(after(1, 2, ring).value).to.equal(2)
  })
})
