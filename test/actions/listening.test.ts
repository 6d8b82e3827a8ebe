import { createAction } from '@reduxjs/toolkit'
import { expect } from 'chai'
import { $type, ActionCommand, ActionFactory, ActionReducer, ActionThunk, creatorOf, defineAction } from 'leafdux'
import { ObservableStore, storeActions } from 'leafdux'
import { expectMistake } from '../support/errors.js'
import { actionLog, Counter, scriptable } from '../support/stores.js'

const left = defineAction('user/left')
const renamed = defineAction('user/renamed', $type<{ name: string }>())

function listenerOf(on, order: unknown[] = []) {
  class Listener extends ActionFactory.of([] as any[]) {
    @ActionCommand({ on })
    heard(...args) {
      order.push(this.leaf())
      this.draft.push(args)
    }
  }
  return Listener
}

describe('a creator', () => {
  it('builds { type, payload }, and has type, match and toString', () => {
    expect(renamed({ name: 'a' })).to.deep.equal({ type: 'user/renamed', payload: { name: 'a' } })
    expect(left()).to.deep.equal({ type: 'user/left', payload: undefined })
    expect([left.type, String(left)]).to.deep.equal(['user/left', 'user/left'])
    expect([left(), renamed({ name: 'a' }), null, 'user/left'].map(left.match)).to.eql([true, false, false, false])
    expectMistake(() => defineAction(undefined as any), 'bad-argument')
  })

  it("of a method builds the method's action without dispatching it", () => {
    const store = new ObservableStore({ leaves: { counter: Counter } })
    const add = creatorOf(store.actions.counter.add)
    expect([add(2), add.type, add.match(add(1))]).to.eql([{ type: 'counter.add', payload: [2] }, 'counter.add', true])
    expect(store.getState().counter.count).to.equal(0)
    store.dispatch(add(2))
    expect(store.getState().counter.count).to.equal(2)
  })

  it('cannot be had for a plain method, a thunk or any other function', () => {
    class Mixed extends Counter {
      plain() {}
      @ActionThunk() async thunk() {}
    }
    const { m } = new ObservableStore({ leaves: { m: Mixed } }).actions
    expectMistake(() => creatorOf(m.plain), 'not-an-action', 'm.plain')
    expectMistake(() => creatorOf(m.thunk), 'not-an-action', 'm.thunk')
    expectMistake(() => creatorOf(() => {}), 'not-an-action')
  })
})

describe('a method with `on`', () => {
  it('runs once for a type, a creator or a Redux Toolkit creator, with the action as its only argument', () => {
    const foreign = createAction<number>('foreign')
    const store = new ObservableStore({ leaves: { l: listenerOf(['plain', left, 'user/left', foreign]) } })
    const actions = [{ type: 'plain' }, left(), foreign(1)]
    for (const action of [...actions, { type: 'unheard' }]) store.dispatch(action)
    expect(store.getState().l).to.deep.equal(actions.map((action) => [action]))
  })

  it('can be a reducer', () => {
    class Name extends ActionFactory.of('') {
      @ActionReducer({ on: renamed }) follow({ payload }) {
        return () => payload.name
      }
    }
    const store = new ObservableStore({ leaves: { name: Name } })
    store.dispatch(renamed({ name: 'Ada' }))
    expect(store.getState().name).to.equal('Ada')
  })

  it("runs after the action's own method, in mount order", () => {
    const order: unknown[] = []
    const leaves = {
      first: listenerOf('own.command', order),
      own: scriptable({}),
      second: listenerOf('own.command', order),
    }
    const store = new ObservableStore({ leaves }).mount('late', listenerOf('own.command', order))
    store.actions.own.command(() => order.push('own'))
    expect(order).to.deep.equal(['own', 'first', 'second', 'late'])
  })

  it('hears joined actions, in the same commit', () => {
    const { types, middleware } = actionLog()
    const leaves = { outer: scriptable({}), counter: Counter, l: listenerOf('counter.add') }
    const { actions } = new ObservableStore({ leaves, middleware: [middleware] })
    actions.outer.command(() => actions.counter.add(4))
    expect(actions.l.state).to.deep.equal([[{ type: 'counter.add', payload: [4] }]])
    expect(types()).to.deep.equal(['outer.command'])
  })

  it("hears the store's own actions, and nothing once it is unmounted", () => {
    const order: unknown[] = []
    const store = new ObservableStore({ leaves: { counter: Counter, l: listenerOf(storeActions.reset, order) } })
    store.reset('counter')
    store.unmount('l')
    store.reset('counter')
    expect(order).to.deep.equal(['l'])
  })
})
