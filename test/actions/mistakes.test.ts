import { expect } from 'chai'
import { ActionCommand, ActionFactory, ActionReducer, ActionThunk, decorate, ObservableStore, Promised } from 'leafdux'
import { collectProcessEvents, development, expectMistake, rejectionOf } from '../support/errors.js'
import { actionLog, Counter, scriptable, storeOf } from '../support/stores.js'

const reducer: any = ActionReducer()
const command: any = ActionCommand()

class Clumsy extends Counter {
  started = false
  @reducer noUpdater() {
    this.bump()
    return { count: 1 }
  }
  @reducer noState() {
    return () => undefined
  }
  @command async waits() {
    this.started = true
  }
  @command returnsPromise() {
    this.draft.count++
    return Promise.reject(new Error('late'))
  }
  @command returnsFunction() {
    this.draft.count++
    return (state) => state
  }
  @command returnsState() {
    return { ...this.state, count: 1 }
  }
  @reducer asyncUpdater() {
    return async (state) => state
  }
  @reducer draftsInReducer() {
    this.draft.count++
  }
  @command callsDraftingReducer() {
    this.draftsInReducer()
  }
  @ActionThunk() async thunk() {}
  @reducer thunkInReducer() {
    void this.thunk()
    return () => ({ count: 1 })
  }
  @command thunkInCommand() {
    this.draft.count++
    try {
      void this.thunk()
    } catch {}
  }
  @reducer actsInUpdater() {
    return () => {
      this.bump()
      return { count: 5 }
    }
  }
  @command taskInCommand() {
    this.task
  }
  draftsInPlain() {
    this.draft.count++
  }
  taskInPlain() {
    return this.task
  }
  @ActionThunk() async taskAfterAwait() {
    await Promise.resolve()
    return this.task
  }
  @ActionThunk() async callsTaskInCommand() {
    this.taskInCommand()
  }
}

describe('a mistake', () => {
  const cases = [
    ['noUpdater', 'no-updater', 'c.noUpdater'],
    ['noState', 'bad-state', 'c.noState'],
    ['waits', 'async-command', 'c.waits'],
    ['returnsPromise', 'async-command', 'c.returnsPromise'],
    ['returnsFunction', 'command-returned-value', 'c.returnsFunction'],
    ['returnsState', 'command-returned-value', 'c.returnsState'],
    ['asyncUpdater', 'bad-state', 'c.asyncUpdater'],
    ['draftsInReducer', 'draft-outside-command', 'c.draft'],
    ['callsDraftingReducer', 'draft-outside-command', 'c.draft'],
    ['draftsInPlain', 'draft-outside-command', 'c.draft'],
    ['thunkInReducer', 'inside-commit', 'c.thunk'],
    ['thunkInCommand', 'inside-commit', 'c.thunk'],
    ['actsInUpdater', 'inside-updater', 'c.bump'],
    ['taskInPlain', 'task-outside-thunk', 'c.task'],
  ] as const

  for (const [method, code, subject] of cases) {
    it(`in ${method} is ${code}, and leaves the state as it was`, async () => {
      const store = new ObservableStore({ leaves: { c: Clumsy } })
      const before = store.getState()
      const unhandled = await collectProcessEvents('unhandledRejection', () =>
        expectMistake(store.actions.c[method], code, subject),
      )
      expect(store.getState()).to.equal(before)
      expect([unhandled, store.actions.c.started, store.status().pending]).to.deep.equal([[], false, false])
      store.actions.c.bump()
      expect(store.getState().c.count).to.equal(1)
    })
  }

  it('explains itself in development only', () => {
    const { c } = new ObservableStore({ leaves: { c: Clumsy } }).actions
    const error = expectMistake(c.noUpdater, 'no-updater')
    expect(error.name).to.equal('LeafduxError')
    if (development) expect(error.message).to.match(/must return \(state\).*a plain object.*use @ActionCommand/)
    else expect(error.message).to.equal('[leafdux] no-updater (c.noUpdater)')
  })

  it('is made by reading this.task after an await or in a command, or by Promised outside a thunk', async () => {
    const { c } = new ObservableStore({ leaves: { c: Clumsy } }).actions
    expect(await rejectionOf(c.taskAfterAwait())).to.include({ code: 'task-outside-thunk' })
    expect(await rejectionOf(c.callsTaskInCommand())).to.include({ code: 'task-outside-thunk' })
    expectMistake(() => Promised(() => 1), 'task-outside-thunk', 'Promised')
  })

  it("is made by an action that comes back to a leaf from inside that leaf's updater", () => {
    const store = new ObservableStore({ leaves: { a: scriptable(1), b: scriptable({}) } })
    const { a, b } = store.actions
    expectMistake(() => a.reduce(() => (b.command(() => a.set(2)), 3)), 'inside-updater', 'a.set')
    a.reduce(() => (b.set({ joined: true }), 4))
    expect(store.getState()).to.deep.equal({ a: 4, b: { joined: true } })
  })

  it('is made by drafting a state that can only be replaced', () => {
    for (const initial of [1, null, new Date()]) {
      expectMistake(() => storeOf(initial).leaf.command(() => {}), 'not-draftable', 'leaf.command')
    }
  })

  it('is made by changing the store from inside an action, which middleware never sees', () => {
    const { types, middleware } = actionLog()
    const { store, leaf } = storeOf({}, { middleware: [middleware] })
    const changes = {
      mount: () => store.mount('more', Counter),
      unmount: () => store.unmount('leaf'),
      load: () => store.load({ leaf: {} }),
      reset: () => store.reset(),
      cancel: () => store.cancel(),
      dispatch: () => store.dispatch({ type: 'inner' }),
      again: () => store.reducer(undefined, { type: 'again' }),
    }
    for (const [name, change] of Object.entries(changes))
      expectMistake(() => leaf.command(change), 'inside-commit', name)
    expect(new Set(types())).to.deep.equal(new Set(['leaf.command']))
    expect(store.actions).to.have.keys('leaf')
  })

  it('is made by a field that hides an action, or a member of ActionFactory', () => {
    class Hides extends Counter {
      override add = () => (state) => state
    }
    expectMistake(() => new ObservableStore({ leaves: { c: Hides } }), 'hidden-member', 'c.add')
    const hidesLeaf = Object.assign(new Counter(), { leaf: 'c' })
    expectMistake(() => new ObservableStore({ leaves: { c: hidesLeaf } }), 'hidden-member', '.leaf')
    const hidesState = Object.defineProperty(new Counter(), 'state', { value: undefined })
    expectMistake(() => new ObservableStore({ leaves: { c: hidesState } }), 'hidden-member', 'c.state')
  })

  it('is made by using a factory before it is mounted', () => {
    const clumsy = new Clumsy()
    expectMistake(() => clumsy.add(), 'not-mounted', 'add')
    expectMistake(() => clumsy.thunk(), 'not-mounted', 'thunk')
    expectMistake(() => clumsy.state, 'not-mounted', 'state')
    expectMistake(() => clumsy.leaf(), 'not-mounted', 'leaf')
  })

  it('is made by mounting an instance twice, in one store or two', () => {
    const counter = new Counter()
    const store = new ObservableStore({ leaves: { a: counter } })
    expectMistake(() => store.mount('b', counter), 'mounted-twice', 'b')
    expectMistake(() => new ObservableStore({ leaves: { c: counter } }), 'mounted-twice', 'c')
    counter.add()
    expect(store.getState()).to.deep.equal({ a: { count: 1 } })
  })

  it('is made by an `on` that has no type, or an option that does not exist', () => {
    for (const on of [undefined, 3, [{}], () => {}])
      expectMistake(() => ActionCommand({ on } as any), 'bad-option', 'on')
    expectMistake(() => ActionReducer({ in: 'x' } as any), 'bad-option', 'in')
    expectMistake(() => ActionReducer('x' as any), 'bad-argument')
  })

  it('is made by mounting what is no factory', () => {
    const Decorated = decorate(class extends ActionFactory.of(0) {}, {})
    for (const wrong of [undefined, {}, class {}, () => Decorated]) {
      expectMistake(() => new ObservableStore({ leaves: { x: wrong as any } }), 'bad-factory', 'x')
    }
  })
})
