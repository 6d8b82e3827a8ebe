import {
  combineSlices,
  configureStore,
  createAction,
  createAsyncThunk,
  createListenerMiddleware,
  createSlice,
  isAnyOf,
  isImmutableDefault,
  isPlain,
  prepareAutoBatched,
} from '@reduxjs/toolkit'
import { createApi } from '@reduxjs/toolkit/query'
import { expect } from 'chai'
import { isImmutable } from 'immutable'
import { $type, ActionCommand, ActionFactory, creatorOf, defineAction, ObservableStore } from 'leafdux'
import { thunk } from 'redux-thunk'
import { collectConsole, development, thrownBy } from '../support/errors.js'
import { fakeTime, flush } from '../support/time.js'
import { Counter, heardAt, Profile, ProfileState } from './leaves.js'

const added = defineAction('counter.add', $type<[amount: number]>())
const ticked = createAction('ticked', prepareAutoBatched<void>())
const fetchUser = createAsyncThunk('user/fetch', async (id: number) => `user ${id}`)

const session = createSlice({
  name: 'session',
  initialState: { user: '', total: 0 },
  reducers: { entered: (state, { payload }: { payload: string }) => void (state.user = payload) },
  extraReducers: (builder) => builder.addCase(added, (state, { payload }) => void (state.total += payload[0])),
})

class Visits extends ActionFactory.of({ users: [] as string[], ticks: 0 }) {
  @ActionCommand({ on: [session.actions.entered, fetchUser.fulfilled] })
  note({ payload }: { payload: string }) {
    this.draft.users.push(payload)
  }

  @ActionCommand({ on: ticked })
  tick() {
    this.draft.ticks++
  }
}

const leaves = { counter: Counter, visits: Visits }

const inToolkit = () =>
  new ObservableStore({
    leaves,
    at: 'app',
    host: (app, middleware) =>
      configureStore({
        reducer: { session: session.reducer, app },
        middleware: (defaults) => defaults().concat(middleware),
      }),
  })

describe('Redux Toolkit', () => {
  // Its checks warn when they are slow, and its batching and cache set timers.
  let clock: ReturnType<typeof fakeTime>
  beforeEach(() => (clock = fakeTime()))
  afterEach(() => clock.uninstall())

  describe('with leaves inside configureStore', () => {
    it('has no complaint about plain state, its actions, its thunks or mounting', async () => {
      const complaints = await collectConsole('error', async () => {
        const store = inToolkit().mount('late', Counter)
        await store.actions.late.fetch(2)
        store.load({ counter: { count: 1 } })
        store.reset('visits')
        expect(store.redux.getState().app).to.deep.include({ counter: { count: 1 }, late: { count: 2 } })
      })
      expect(complaints).to.deep.equal([])
    })

    it("lets a leaf follow a slice's action and an async thunk", async () => {
      const store = inToolkit()
      const heard = heardAt(store, 'visits.users')
      store.redux.dispatch(session.actions.entered('Ada'))
      await store.redux.dispatch(fetchUser(7))
      expect(heard).to.deep.equal([['Ada'], ['Ada', 'user 7']])
      expect(store.redux.getState().session.user).to.equal('Ada')
    })

    it("lets a slice follow a leaf's action", () => {
      const store = inToolkit()
      store.actions.counter.add(3)
      expect(store.redux.getState().session.total).to.equal(3)
    })

    it('tells observers at once of an action whose subscribers the host puts off, and not again', () => {
      const store = inToolkit()
      const heard = heardAt(store, 'visits.ticks')
      let notified = 0
      store.subscribe(() => notified++)
      store.redux.dispatch(ticked())
      expect([heard, notified]).to.deep.equal([[1], 0])
      clock.runAll()
      expect([heard, notified]).to.deep.equal([[1], 1])
    })

    it("runs listeners for a method's creator, which may call methods", async () => {
      const listeners = createListenerMiddleware()
      const store = new ObservableStore({ leaves, middleware: [listeners.middleware] })
      const { counter } = store.actions
      listeners.startListening({ actionCreator: creatorOf(counter.add), effect: () => counter.double() })
      counter.add(2)
      await flush()
      expect(counter.state.count).to.equal(4)
    })
  })

  describe('with leaves injected into a running store', () => {
    function running() {
      const root = combineSlices(session)
      const redux = configureStore({ reducer: root })
      redux.dispatch(session.actions.entered('Ada'))
      const store = new ObservableStore({
        leaves,
        at: 'app',
        host(reducer) {
          root.inject({ reducerPath: 'app', reducer })
          return redux
        },
      })
      return { root, redux, store }
    }

    it('has their state at once, and keeps what was there', () => {
      const { redux, store } = running()
      expect(store.getState()).to.deep.equal({ counter: { count: 0 }, visits: { users: [], ticks: 0 } })
      expect(redux.getState().session.user).to.equal('Ada')
    })

    it('lets each side react to the other', () => {
      const { redux, store } = running()
      const heard = heardAt(store, 'visits.users')
      redux.dispatch(session.actions.entered('Grace'))
      store.actions.counter.add(2)
      expect(heard).to.deep.equal([['Grace']])
      expect(redux.getState().session.total).to.equal(2)
    })

    it("lets a slice that is injected later match a method's creator", () => {
      const { root, redux, store } = running()
      const { add, double } = store.actions.counter
      add(1)
      const edits = createSlice({
        name: 'edits',
        initialState: 0,
        reducers: {},
        extraReducers: (builder) =>
          builder.addMatcher(isAnyOf(creatorOf(add), creatorOf(double)), (state) => state + 1),
      })
      root.inject(edits)
      const heard = heardAt(store, 'counter.count')
      double()
      expect(heard).to.deep.equal([2])
      expect(redux.getState()).to.include({ edits: 1 })
    })

    it('tells observers of a put-off action when the host notifies, having no middleware there', () => {
      const { redux, store } = running()
      const heard = heardAt(store, 'visits.ticks')
      redux.dispatch(ticked())
      expect(heard).to.deep.equal([])
      clock.runAll()
      expect(heard).to.deep.equal([1])
    })
  })

  describe('its development checks, with Records', () => {
    const settings = {
      serializableCheck: {
        isSerializable: (value) => isImmutable(value) || isPlain(value),
        getEntries: (value) => Object.entries(isImmutable(value) ? value.toJSON() : value),
      },
      immutableCheck: { isImmutable: (value) => isImmutable(value) || isImmutableDefault(value) },
    }
    const checked = (options, freeze?: boolean) =>
      new ObservableStore({
        leaves: { profile: Profile },
        freeze,
        at: 'app',
        host: (app) => configureStore({ reducer: { app }, middleware: (defaults) => defaults(options) }),
      })

    it('complain by default', async () => {
      const complaints = await collectConsole('error', () => checked({}).actions.profile.tag('a'))
      expect(complaints.map(([text]) => text.includes('`app.profile`'))).to.deep.equal(development ? [true] : [])
    })

    it('accept them with the settings', async () => {
      const store = checked(settings)
      const complaints = await collectConsole('error', () => {
        store.actions.profile.tag('a')
        store.load({ profile: new ProfileState({ name: 'Ada' }) })
      })
      expect(complaints).to.deep.equal([])
    })

    if (development) {
      it('still find what cannot be serialised inside one', async () => {
        const complaints = await collectConsole('error', () => checked(settings).actions.profile.tag(Symbol() as never))
        expect(complaints.at(-1)![0]).to.include('`app.profile.tags.0`')
      })

      it('take a cached hash for a mutation of unfrozen state, unless given isImmutable', () => {
        const hashThenAct = (options) => {
          const store = checked({ ...options, serializableCheck: false }, false)
          store.actions.profile.tag('a')
          store.get('profile.tags').hashCode()
          store.actions.profile.tag('b')
          return store.get('profile.tags').size
        }
        expect(thrownBy(() => hashThenAct({})).message).to.include('mutation was detected')
        expect(hashThenAct(settings)).to.equal(2)
      })
    }
  })

  describe('RTK Query beside leaves', () => {
    // It takes a response that came at time 0 for none.
    beforeEach(() => clock.tick(1))

    function withApi() {
      const server = { name: 'Ada', reads: 0 }
      const api = createApi({
        baseQuery: async (name?: string) => {
          if (name) server.name = name
          else server.reads++
          return { data: server.name }
        },
        tagTypes: ['user'],
        endpoints: (build) => ({
          user: build.query<string, void>({ query: () => undefined, providesTags: ['user'] }),
          rename: build.mutation<string, string>({ query: (name) => name, invalidatesTags: ['user'] }),
        }),
      })
      class Seen extends ActionFactory.of({ names: [] as string[] }) {
        @ActionCommand({ on: 'api/executeQuery/fulfilled' })
        note({ payload }: { payload: string }) {
          this.draft.names.push(payload)
        }
      }
      const store = new ObservableStore({
        leaves: { seen: Seen },
        reducers: { [api.reducerPath]: api.reducer },
        middleware: [thunk, api.middleware],
      })
      return { server, api, store }
    }

    it('fetches, caches and refetches, while leaves and observers follow', async () => {
      const { server, api, store } = withApi()
      const heard = heardAt(store, ['api', 'queries', 'user(undefined)', 'data'])
      expect(await store.dispatch(api.endpoints.user.initiate()).unwrap()).to.equal('Ada')
      await store.dispatch(api.endpoints.user.initiate())
      expect(server.reads).to.equal(1)
      await store.dispatch(api.endpoints.rename.initiate('Grace'))
      await flush()
      expect(api.endpoints.user.select()(store.getState()).data).to.equal('Grace')
      expect(heard).to.deep.equal(['Ada', 'Grace'])
      expect(store.get('seen.names')).to.deep.equal(['Ada', 'Grace'])
    })

    it('fetches afresh after a reset', async () => {
      const { server, api, store } = withApi()
      await store.dispatch(api.endpoints.user.initiate())
      store.reset()
      expect(store.get('api.queries')).to.deep.equal({})
      expect(await store.dispatch(api.endpoints.user.initiate()).unwrap()).to.equal('Ada')
      expect(server.reads).to.equal(2)
    })
  })
})
