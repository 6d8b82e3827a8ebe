import { expect } from 'chai'
import { Record } from 'immutable'
import { ActionCommand, ActionFactory, type ActionMessage, ActionReducer, ActionThunk, Computed } from 'leafdux'
import { ObservableStore, Promised } from 'leafdux'
import { applyMiddleware, compose } from 'redux'
import { expectMistake, rejectionOf, thrownBy } from '../support/errors.js'
import { actionLog, Counter, record } from '../support/stores.js'

const ProfileRecord = Record({ name: 'nobody', city: null })
class ProfileState extends ProfileRecord {
  name: string
  city: string
  constructor(props: any = {}) {
    super(props)
    Object.assign(this, props)
  }
}
interface ProfileMessage extends ActionMessage<ProfileState> {}

class ProfileActions extends ActionFactory<ProfileState, ProfileMessage> {
  constructor() {
    super(ProfileState)
  }
  leaf(): string {
    return 'profile'
  }
  getName() {
    return this.state.name
  }
  @ActionReducer() rename(name: string) {
    return (state: ProfileState) => state.set('name', name)
  }
  @ActionThunk() greet() {
    return Promised((_dispatch, _getState) => Promise.resolve('hello'))
  }
}

class Visits extends Counter {
  override leaf() {
    return 'visits'
  }
}

const { createObservableStore } = ObservableStore

describe('the classic form', () => {
  it('works as TypeDux users write it', async () => {
    const { types, middleware } = actionLog()
    const enhancers = [applyMiddleware(middleware)]
    const store = ObservableStore.createObservableStore([], compose(...enhancers), null)
    const heard: unknown[] = []
    const stop = store.observe(['profile', 'name'], (next, previous) => heard.push([next, previous]))
    new ProfileActions().rename('Ada')
    stop()
    new ProfileActions().rename('Grace')
    expect(heard.flat()).to.deep.equal(['nobody', undefined, 'Ada', 'nobody'])
    expect([new ProfileActions().getName(), await new ProfileActions().greet()]).to.deep.equal(['Grace', 'hello'])
    expect(store.getState().profile).to.be.instanceOf(ProfileState)
    expect(types().slice(0, 3)).to.deep.equal(['@@leafdux/mount', 'profile.rename', 'profile.rename'])
  })

  it('reads the fields of a state class that redeclares them, whoever constructs it', () => {
    class Resettable extends ProfileActions {
      @ActionReducer() clear() {
        return () => new ProfileState()
      }
    }
    const store = createObservableStore([], compose(), { profile: { name: 'saved' } })
    const actions = new Resettable()
    expect([actions.getName(), actions.state.city]).to.deep.equal(['saved', null])
    actions.clear()
    expect(actions.getName()).to.equal('nobody')
    actions.rename('x')
    store.load({ profile: new ProfileState() })
    expect([actions.getName(), store.initial('profile').name]).to.deep.equal(['nobody', 'nobody'])
  })

  it('uses whichever store is the default when a factory is used', () => {
    const actions = new Visits()
    const first = createObservableStore()
    actions.add(1)
    const second = createObservableStore()
    actions.add(2)
    first.dispatch({ type: 'visits.bump', payload: [10] })
    actions.bump(2)
    expect([first.getState().visits.count, second.getState().visits.count]).to.deep.equal([11, 4])
  })

  it('lets the first instance of each class run the actions of a shared leaf', async () => {
    class Stepper extends Visits {
      constructor(readonly step: number) {
        super()
      }
      @ActionCommand() walk() {
        this.draft.count += this.step
      }
      @Computed() get boxed() {
        return [this.state.count]
      }
      @ActionThunk({ concurrency: 'latest' }) async slow() {
        await this.task.wait(null)
      }
    }
    const store = createObservableStore()
    new Visits().add(100)
    new Stepper(1).walk()
    new Stepper(5).walk()
    new Stepper(5).add(10)
    expect(store.getState().visits.count).to.equal(112)
    expect(new Stepper(0).boxed).to.equal(new Stepper(0).boxed)
    const calls = [new Stepper(0).slow(), new Stepper(0).slow()]
    expect(await rejectionOf(calls[0])).to.include({ name: 'AbortError' })
  })

  it('refuses two different methods that would share an action type', () => {
    class Rival extends Visits {
      override add() {
        return () => ({ count: -1 })
      }
    }
    const store = createObservableStore([Visits])
    expectMistake(() => new Rival().add(), 'duplicate-action', 'visits.add')
    expect(store.getState().visits.count).to.equal(0)
  })

  it("mounts a factory that is first used inside another's action", () => {
    class Greeter extends Visits {
      @ActionCommand() meet(fail: boolean) {
        new ProfileActions().rename(`${new ProfileActions().getName()}!`)
        if (fail) throw new Error('no')
      }
    }
    const store = createObservableStore([], undefined, { profile: { name: 'saved' } })
    thrownBy(() => new Greeter().meet(true))
    expect(new ProfileActions().state).to.be.instanceOf(ProfileState)
    new Greeter().meet(false)
    expect(store.getState().profile.get('name')).to.equal('saved!')
  })

  it('goes on working when the saved state of a factory cannot be revived', () => {
    const store = createObservableStore([], null, { profile: [1] })
    expectMistake(() => new ProfileActions().rename('Ada'), 'cannot-revive', 'profile')
    store.load({ profile: { name: 'mended' } })
    expect(new ProfileActions().getName()).to.equal('mended')
  })

  it('mounts listed classes and instances at once', () => {
    const visits = new Visits()
    const store = createObservableStore([ProfileActions, visits])
    const heard = record(store, 'profile.name')
    new ProfileActions().rename('Ada')
    expect([store.actions.visits === visits, heard]).to.deep.equal([true, [['Ada', 'nobody']]])
    expectMistake(() => createObservableStore([Counter]), 'bad-key')
    expectMistake(() => createObservableStore([{} as any]), 'bad-factory')
    expectMistake(() => createObservableStore({} as any), 'bad-argument')
  })

  it('takes leaf reducers, alone or beside a factory', () => {
    const reducerAt = (key, handle?) => ({
      leaf: () => key,
      defaultState: (saved?) => ({ count: 7, ...saved }),
      handle,
    })
    const double = (state, { type }) => (type === 'double' ? { ...state, count: state.count * 2 } : undefined)
    const store = createObservableStore([reducerAt('visits', double), reducerAt('idle')], null, { idle: { more: 1 } })
    new Visits().add()
    store.dispatch({ type: 'double' })
    expect(store.getState()).to.deep.equal({ visits: { count: 16 }, idle: { count: 7, more: 1 } })
    store.reset()
    expect(store.getState()).to.deep.equal({ visits: { count: 7 }, idle: { count: 7 } })
  })

  it("revives saved JSON through a leaf reducer's defaultState", () => {
    const reducer = { leaf: () => 'p', defaultState: (saved = {}) => ProfileRecord({ name: 'made', ...saved }) }
    const store = createObservableStore([reducer])
    store.load({ p: { city: 'Oslo' } })
    expect(store.getState().p.toObject()).to.deep.equal({ name: 'made', city: 'Oslo' })
  })

  it('leaves alone the factories of other stores, even unmounted ones', () => {
    const classic = createObservableStore()
    const own = new ObservableStore({ leaves: { visits: Visits } })
    const { visits } = own.actions
    visits.add()
    own.unmount('visits')
    expectMistake(visits.add, 'not-mounted')
    expect(classic.getState()).to.deep.equal({})
  })
})
