import { ActionCreators, instrument } from '@redux-devtools/instrument'
import { expect } from 'chai'
import { creatorOf, ObservableStore, storeActions } from 'leafdux'
import { homes, leaves } from '../addons/history/setup.js'
import { expectMistake, thrownBy } from '../support/errors.js'

/** The commits from now on, each checked against the one before. */
function commitsOf(store) {
  const commits: any[] = []
  const start = store.getState()
  store.onCommit((commit) => commits.push(commit))
  return () => {
    commits.forEach(({ previous }, index) => expect(previous).to.equal(commits[index - 1]?.next ?? start))
    expect(commits.at(-1)?.next ?? start).to.equal(store.getState())
    return commits
  }
}
const brief = ({ action, next }) => `${action?.type} ${next.a}`

for (const [home, createStore] of Object.entries({
  ...homes,
  DevTools: () => new ObservableStore({ leaves, enhancer: instrument() as never }),
})) {
  describe(`onCommit in ${home}`, () => {
    it("hears each action that was taken, a host's and an idle one too, but none that threw", () => {
      const store = createStore()
      const commits = commitsOf(store)
      store.actions.a.set(1)
      store.actions.a.set(1)
      if (home !== 'DevTools') thrownBy(() => store.actions.a.set(-1))
      store.redux.dispatch({ type: 'click' })
      store.redux.dispatch(creatorOf(store.actions.a.set)(2))
      expect(commits().map(brief)).to.deep.equal(['a.set 1', 'a.set 1', 'click 1', 'a.set 2'])
      expect(commits()[0]).to.have.all.keys('action', 'previous', 'next', 'step', 'origin')
    })

    it('is called at once inside a batch, and before the observers', () => {
      const store = createStore()
      const heard: string[] = []
      store.observe('a', (a) => heard.push(`observer ${a}`))
      const stop = store.onCommit(({ next }) => heard.push(`commit ${next.a}`))
      store.batch(() => (store.actions.a.set(1), heard.push('between'), store.actions.a.set(2)))
      store.actions.a.set(3)
      stop()
      store.actions.a.set(4)
      expect(heard).to.deep.equal([
        'commit 1',
        'between',
        'commit 2',
        'observer 2',
        'commit 3',
        'observer 3',
        'observer 4',
      ])
    })

    it('numbers a call or a batch, with its answers, as one step', () => {
      const store = createStore()
      const { a, b, other } = store.actions
      store.observe('a', b.set)
      const commits = commitsOf(store)
      a.set(1)
      other.set(1)
      store.batch(() => (a.set(2), other.set(2)))
      const steps = commits().map(({ step }) => step)
      expect(steps.map((step) => steps.indexOf(step))).to.deep.equal([0, 0, 2, 3, 3, 3])
    })

    it('tells an external load from a local one', () => {
      const store = createStore()
      const commits = commitsOf(store)
      store.load({ a: 1 })
      store.load({ a: 2 }, { external: true })
      store.dispatch(storeActions.load({ a: 3 }, { external: true }))
      expect(commits().map(({ origin }) => origin)).to.deep.equal(['local', 'external', 'external'])
    })

    it('keeps its order where a subscriber dispatches', () => {
      const store = createStore()
      store.subscribe(() => store.getState().a === 1 && store.actions.a.set(2))
      const commits = commitsOf(store)
      store.actions.a.set(1)
      expect(commits().map(brief)).to.deep.equal(['a.set 1', 'a.set 2'])
    })
  })
}

describe('onCommit', () => {
  it('hears what middleware passed on, when it did', () => {
    const held: (() => void)[] = []
    const meddle = () => (next) => (action) => {
      const [value] = action.payload
      if (value === 1) held.push(() => next(action))
      else if (value !== 2) next(value === 3 ? { type: 'b.set', payload: [3] } : action)
    }
    const store = new ObservableStore({ leaves, middleware: [meddle] })
    const commits = commitsOf(store)
    for (const n of [1, 2, 3, 4]) store.actions.a.set(n)
    held[0]!()
    expect(commits().map(brief)).to.deep.equal(['b.set 0', 'a.set 4', 'a.set 1'])
  })

  it('hears a jump of DevTools once, with no action, and none of the actions that they replay', () => {
    const store = new ObservableStore({ leaves, enhancer: instrument() as never })
    const { liftedStore } = store.redux as any
    store.actions.a.set(1)
    store.actions.a.update((a) => a + 1)
    const commits = commitsOf(store)
    liftedStore.dispatch(ActionCreators.jumpToState(1))
    liftedStore.dispatch(ActionCreators.jumpToState(2))
    liftedStore.dispatch(ActionCreators.toggleAction(2))
    expect(commits().map(brief)).to.deep.equal(['undefined 1', 'undefined 2', 'undefined 1'])
    expect(commits().map(({ origin }) => origin)).to.deep.equal(['travel', 'travel', 'travel'])
  })

  it("may not dispatch, and its error is reported as an observer's while the others go on", () => {
    const errors: any[] = []
    const store = new ObservableStore({
      leaves,
      onError: (error, context) => errors.push([(error as any).code, context.source]),
    })
    store.onCommit(() => store.actions.b.set(1))
    store.onCommit(() => store.redux.dispatch({ type: 'click' }))
    const commits = commitsOf(store)
    store.actions.a.set(1)
    expect([commits().length, store.getState().b]).to.deep.equal([1, 0])
    expect(errors).to.deep.equal([
      ['inside-commit', 'observer'],
      ['inside-commit', 'observer'],
    ])
  })

  it('refuses what is no function, as load does an unknown option', () => {
    const store = new ObservableStore({ leaves })
    expectMistake(() => store.onCommit(null as any), 'bad-argument')
    expectMistake(() => store.load({}, { extrenal: true } as any), 'bad-option')
  })
})
