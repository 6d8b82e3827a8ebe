// Each program runs against the published typedux and against this entry, and both must give the stated result.

import { createRequire } from 'node:module'
import { expect } from 'chai'
import { Record } from 'immutable'
import * as ours from 'leafdux/typedux'
import { applyMiddleware, compose } from 'redux'
import { collectConsole, rejectionOf } from '../../support/errors.js'
import { flush } from '../../support/time.js'

const require = createRequire(import.meta.url)
const theirs = require('typedux')

/** typedux has only `experimentalDecorators`, so this applies decorators as their compiled form does. */
function decorated(factory, decorators) {
  for (const [name, decorator] of Object.entries<any>(decorators)) {
    const descriptor = Object.getOwnPropertyDescriptor(factory.prototype, name)!
    Object.defineProperty(factory.prototype, name, decorator(factory.prototype, name, descriptor) ?? descriptor)
  }
  return factory
}

class TallyState {
  static Key = 'tally'
  static fromJS = (saved) => new TallyState({ ...saved, viaFromJS: true })
  type = 'tally'
  total = 0

  constructor(saved = {}) {
    Object.assign(this, saved)
  }
}

/** The parts of a small application, made from one library or the other. */
function application(lib) {
  const { ActionFactory, ActionPromise, ActionReducer, ActionThunk, Promised, patchState } = lib
  class Tally extends ActionFactory {
    constructor() {
      super(TallyState)
    }
    leaf() {
      return 'tally'
    }
    add(amount) {
      return (state) => patchState(state, { total: state.total + amount })
    }
    fail(message) {
      return () => {
        throw new Error(message)
      }
    }
    addLater(amount) {
      return Promised(async (dispatch, getState) => {
        await flush()
        this.withDispatcher(dispatch, getState).add(amount)
        return getState().tally.total
      })
    }
    read(suffix) {
      return (_dispatch, getState) => getState().tally.total + suffix
    }
    send(action) {
      return async (dispatch) => void dispatch(action)
    }
    refuse(error) {
      return Promised(() => Promise.reject(error))
    }
    note(text) {
      return { text: text.toUpperCase() }
    }
    ping() {}
  }
  decorated(Tally, {
    add: ActionReducer(),
    fail: ActionReducer(),
    addLater: ActionThunk(),
    read: ActionThunk(),
    send: ActionPromise(),
    refuse: ActionThunk(),
    note: ActionThunk(),
    ping: ActionThunk(),
  })

  const tallyReducer = (members = {}) => Object.assign(new lib.DefaultLeafReducer('tally', TallyState), members)
  function start(reducers = [tallyReducer()], state?, enhancer = compose()) {
    const store = lib.ObservableStore.createObservableStore(reducers, enhancer, null, state)
    lib.setStoreProvider(store)
    return store
  }
  return { ...lib, tally: new Tally(), tallyReducer, start }
}

/** A leaf reducer that lists the types that it handles, other than Redux's own. */
const journal = (key = 'journal') => ({
  leaf: () => key,
  defaultState: () => ({ types: [] }),
  handle: (state, { type }) => (type.startsWith('@@redux') ? state : { types: [...state.types, type] }),
})

const json = (value) => JSON.parse(JSON.stringify(value))

const programs: [name: string, program: (app: any) => unknown, result: unknown][] = [
  [
    "a factory changes its leaf, which keeps its state's class",
    ({ start, tally }) => {
      const store = start()
      tally.add(2)
      tally.add(3)
      return [json(store.getState()), tally.state instanceof TallyState]
    },
    [{ type: 'ROOT', tally: { type: 'tally', total: 5 } }, true],
  ],
  [
    'a listed state, and makeSimpleReducers, give leaves their initial state',
    ({ start, tally, ObservableStore }) => {
      const store = start([
        { type: 'tally', total: 10 },
        ...ObservableStore.makeSimpleReducers('a', { type: 'b', n: 1 }),
      ])
      tally.add(1)
      return json(store.getState())
    },
    { type: 'ROOT', tally: { type: 'tally', total: 11 }, a: { type: 'a' }, b: { type: 'b', n: 1 } },
  ],
  [
    'a key goes to its first leaf reducer, even after a state',
    ({ start }) => {
      const owner = (by) => ({ leaf: () => 'key', defaultState: () => ({ by }) })
      return start([{ type: 'key' }, owner('first'), owner('second')]).getState().key
    },
    { by: 'first' },
  ],
  [
    'preloaded state goes through defaultState, which otherwise gets an empty object',
    ({ start, tallyReducer }) => {
      const echo = { leaf: () => 'echo', defaultState: (saved) => ({ saved }) }
      const root = start([tallyReducer(), echo], { tally: { total: 7 }, other: 1 }).getState()
      return [json(root), root.tally instanceof TallyState]
    },
    [{ tally: { type: 'tally', total: 7 }, echo: { saved: {} }, other: 1 }, true],
  ],
  [
    'makeLeafReducer and stateFromJS use fromJS',
    ({ start, DefaultLeafReducer }) => {
      const reducer = DefaultLeafReducer.makeLeafReducer('tally', TallyState)
      const { tally } = start([reducer], { tally: { total: 1 } }).getState()
      const made = [DefaultLeafReducer.stateFromJS(TallyState, { total: 2 }), DefaultLeafReducer.stateFromJS(Date, 0)]
      return json([tally, ...made, reducer.leaf(), reducer.stateType() === TallyState])
    },
    [
      { type: 'tally', total: 1, viaFromJS: true },
      { type: 'tally', total: 2, viaFromJS: true },
      '1970-01-01T00:00:00.000Z',
      'tally',
      true,
    ],
  ],
  [
    'a leaf holds a Record',
    ({ start, ActionFactory, ActionReducer, DefaultLeafReducer }) => {
      class UserState extends Record({ name: 'nobody', city: 'nowhere' }) {}
      class User extends ActionFactory {
        constructor() {
          super(UserState)
        }
        leaf() {
          return 'user'
        }
        rename(name) {
          return (state) => state.set('name', name)
        }
      }
      decorated(User, { rename: ActionReducer() })
      const store = start([new DefaultLeafReducer('user', UserState)], { user: { city: 'Paris' } })
      new User().rename('Ada')
      return [store.getState().user.toJS(), store.getState().user instanceof UserState]
    },
    [{ name: 'Ada', city: 'Paris' }, true],
  ],
  [
    "handle gets a method's message with its leaf and args, before the method runs",
    ({ start, tally, tallyReducer }) => {
      const seen: unknown[] = []
      const handle = (state, { type, leaf, args }) => {
        if (leaf) seen.push([type, leaf, args, state.total])
        return leaf ? new TallyState({ total: state.total * 10 }) : state
      }
      start([tallyReducer({ handle })], { tally: { total: 1 } })
      tally.add(2)
      return [seen, tally.state.total]
    },
    [[['tally.add', 'tally', [2], 1]], 12],
  ],
  [
    "handle gets plain actions, and neither another leaf's nor any about a thunk's run",
    async ({ start, tally, tallyReducer }) => {
      const store = start([tallyReducer(), journal()])
      tally.add(1)
      await tally.send({ type: 'plain' })
      await flush()
      return store.getState().journal.types
    },
    ['plain'],
  ],
  [
    'init runs when @INIT is dispatched',
    ({ start, tally, tallyReducer }) => {
      const store = start([tallyReducer({ init: () => new TallyState({ total: 42 }) })])
      const before = tally.state.total
      store.dispatch({ type: '@INIT' })
      return [before, tally.state.total]
    },
    [0, 42],
  ],
  [
    "a leaf reducer's method runs for a message of its name",
    ({ start, tally, tallyReducer }) => {
      const store = start([tallyReducer({ setTotal: (_, a, b) => new TallyState({ total: a + b }) })])
      store.dispatch({ type: 'setTotal', args: [1, 2] })
      return tally.state.total
    },
    3,
  ],
  [
    'a message that is written by hand runs its method',
    ({ start, tally }) => {
      const store = start()
      tally.add(1)
      store.dispatch({ type: 'tally.add', args: [10] })
      store.dispatch({ type: 'add', leaf: 'tally', args: [100] })
      return tally.state.total
    },
    111,
  ],
  [
    'a function among the reducers gets the whole root, after the leaves',
    ({ start, tally, tallyReducer }) => {
      const store = start([(root) => ({ ...root, double: root.tally.total * 2 }), tallyReducer()])
      const first = store.getState().double
      tally.add(4)
      return [first, store.getState().double]
    },
    [0, 8],
  ],
  [
    'an unknown action keeps the root',
    ({ start }) => {
      const store = start()
      const root = store.getState()
      store.dispatch({ type: 'unknown' })
      return store.getState() === root
    },
    true,
  ],
  [
    'state is not frozen',
    ({ start, tally }) => {
      start()
      tally.add(1)
      return Object.isFrozen(tally.state)
    },
    false,
  ],
  [
    'thunks resolve to the result of Promised, or of a bare function',
    async ({ start, tally }) => {
      start()
      return [await tally.addLater(3), await tally.read('!')]
    },
    [3, '3!'],
  ],
  [
    'a thunk rejects with its own error, which rootReducer.onError does not get',
    async ({ start, tally }) => {
      const errors: unknown[] = []
      start().rootReducer.onError = (error) => errors.push(error)
      const error = new Error('no')
      return [(await rejectionOf(tally.refuse(error))) === error, errors]
    },
    [true, []],
  ],
  [
    'a thunk that returns fields, or nothing, sends its leaf reducer a message at once',
    ({ start, tally, tallyReducer }) => {
      const seen: unknown[] = []
      const handle = (state, { type, leaf, args, text }) => (leaf && seen.push([type, args, text]), state)
      start([tallyReducer({ handle })])
      tally.note('hi')
      tally.ping(1)
      return [...seen]
    },
    [
      ['tally.note', ['hi'], 'HI'],
      ['tally.ping', [1], undefined],
    ],
  ],
  [
    "a method's error goes to handleError and onError, and not to its caller",
    ({ start, tally, tallyReducer }) => {
      const calls: unknown[] = []
      const handleError = (state, { type }, { message }) => calls.push([state.total, type, message])
      const reducer = tallyReducer({ handleError })
      start([reducer]).rootReducer.onError = ({ message }, source) => calls.push([message, source === reducer])
      tally.add(1)
      tally.fail('no')
      tally.add(1)
      return [calls, tally.state.total]
    },
    [
      [
        [1, 'tally.fail', 'no'],
        ['no', true],
      ],
      2,
    ],
  ],
  [
    "a handle that throws stops its leaf's method, and no other leaf",
    ({ start, tally, tallyReducer }) => {
      const errors: unknown[] = []
      const handle = (state, { type }) => (type.startsWith('@@') ? state : expect.fail(type))
      const store = start([tallyReducer({ handle }), journal()])
      store.rootReducer.onError = ({ message }) => errors.push(message)
      tally.add(1)
      store.dispatch({ type: 'plain' })
      return [errors, tally.state.total, store.getState().journal.types]
    },
    [['tally.add', 'plain'], 0, ['plain']],
  ],
  [
    "the error of a function of the root undoes the action, and is the caller's unless there is an onError",
    ({ start, tally, tallyReducer }) => {
      const errors: unknown[] = []
      const store = start([tallyReducer(), (root) => (root.tally.total > 0 ? expect.fail('no') : root)])
      try {
        tally.add(1)
      } catch (error: any) {
        errors.push(`thrown ${error.message}`)
      }
      store.rootReducer.onError = ({ message }, source) => errors.push([message, source])
      tally.add(1)
      return [errors, tally.state.total]
    },
    [['thrown no', ['no', undefined]], 0],
  ],
  [
    'replaceReducers swaps the reducers and keeps the state',
    ({ start, tally, tallyReducer }) => {
      const store = start([tallyReducer(), journal()])
      tally.add(2)
      store.dispatch({ type: 'before' })
      store.replaceReducers(tallyReducer({ after: (state) => new TallyState({ total: -state.total }) }))
      store.dispatch({ type: 'after', args: [] })
      tally.add(10)
      return [tally.state.total, store.getState().journal.types]
    },
    [8, ['before']],
  ],
  [
    'setStoreProvider moves factories between stores, given a store or its functions',
    ({ start, tally, setStoreProvider }) => {
      const [first, second] = [start(), start()]
      tally.add(1)
      setStoreProvider(first.getReduxStore())
      tally.add(10)
      setStoreProvider(second.getReduxStore().dispatch, second.getReduxStore().getState)
      tally.add(100)
      return [first, second].map((store) => store.getState().tally.total)
    },
    [10, 101],
  ],
  [
    "the enhancer's middleware sees each method's type, and subscribers each change",
    ({ start, tally }) => {
      const seen: unknown[] = []
      const logger = () => (next) => (action) => (seen.push(action.type), next(action))
      const store = start(undefined, undefined, applyMiddleware(logger))
      store.subscribe(() => seen.push(store.getReduxStore().getState().tally.total))
      tally.add(1)
      return seen
    },
    ['tally.add', 1],
  ],
  [
    'observers of array and dotted paths have heard a change by the next tick, until they are stopped',
    async ({ start, tally, nextTick }) => {
      const store = start()
      const heard: unknown[] = []
      const stop = store.observe(['tally', 'total'], (next) => heard.push(`array ${next}`))
      store.observe('tally.total', (next) => heard.push(`dotted ${next}`))
      for (const amount of [1, 2]) {
        tally.add(amount)
        await new Promise((resolve) => nextTick(resolve))
        stop()
      }
      return heard
    },
    ['array 1', 'dotted 1', 'dotted 3'],
  ],
  [
    'nextTick calls back after the present code',
    async ({ nextTick }) => {
      const order: string[] = []
      nextTick(() => order.push('later'))
      order.push('now')
      await flush()
      return order
    },
    ['now', 'later'],
  ],
  [
    'patchState copies, keeps the class, and applies patches in order',
    ({ patchState }) => {
      const state = new TallyState()
      const patched = patchState(state, { total: 1, extra: 1 }, undefined, { total: 2 })
      return [json(patched), patched instanceof TallyState, state.total]
    },
    [{ type: 'tally', total: 2, extra: 1 }, true, 0],
  ],
]

/** Runs a program without the lines that typedux logs. */
async function run(program, lib) {
  let result
  await collectConsole('error', () => collectConsole('debug', async () => (result = await program(application(lib)))))
  return result
}

describe('in typedux and in leafdux/typedux alike', () => {
  for (const [name, program, result] of programs) {
    it(name, async () => {
      expect(await run(program, theirs), 'typedux').to.deep.equal(result)
      expect(await run(program, ours), 'leafdux/typedux').to.deep.equal(result)
    })
  }
})

const differences: [name: string, program: (app: any) => unknown, inTypedux: unknown, here: unknown][] = [
  [
    'observers are called at once, for each change, with the true previous value',
    async ({ start, tally }) => {
      const heard: unknown[] = []
      start().observe('tally.total', (next, previous) => heard.push([next, previous]))
      tally.add(1)
      tally.add(1)
      heard.push('returned')
      await flush()
      return heard
    },
    ['returned', [2, undefined]],
    [[1, 0], [2, 1], 'returned'],
  ],
  [
    'a copy with equal fields is a change',
    ({ start, tally }) => {
      start()
      const before = tally.state
      tally.add(0)
      return tally.state === before
    },
    true,
    false,
  ],
  [
    'a call dispatches its arguments in payload, and returns nothing',
    ({ start, tally }) => {
      let sent
      start(
        undefined,
        undefined,
        applyMiddleware(() => (next) => (action) => next((sent = action))),
      )
      return [typeof tally.add(1), sent.args, sent.payload]
    },
    ['object', [1], undefined],
    ['undefined', undefined, [1]],
  ],
  [
    'a factory needs no leaf reducer',
    ({ start, tally }) => {
      const store = start([])
      tally.add(1)
      return store.getState().tally?.total
    },
    undefined,
    1,
  ],
  [
    'preloaded state for a listed state is kept',
    ({ start }) => start([{ type: 'a', n: 0, m: 0 }], { a: { n: 1 } }).getState().a,
    { type: 'a', n: 0, m: 0 },
    { type: 'a', n: 1, m: 0 },
  ],
  [
    'replaceReducers gives a new leaf its default state, and keeps onError',
    ({ start, tallyReducer, ObservableStore }) => {
      const store = start()
      store.rootReducer.onError = () => {}
      store.replaceReducers(tallyReducer(), ...ObservableStore.makeSimpleReducers('late'))
      return [store.getState().late, typeof store.rootReducer.onError]
    },
    [undefined, 'undefined'],
    [{ type: 'late' }, 'function'],
  ],
  [
    'a handle that returns nothing keeps the state, and is no error',
    ({ start, tallyReducer }) => {
      let errors = 0
      const store = start([tallyReducer({ handle() {} })])
      store.rootReducer.onError = () => errors++
      store.dispatch({ type: 'plain' })
      return errors
    },
    1,
    0,
  ],
]

describe('in leafdux/typedux, unlike typedux', () => {
  for (const [name, program, inTypedux, here] of differences) {
    it(name, async () => {
      expect(await run(program, theirs), 'typedux').to.deep.equal(inTypedux)
      expect(await run(program, ours), 'leafdux/typedux').to.deep.equal(here)
    })
  }
})
