import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { ActionCreators, instrument } from '@redux-devtools/instrument'
import { expect } from 'chai'
import { List, Map, Record } from 'immutable'
import * as core from 'leafdux'
import * as entry from 'leafdux/typedux'
import {
  ActionCommand,
  ActionFactory,
  ActionPromise,
  ActionReducer,
  ActionThunk,
  decorate,
  DefaultLeafReducer,
  isAbort,
  ObservableStore,
  patchState,
  Promised,
  setStoreProvider,
} from 'leafdux/typedux'
import { compose, legacy_createStore as createStore } from 'redux'
import { collectConsole, expectMistake, explained, rejectionOf, thrownBy } from '../../support/errors.js'

const create = (...args: any[]) => ObservableStore.createObservableStore(...(args as []))

class NotesState {
  type = 'notes'
  lines: string[] = []
}

class Notes extends ActionFactory<NotesState> {
  constructor() {
    super(NotesState)
  }

  override leaf() {
    return 'notes'
  }

  @ActionCommand()
  add(line: string) {
    this.draft.lines.push(line)
  }

  @ActionReducer()
  fail(error: Error) {
    this.add('lost')
    return (): NotesState => {
      throw error
    }
  }

  @ActionPromise()
  count() {
    return (_dispatch, getState) => getState().notes.lines.length
  }

  @ActionThunk({ concurrency: 'latest' })
  async fetch(line: string) {
    this.add(await this.task.wait(line))
    return line
  }
}

const clock = { leaf: () => 'clock', defaultState: () => 0, handle: (n, { type }) => (type === 'tick' ? n + 1 : n) }

describe('leafdux/typedux', () => {
  describe('its exports', () => {
    const page = readFileSync('docs/typedux.md', 'utf8')
    const differs = (name: string) => Reflect.get(entry, name) !== Reflect.get(core, name)
    const unnamed = (names: string[]) => names.filter((name) => !new RegExp(`\`@?${name}\\b`).test(page))

    it("are the core's, but for four that it extends", () => {
      const replaced = Object.keys(core).filter(differs)
      expect(replaced).to.have.members(['ActionFactory', 'ActionThunk', 'ObservableStore', 'Promised'])
      expect(create()).to.be.instanceOf(core.ObservableStore)
      expect(new Notes()).to.be.instanceOf(core.ActionFactory)
    })

    it("are on the docs page, as is each of typedux's", () => {
      expect(unnamed(Object.keys(entry).filter(differs))).to.deep.equal([])
      expect(unnamed(Object.keys(createRequire(import.meta.url)('typedux')))).to.deep.equal([])
    })
  })

  describe('thunks', () => {
    it('may return a bare function, with decorator syntax or without', async () => {
      class Plain extends Notes {
        twice() {
          return (_dispatch, getState) => getState().notes.lines.length * 2
        }
      }
      decorate(Plain, { twice: ActionThunk() })
      create()
      const notes = new Plain()
      notes.add('a')
      expect(await Promise.all([notes.count(), notes.twice()] as unknown[])).to.deep.equal([1, 2])
    })

    it("keep the core's options, task and status", async () => {
      const store = create([Notes])
      const notes = new Notes()
      const [first, second] = [notes.fetch('a'), notes.fetch('b')]
      expect(store.status(notes.fetch).count).to.equal(1)
      expect(isAbort(await rejectionOf(first))).to.equal(true)
      expect(await second).to.equal('b')
      expect(notes.state.lines).to.deep.equal(['b'])
    })

    it("refuse typedux's options, and a missing pair of parentheses", () => {
      expectMistake(() => ActionThunk({ mapped: ['a'] } as never), 'bad-option', 'mapped')
      expectMistake(
        () => decorate(class extends Notes {}, { count: ActionThunk as never }),
        'missing-parentheses',
        'count',
      )
      expectMistake(() => Promised(() => 1), 'task-outside-thunk')
    })
  })

  describe('the store', () => {
    it('mounts listed factories at once, classes or instances', () => {
      for (const factory of [Notes, new Notes()])
        expect(create([factory]).getState().notes).to.be.instanceOf(NotesState)
    })

    it('logs an error that has no onError, and undoes the actions that joined the failed one', async () => {
      create()
      const notes = new Notes()
      const error = new Error('no')
      const logged = await collectConsole('error', () => notes.fail(error))
      expect(logged).to.deep.equal([['[leafdux] notes.fail failed:', error]])
      expect(notes.state.lines).to.deep.equal([])
    })

    it('throws for state that cannot be revived, whether preloaded or loaded', () => {
      expectMistake(() => create([Notes], null, null, { notes: [] }), 'cannot-revive', 'notes')
      expectMistake(() => create([new NotesState()], null, null, { notes: [] }), 'cannot-revive', 'notes')
      expectMistake(() => create([Notes]).load({ notes: [] }), 'cannot-revive', 'notes')
    })

    it("tells observers the action, also where a leaf reducer's handle made the change", () => {
      const store = create([clock])
      const causes: unknown[] = []
      store.observe('clock', (_next, _previous, { action }) => causes.push(action))
      store.dispatch({ type: 'tick' })
      expect(causes).to.deep.equal([{ type: 'tick' }])
    })

    it('has its leaf reducers replayed by DevTools', () => {
      const store = create([clock], instrument())
      store.dispatch({ type: 'tick' })
      store.dispatch({ type: 'tick' })
      store.getReduxStore()['liftedStore'].dispatch(ActionCreators.toggleAction(1))
      expect(store.getState().clock).to.equal(1)
    })

    it('resets a leaf reducer that was added later', () => {
      const store = create()
      store.replaceReducers(clock)
      store.dispatch({ type: 'tick' })
      expect(store.getState().clock).to.equal(1)
      store.reset()
      expect(store.getState().clock).to.equal(0)
    })

    it('keeps its reducers when one of their replacements cannot make its state', () => {
      const store = create([clock])
      const broken = { leaf: () => 'broken', defaultState: () => expect.fail('no') }
      expect(thrownBy(() => store.replaceReducers(broken)).message).to.equal('no')
      store.dispatch({ type: 'tick' })
      expect(store.getState().clock).to.equal(1)
    })

    it('unmounts a leaf together with its leaf reducer', () => {
      const store = create([clock])
      store.unmount('clock')
      store.dispatch({ type: 'tick' })
      expect(store.getState()).not.to.have.property('clock')
    })

    it("has TypeDux's methods work detached, as the core's do", () => {
      const store = create()
      const { getReduxStore, replaceReducers } = store
      replaceReducers(clock)
      expect(getReduxStore().getState().clock).to.equal(0)
    })

    it("takes the core's options in its constructor", () => {
      const store = new ObservableStore({ leaves: { notes: Notes }, freeze: true })
      store.actions.notes.add('a')
      expect(store.getState().notes.lines).to.deep.equal(['a']).and.to.be.frozen
    })

    it('refuses what it cannot use', () => {
      expectMistake(() => create({}), 'bad-argument', 'reducers')
      expectMistake(() => create([], {}), 'bad-argument', explained('enhancer'))
      expectMistake(() => create([], null, { notes: {} }), 'bad-argument', explained('fourth'))
      expectMistake(() => new ObservableStore([] as never), 'bad-argument', explained('createObservableStore'))
      expectMistake(() => new DefaultLeafReducer('notes', {} as never), 'bad-argument', 'notes')
      for (const item of [undefined, 3, {}, { leaf: () => 'a' }]) expectMistake(() => create([item]), 'bad-reducer')
      expectMistake(() => create().replaceReducers(Notes as never), 'bad-reducer', explained('mount'))
      expectMistake(() => create([() => undefined]), 'bad-state', explained('root'))
    })

    it('refuses to send factories anywhere but to one of its stores', () => {
      const [earlier, store] = [create(), create()]
      const foreign = createStore(() => ({}))
      expectMistake(() => setStoreProvider(foreign), 'foreign-store')
      expectMistake(() => setStoreProvider(undefined as never), 'foreign-store')
      expectMistake(() => setStoreProvider(store.dispatch, foreign.getState), 'foreign-store')
      for (const { dispatch } of [foreign, earlier]) {
        expectMistake(() => new Notes().withDispatcher(dispatch), 'foreign-store', 'notes.withDispatcher')
      }
    })
  })

  describe('with Immutable state', () => {
    class UserState extends Record({ type: 'user', name: 'nobody', roles: List<string>() }) {
      // @ts-expect-error -- TypeDux's applications redeclare their fields
      name: string

      constructor(props: any = {}) {
        super(props)
        Object.assign(this, props)
      }
    }

    it('preloads a Record whose constructor assigns its props, through either kind of leaf reducer', () => {
      for (const reducer of [new DefaultLeafReducer('user', UserState), new UserState()]) {
        expect(create([reducer]).getState().user.name).to.equal('nobody')
        const { user } = create([reducer], null, null, { user: { name: 'Ada', roles: ['admin'] } }).getState()
        expect(user).to.be.instanceOf(UserState)
        expect([user.name, ...user.roles]).to.deep.equal(['Ada', 'admin'])
      }
    })

    it('runs a factory of such a Record with no leaf reducer and no setStoreProvider', () => {
      class User extends ActionFactory<UserState> {
        override leaf() {
          return 'user'
        }

        @ActionReducer()
        rename(name: string) {
          return (state: UserState) => state.set('name', name)
        }
      }
      const store = create([], compose(), null)
      const user = new User(UserState)
      const heard: unknown[] = []
      store.observe(['user', 'name'], (next) => heard.push(next))
      user.rename('Ada')
      expect(heard).to.deep.equal(['nobody', 'Ada'])
      expect(user.state).to.be.instanceOf(UserState)
    })

    it("lets any other error of a state's constructor through", () => {
      class Broken extends NotesState {
        constructor(saved) {
          super()
          if (saved) throw new Error('no')
        }
      }
      expect(() => new DefaultLeafReducer('notes', Broken).defaultState({})).to.throw('no')
    })

    it('patches a Record or a Map with set, and refuses what has no fields', () => {
      const user = patchState(create([new UserState()]).getState().user, { name: 'Ada' })
      expect(user).to.be.instanceOf(UserState)
      expect(user.name).to.equal('Ada')
      expect(patchState<any>(Map({ a: 1 }), { b: 2 }).toJS()).to.deep.equal({ a: 1, b: 2 })
      for (const state of [null, [], List()])
        expectMistake(() => patchState(state as never, {} as never), 'bad-argument')
    })
  })
})
