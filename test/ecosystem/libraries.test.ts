import { expect } from 'chai'
import { ActionFactory, ActionThunk, ANY, creatorOf, defineAction, isAbort, ObservableStore, Promised } from 'leafdux'
import createSagaMiddleware from 'redux-saga'
import { call, put, select, take, takeEvery } from 'redux-saga/effects'
import { thunk, withExtraArgument } from 'redux-thunk'
import { createSelector } from 'reselect'
import { combineLatest, firstValueFrom, from, map, skip, take as takeFirst } from 'rxjs'
import { Counter, heardAt, logTo, Profile } from './leaves.js'

const leaves = { counter: Counter, profile: Profile }

describe('redux-saga', () => {
  function withSagas() {
    const sagas = createSagaMiddleware()
    const store = new ObservableStore({ leaves, middleware: [sagas], freeze: true })
    return { sagas, store, ...store.actions }
  }

  it("takes a method's creator as a pattern for that action alone, and puts what a creator builds", () => {
    const { sagas, counter, profile } = withSagas()
    sagas.run(function* () {
      yield takeEvery(creatorOf(counter.add), function* ({ payload: [amount] }) {
        const count = yield select((state) => state.counter.count)
        yield put(creatorOf(profile.tag)(`${amount} makes ${count}`))
      })
    })
    counter.add(2)
    counter.double()
    counter.add(1)
    expect(profile.state.tags.toArray()).to.deep.equal(['2 makes 2', '1 makes 5'])
  })

  it('takes a defined action, and calls a thunk for its result', async () => {
    const { sagas, store, counter } = withSagas()
    const started = defineAction('started')
    const task = sagas.run(function* () {
      yield take(started)
      return yield call(counter.fetch, 3)
    })
    counter.add(1)
    expect(counter.fetches).to.equal(0)
    store.dispatch(started())
    expect(await task.toPromise()).to.equal(4)
  })

  it('catches the cancellation of a thunk that it called', async () => {
    const { sagas, store, counter } = withSagas()
    const task = sagas.run(function* () {
      try {
        return yield call(counter.fetch, 3)
      } catch (error) {
        return isAbort(error)
      }
    })
    store.cancel()
    expect(await task.toPromise()).to.equal(true)
  })

  it('puts again an action that it took, whose argument is now frozen state', () => {
    const { sagas, store, counter } = withSagas()
    sagas.run(function* () {
      const action = yield take('@@leafdux/load')
      yield put(creatorOf(counter.double)())
      yield put(action)
    })
    const heard = heardAt(store, 'counter.count')
    store.load({ counter: { count: 2 } })
    expect(heard).to.deep.equal([2, 4, 2])
  })

  it("can be added to a running store, and takes a thunk's result", async () => {
    const store = new ObservableStore({ leaves })
    const sagas = createSagaMiddleware()
    store.addMiddleware(sagas)
    const task = sagas.run(function* () {
      return (yield take('counter.fetch/fulfilled')).payload
    })
    await store.actions.counter.fetch(5)
    expect(await task.toPromise()).to.equal(5)
  })
})

describe('redux-thunk', () => {
  it('runs a function that mixes methods and dispatches, and returns its result', () => {
    const store = new ObservableStore({ leaves, middleware: [withExtraArgument(10)] })
    const result = store.dispatch((dispatch, getState, extra) => {
      store.actions.counter.add(extra)
      dispatch(creatorOf(store.actions.counter.double)())
      return getState().counter.count
    })
    expect(result).to.equal(20)
  })

  it('keeps functions from the middleware that is added after it', () => {
    const types = []
    const store = new ObservableStore({ leaves, middleware: [thunk] })
    store.addMiddleware(logTo(types))
    store.dispatch((dispatch) => dispatch({ type: 'inner' }))
    expect(types).to.deep.equal(['inner'])
  })

  it('serves the dispatch that Promised hands out', async () => {
    class Legacy extends ActionFactory.of(0) {
      @ActionThunk()
      run() {
        return Promised((dispatch) => dispatch(((_, getState) => getState().legacy + 1) as any))
      }
    }
    const store = new ObservableStore({ leaves: { legacy: Legacy }, middleware: [thunk] })
    expect(await store.actions.legacy.run()).to.equal(1)
  })
})

describe('reselect', () => {
  it('recomputes, and calls its observer, only when its input changes', () => {
    const store = new ObservableStore({ leaves })
    const selectTags = createSelector([(state) => state.profile.tags], (tags) => tags.toArray())
    const heard = heardAt(store, selectTags)
    store.actions.counter.add(1)
    store.actions.profile.rename('Ada')
    store.actions.profile.tag('a')
    expect(heard).to.deep.equal([['a']])
    expect(selectTags.recomputations()).to.equal(2)
  })

  it('stays memoised over a command that writes an equal value', () => {
    const store = new ObservableStore({ leaves })
    const selectView = createSelector([(state) => state.counter], ({ count }) => ({ text: `${count}` }))
    const view = selectView(store.getState())
    store.actions.counter.add(0)
    store.actions.profile.tag('a')
    expect(selectView(store.getState())).to.equal(view)
  })
})

describe('RxJS', () => {
  it('gets the present value of a path and then each change, until it unsubscribes', () => {
    const store = new ObservableStore({ leaves })
    const counts: number[] = []
    const subscription = from(store.select('counter.count')).subscribe((count) => counts.push(count))
    store.actions.counter.add(1)
    store.actions.profile.tag('a')
    subscription.unsubscribe()
    store.actions.counter.add(1)
    expect(counts).to.deep.equal([0, 1])
  })

  it('takes the store itself, and selections in its operators', async () => {
    const store = new ObservableStore({ leaves })
    expect(await firstValueFrom(from(store))).to.equal(store.getState())
    const next = firstValueFrom(
      combineLatest([store.select((state) => state.profile.name), store.select('counter.count')]).pipe(
        map((values) => values.join(' ')),
        skip(1),
      ),
    )
    store.actions.counter.add(1)
    expect(await next).to.equal('nobody 1')
  })

  it('stops running a selector when it is done at the first value', () => {
    const store = new ObservableStore({ leaves })
    let runs = 0
    from(store.select(() => ++runs))
      .pipe(takeFirst(1))
      .subscribe()
    store.actions.counter.add(1)
    expect(runs).to.equal(1)
  })

  it('gets in order the values that its own subscriber causes', () => {
    const store = new ObservableStore({ leaves })
    const counts: number[] = []
    from(store.select('counter.count')).subscribe((count) => {
      if (count < 2) store.actions.counter.add(1)
      counts.push(count)
    })
    expect(counts).to.deep.equal([0, 1, 2])
  })

  it('gets each changed value of a path with ANY', () => {
    const store = new ObservableStore({ leaves })
    store.actions.profile.tag('a')
    const tags: unknown[] = []
    from(store.select(['profile', 'tags', ANY])).subscribe((tag) => tags.push(tag))
    store.actions.profile.tag('b')
    expect(tags).to.deep.equal(['a', 'b'])
  })
})
