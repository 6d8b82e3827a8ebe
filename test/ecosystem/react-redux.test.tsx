import { configureStore } from '@reduxjs/toolkit'
import { act, fireEvent, render } from '@testing-library/react/pure.js'
import { expect } from 'chai'
import { creatorOf, ObservableStore, type StateOf } from 'leafdux'
import { Component, StrictMode, useSyncExternalStore } from 'react'
import { connect, type ConnectedProps, Provider, useDispatch, useSelector } from 'react-redux'
import { withPage } from '../support/page.js'
import { Counter, Profile } from './leaves.js'

type Light = { on: boolean; level: number }
type LightAction = { type: 'light/toggled' } | { type: 'light/dimmed'; level: number }

function light(state: Light = { on: false, level: 10 }, action: LightAction): Light {
  switch (action.type) {
    case 'light/toggled':
      return { ...state, on: !state.on }
    case 'light/dimmed':
      return { ...state, level: action.level }
    default:
      return state
  }
}

const createStore = () => new ObservableStore({ leaves: { counter: Counter, profile: Profile }, reducers: { light } })
type Root = StateOf<ReturnType<typeof createStore>>

describe('react-redux', () => {
  withPage()

  it('renders only the components whose selection changed', () => {
    const store = createStore()
    const renders: unknown[] = []
    function Show({ selector }: { selector: (state: Root) => string | number }) {
      const value = useSelector(selector)
      renders.push(value)
      return <p>{value}</p>
    }
    const { container } = render(
      <Provider store={store}>
        <Show selector={(state) => state.counter.count} />
        <Show selector={(state) => state.profile.name} />
        <Show selector={(state) => state.light.level} />
      </Provider>,
    )
    act(() => void store.actions.profile.rename('Ada'))
    act(() => void store.dispatch({ type: 'light/dimmed', level: 3 }))
    act(() => void store.dispatch({ type: 'unknown' }))
    expect(renders).to.deep.equal([0, 'nobody', 10, 'Ada', 3])
    expect(container.textContent).to.equal('0Ada3')
  })

  it("connects a class component to a method's creator and to a plain reducer's action", () => {
    const store = createStore()
    const connector = connect((state: Root) => ({ count: state.counter.count, on: state.light.on }), {
      add: creatorOf(store.actions.counter.add),
      toggle: (): LightAction => ({ type: 'light/toggled' }),
    })
    const Panel = connector(
      class extends Component<ConnectedProps<typeof connector>> {
        override render() {
          const { count, on, add, toggle } = this.props
          return (
            <>
              <button onClick={() => add(2)}>count {count}</button>
              <button onClick={() => toggle()}>light {on ? 'on' : 'off'}</button>
            </>
          )
        }
      },
    )
    const { container, getByText } = render(
      <StrictMode>
        <Provider store={store}>
          <Panel />
        </Provider>
      </StrictMode>,
    )
    fireEvent.click(getByText('count 0'))
    fireEvent.click(getByText('light off'))
    expect(container.textContent).to.equal('count 2light on')
  })

  it("follows a thunk's status through subscribe, beside a selector", async () => {
    const store = createStore()
    const { fetch } = store.actions.counter
    function Busy() {
      const { pending } = useSyncExternalStore(store.subscribe, () => store.status(fetch))
      const count = useSelector((state: Root) => state.counter.count)
      return <p>{pending ? '…' : count}</p>
    }
    const { container } = render(
      <Provider store={store}>
        <Busy />
      </Provider>,
    )
    act(() => void fetch(4))
    expect(container.textContent).to.equal('…')
    await act(() => store.settled())
    expect(container.textContent).to.equal('4')
  })

  it("selects from the leaves' root when given the store, and from the whole when given its host", () => {
    const store = new ObservableStore({
      leaves: { counter: Counter },
      at: 'app',
      host: (app) => configureStore({ reducer: { app } }),
    })
    function Add({ selector }) {
      const dispatch = useDispatch()
      const add = () => dispatch(creatorOf(store.actions.counter.add)(1))
      return <button onClick={add}>{useSelector<any, number>(selector)}</button>
    }
    const { container } = render(
      <>
        <Provider store={store}>
          <Add selector={(state) => state.counter.count} />
        </Provider>
        <Provider store={store.redux}>
          <Add selector={(state) => state.app.counter.count} />
        </Provider>
      </>,
    )
    for (const button of container.querySelectorAll('button')) fireEvent.click(button)
    expect(container.textContent).to.equal('22')
  })
})
