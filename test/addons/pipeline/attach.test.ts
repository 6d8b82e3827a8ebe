import { configureStore } from '@reduxjs/toolkit'
import { expect } from 'chai'
import { ObservableStore, valueLeaf } from 'leafdux'
import { collectConsole, expectMistake } from '../../support/errors.js'
import { flush } from '../../support/time.js'
import { fails, useRegister } from './setup.js'

describe('a pipeline that is attached to a store', () => {
  const t = useRegister({ listen: false })
  const leaves = { a: valueLeaf(0, { validate: (n) => n >= 0 }), b: valueLeaf(0) }
  let store: ObservableStore<typeof leaves>
  let detach: () => void
  let heard: unknown[]
  const listen = (...types) =>
    types.forEach((type) => t.register.register(type, (payload) => heard.push([type, payload])))

  beforeEach(() => {
    store = new ObservableStore({ leaves })
    detach = t.register.attach(store)
    heard = []
  })

  it("runs the handlers of an action's type after it, with a method's arguments or a plain payload", () => {
    t.register.register('a.set', (args) => heard.push([args, store.getState().a]))
    listen('ping')
    store.actions.a.set(4)
    const action = { type: 'ping', payload: 'p' }
    expect(store.dispatch(action)).to.equal(action)
    expect(heard).to.deep.equal([
      [[4], 4],
      ['ping', 'p'],
    ])
  })

  it('runs nothing for an action that throws, and counts none that has no handler', async () => {
    listen('a.set')
    expectMistake(() => store.actions.a.set(-1), 'invalid-value')
    store.actions.b.set(1)
    await flush()
    expect([heard, t.register.getStatistics().executionCount]).to.deep.equal([[], 0])
  })

  it("keeps the order of an action, an observer's answer and a handler's own action", () => {
    store.observe('a', (a) => store.actions.b.set(a))
    t.register.register('a.set', () => (heard.push('a.set'), store.dispatch({ type: 'ping' })))
    listen('b.set', 'ping')
    store.actions.a.set(1)
    expect(heard).to.deep.equal(['a.set', ['b.set', [1]], ['ping', undefined]])
  })

  it("logs a failure, which never reaches the action's caller", async () => {
    t.register.register('a.set', fails('no'), { id: 'audit' })
    const logged = await collectConsole('error', () => (store.actions.a.set(1), flush()))
    expect(logged).to.deep.equal([['[leafdux] pipeline: a.set failed in audit:', 'no']])
  })

  it('stops at its remover, even in the middle of a dispatch', () => {
    listen('a.set')
    store.observe('a', detach)
    store.actions.a.set(1)
    store.actions.a.set(2)
    expect(heard).to.deep.equal([])
  })

  it("hears a host's actions as they come, from inside its function thunks too", () => {
    const hosted = new ObservableStore({
      leaves,
      at: 'app',
      host: (app, middleware) =>
        configureStore({ reducer: { app }, middleware: (usual) => usual().prepend(middleware) }),
    })
    t.register.attach(hosted)
    listen('ping')
    const heardInside = hosted.redux.dispatch((dispatch) => (dispatch({ type: 'ping', payload: 1 }), [...heard]))
    expect(heardInside).to.deep.equal([['ping', 1]])
  })
})
