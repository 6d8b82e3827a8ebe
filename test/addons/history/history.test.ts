import { ActionCreators, instrument } from '@redux-devtools/instrument'
import { expect } from 'chai'
import { Record as ImmutableRecord } from 'immutable'
import { ActionCommand, ActionFactory, creatorOf, ObservableStore, storeActions, valueLeaf } from 'leafdux'
import { createHistory, type History } from 'leafdux/history'
import { expectMistake, thrownBy } from '../../support/errors.js'
import { homes, leaves, type Store, walk } from './setup.js'

for (const [home, createStore] of Object.entries(homes)) {
  describe(`a history in ${home}`, () => {
    let store: Store
    let history: History
    const start = (limit?: number) => (history = createHistory(store, { leaves: ['a', 'b'], limit }))
    const set = (key: keyof typeof leaves, ...values: number[]) => values.forEach((n) => store.actions[key].set(n))
    const read = () => `${store.getState().a}${store.getState().b}`
    const flags = () => [history.canUndo, history.canRedo]
    const undoAll = () => walk(history.undo, read)
    const redoAll = () => walk(history.redo, read)

    beforeEach(() => (store = createStore()))

    it('undoes and redoes each commit, back to where it was created', () => {
      set('a', 1)
      start()
      expect(flags()).to.deep.equal([false, false])
      set('a', 2)
      set('b', 3)
      expect([flags(), undoAll(), flags(), redoAll()]).to.deep.equal([
        [true, false],
        ['20', '10'],
        [false, true],
        ['20', '23'],
      ])
    })

    it('drops what could be redone at a new step', () => {
      start()
      set('a', 1, 2)
      history.undo()
      set('b', 3)
      expect([redoAll(), undoAll()]).to.deep.equal([[], ['10', '00']])
    })

    it('never touches or counts other leaves, even those that changed in the same step', () => {
      start()
      store.batch(() => (set('a', 1), set('other', 1)))
      set('other', 2)
      store.load({ other: 3 })
      store.reset('other')
      set('other', 4)
      expect([undoAll(), store.getState().other]).to.deep.equal([['00'], 4])
    })

    it('takes no step, and keeps its redo, for what changes nothing or fails', () => {
      start()
      set('a', 1)
      history.undo()
      set('a', 0)
      store.batch(() => set('a', 5, 0))
      thrownBy(() => set('a', -1))
      expect([history.canUndo, redoAll()]).to.deep.equal([false, ['10']])
    })

    it('takes a batch as one step, also one that throws', () => {
      start()
      store.batch(() => (set('a', 1, 2), store.batch(() => set('b', 3))))
      thrownBy(() => store.batch(() => set('a', 4, 5, -1)))
      expect(undoAll()).to.deep.equal(['23', '00'])
    })

    it('keeps the last 100 steps, or as many as its limit', () => {
      const kept = [undefined, 2, Infinity].map((limit) => {
        start(limit)
        for (let n = 1; n <= 120; n++) set('a', n)
        const counts = [undoAll().length, redoAll().length]
        history.stop()
        return counts.join()
      })
      expect(kept).to.deep.equal(['100,100', '2,2', '120,120'])
    })

    it('forgets its steps at clear, and the state stays', () => {
      start()
      set('a', 1, 2)
      history.undo()
      history.clear()
      expect([flags(), read()]).to.deep.equal([[false, false], '10'])
      set('a', 3)
      expect(undoAll()).to.deep.equal(['10'])
    })

    it('does nothing once it is stopped', () => {
      start()
      set('a', 1)
      history.stop()
      set('a', 2)
      history.clear()
      history.stop()
      expect([flags(), history.undo(), history.redo(), read()]).to.deep.equal([[false, false], false, false, '20'])
    })

    it("joins what an observer's immediate call dispatches to the last step", () => {
      start()
      set('a', 1)
      store.observe('a', (a) => set('b', a), { immediate: true })()
      expect([read(), undoAll()]).to.deep.equal(['11', ['00']])
    })

    it('can be used inside a batch', () => {
      start()
      set('a', 1, 2)
      store.batch(() => (set('a', 3), history.undo(), history.undo(), set('b', 4), set('b', 5)))
      expect([read(), history.canRedo, undoAll()]).to.deep.equal(['15', false, ['10', '00']])
    })

    for (const order of ['before', 'after']) {
      describe(`with observers added ${order} it`, () => {
        const startWith = (observe: () => unknown) => {
          if (order === 'before') observe()
          start()
          if (order === 'after') observe()
        }
        const countChanges = () => store.observe('a', () => store.actions.b.update((n) => n + 1))

        it('joins their answers to the step, at any depth', () => {
          startWith(() => {
            store.observe('a', (a) => set('other', a))
            store.observe('other', (other) => set('b', other))
          })
          set('a', 1)
          store.batch(() => set('a', 2, 3))
          expect([read(), undoAll()]).to.deep.equal(['33', ['11', '00']])
        })

        it('makes a step of their answer to another leaf, or to an action that changes nothing', () => {
          let outside = 0
          startWith(() =>
            store.observe(
              ({ other }) => other + outside,
              (sum) => set('b', sum),
            ),
          )
          set('a', 1)
          set('other', 2)
          outside = 1
          store.dispatch({ type: 'tick' })
          expect(undoAll()).to.deep.equal(['12', '10', '00'])
        })

        it('makes no step of their answers to an undo or redo', () => {
          startWith(countChanges)
          set('a', 1, 2)
          expect([undoAll(), redoAll()]).to.deep.equal([
            ['12', '01'],
            ['13', '23'],
          ])
        })

        it('makes their answers to a load a part of the baseline', () => {
          startWith(countChanges)
          store.load({ a: 5 })
          expect([read(), flags()]).to.deep.equal(['51', [false, false]])
        })

        it('lets one of them undo a step, answers and all', () => {
          startWith(() => {
            store.observe('a', (a) => set('b', a))
            store.observe('a', (a) => a > 5 && history.undo())
          })
          set('a', 1, 9)
          expect([read(), undoAll()]).to.deep.equal(['11', ['00']])
        })

        it('shows them the step that they are hearing of', () => {
          const seen: boolean[] = []
          startWith(() => store.observe('a', () => seen.push(history.canUndo)))
          set('a', 1)
          history.undo()
          expect(seen).to.deep.equal([true, false])
        })

        it("joins an answer that goes through the Redux store's own dispatch", () => {
          startWith(() => store.observe('a', (a) => store.redux.dispatch(creatorOf(store.actions.b.set)(a + 1))))
          set('a', 1, 2)
          expect([undoAll(), redoAll()]).to.deep.equal([
            ['12', '01'],
            ['12', '23'],
          ])
        })

        it("takes an edit after an undo as a step, in a batch that the Redux store's own dispatch began", () => {
          startWith(countChanges)
          set('a', 1)
          store.batch(() => (store.redux.dispatch(creatorOf(store.actions.b.set)(5)), history.undo(), set('b', 7)))
          expect([history.canRedo, history.undo(), read()]).to.deep.equal([false, true, '11'])
        })

        it("takes the Redux store's own dispatches as steps, with their answers", () => {
          startWith(() => store.observe('a', (a) => set('b', a)))
          for (const n of [1, 2]) store.redux.dispatch(creatorOf(store.actions.a.set)(n))
          store.redux.dispatch({ type: 'click' })
          history.undo()
          store.redux.dispatch(creatorOf(store.actions.a.set)(3))
          expect([history.canRedo, undoAll()]).to.deep.equal([false, ['11', '00']])
        })
      })
    }

    describe('has a new baseline', () => {
      const baselines = {
        'a load': [() => store.load({ b: 7 }), '17'],
        'a load that changes nothing': [() => store.load({ a: 1 }), '10'],
        'a reset': [() => store.reset('a'), '00'],
        'a reset that changes nothing': [() => store.reset('b'), '10'],
        'a reset of everything': [() => store.reset(), '00'],
        'a dispatched reset of everything': [() => store.dispatch(storeActions.reset()), '00'],
        "a load on the Redux store's own dispatch": [() => store.redux.dispatch(storeActions.load({ b: 7 })), '17'],
        'a load at the end of a batch': [() => store.batch(() => (set('a', 5), store.load({ b: 7 }))), '57'],
        'a load that a batch hides': [() => store.batch(() => (store.load({ b: 7 }), set('other', 1))), '17'],
      } as const
      for (const [name, [cause, state]] of Object.entries(baselines)) {
        it(`at ${name}`, () => {
          start()
          set('a', 1, 2)
          history.undo()
          cause()
          expect([read(), flags()]).to.deep.equal([state, [false, false]])
          set('a', 9)
          expect(undoAll()).to.deep.equal([state])
        })
      }

      it('in the middle of a batch, whose rest is a step', () => {
        start()
        store.batch(() => (set('a', 1), store.load({ b: 7 }), set('a', 2, 3)))
        expect(undoAll()).to.deep.equal(['17'])
        store.batch(() => (set('a', 4), store.reset('b'), set('a', 5)))
        expect(undoAll()).to.deep.equal(['40'])
      })

      it("at another history's undo, only where they share the leaf", () => {
        start()
        const [sharing, apart] = (['a', 'other'] as const).map((key) => createHistory(store, { leaves: [key] }))
        set('a', 1, 2)
        set('other', 1)
        history.undo()
        expect([sharing!.canUndo, apart!.canUndo]).to.deep.equal([false, true])
      })

      it('not at a load that fails', () => {
        start()
        set('a', 1)
        thrownBy(() => store.load({ a: undefined }))
        expect(undoAll()).to.deep.equal(['00'])
      })
    })

    describe('as leaves come and go', () => {
      it('drops the steps of an unmounted leaf, and never brings its state back', () => {
        start()
        set('a', 1)
        set('b', 1)
        store.batch(() => (set('a', 2), set('b', 2)))
        set('b', 3)
        history.undo()
        store.unmount('b')
        expect([history.canRedo, undoAll()]).to.deep.equal([false, ['1undefined', '0undefined']])
        expect(store.getState()).to.not.have.property('b')
      })

      it('follows a leaf from its mounting, which is no step and keeps the others', () => {
        store.unmount('b')
        start()
        set('a', 1, 2)
        history.undo()
        store.load({ b: 7 })
        store.mount('b', leaves.b)
        expect(redoAll()).to.deep.equal(['27'])
        set('b', 8)
        expect(undoAll()).to.deep.equal(['27', '17', '07'])
      })

      it('keeps its steps through a hot swap', () => {
        start()
        set('b', 1)
        store.mount('b', valueLeaf(5))
        expect(undoAll()).to.deep.equal(['00'])
      })
    })

    it('tells subscribers when canUndo or canRedo changes, once for a batch, until they leave', () => {
      const heard: string[] = []
      const leave = start().subscribe(() => heard.push(flags().map(Number).join('')))
      set('other', 1)
      store.batch(() => (set('a', 1), history.undo(), set('a', 2)))
      set('a', 3)
      undoAll()
      store.reset('a')
      set('a', 1)
      history.clear()
      leave()
      set('a', 2)
      expect(heard).to.deep.equal(['10', '11', '01', '00', '10', '00'])
    })
  })
}

describe('a history', () => {
  it("restores the very states, of any class, a plain reducer's too, in one commit", () => {
    class Point {
      x = 0
    }
    const User = ImmutableRecord({ name: 'Ada' })
    const store = new ObservableStore({
      leaves: { point: valueLeaf(new Point()), user: valueLeaf(User()), pick: valueLeaf<object | null>(null) },
      reducers: { count: (count: number = 0, { type }: { type: string }) => count + Number(type === 'pick.set') },
    })
    const history = createHistory(store, { leaves: ['point', 'user', 'pick', 'count'] })
    const before = store.getState()
    store.batch(() => {
      store.actions.point.set(new Point())
      store.actions.user.set(User({ name: 'Grace' }))
      store.actions.pick.set({})
    })
    const after = store.getState()
    const roots: unknown[] = []
    store.subscribe(() => roots.push(store.getState()))
    history.undo()
    history.redo()
    expect(roots).to.have.length(2)
    expect(Object.values(roots[0]!)).to.have.ordered.members(Object.values(before))
    expect(Object.values(roots[1]!)).to.have.ordered.members(Object.values(after))
  })

  it('takes no step for a hot swap that revives the state in a class', () => {
    class Point {
      x = 0
    }
    const store = new ObservableStore({ leaves: { point: valueLeaf({ x: 1 }) } })
    const history = createHistory(store, { leaves: ['point'] })
    store.mount('point', valueLeaf(new Point()))
    expect([store.getState().point instanceof Point, history.canUndo]).to.deep.equal([true, false])
  })

  it("sends a subscriber's error to onError, and tells the others", () => {
    const heard: unknown[] = []
    const store = new ObservableStore({ leaves, onError: (error) => heard.push(error) })
    const history = createHistory(store, { leaves: ['a'] })
    history.subscribe(() => {
      throw 'broken'
    })
    history.subscribe(() => heard.push(history.canUndo))
    store.actions.a.set(1)
    history.stop()
    expect(heard).to.deep.equal(['broken', true, 'broken', false])
  })

  it('stays where it is when middleware refuses an undo', () => {
    let locked = true
    const lock = () => (next) => (action) => (locked && storeActions.load.match(action) ? undefined : next(action))
    for (const place of ['outside', 'inside']) {
      locked = true
      const store = new ObservableStore({ leaves, middleware: place === 'outside' ? [lock] : [] })
      const history = createHistory(store, { leaves: ['a'] })
      if (place === 'inside') store.addMiddleware(lock)
      store.actions.a.set(1)
      expect(history.undo(), place).to.equal(false)
      locked = false
      expect(
        walk(history.undo, () => store.getState().a),
        place,
      ).to.deep.equal([0])
    }
  })

  it('refuses an undo from inside a command, and keeps the step', () => {
    class Rogue extends ActionFactory.of({}) {
      @ActionCommand() undo() {
        history.undo()
      }
    }
    const store = new ObservableStore({ leaves: { ...leaves, rogue: Rogue } })
    const history: History = createHistory(store, { leaves: ['a'] })
    store.actions.a.set(1)
    expectMistake(store.actions.rogue.undo, 'inside-commit')
    expect([store.getState().a, history.canUndo]).to.deep.equal([1, true])
  })

  it('takes a jump in DevTools as a step', () => {
    const store = new ObservableStore({ leaves, enhancer: instrument() as never })
    const history = createHistory(store, { leaves: ['a'] })
    for (const n of [1, 2]) store.actions.a.set(n)
    const { liftedStore } = store.redux as any
    for (const index of [0, 2]) liftedStore.dispatch(ActionCreators.jumpToState(index))
    expect(walk(history.undo, () => store.getState().a)).to.deep.equal([0, 2, 1, 0])
  })

  it('refuses options that make no sense', () => {
    const store = new ObservableStore({ leaves })
    for (const options of [{}, { leaves: [] }, { leaves: 'a' }, { leaves: { a: true } }, { leaves: [1] }] as any[]) {
      expectMistake(() => createHistory(store, options), 'bad-option', 'leaves')
    }
    for (const limit of [0, -1, 1.5, NaN]) {
      expectMistake(() => createHistory(store, { leaves: ['a'], limit }), 'bad-option', 'limit')
    }
    expectMistake(() => createHistory(store, { leaves: ['a'], max: 1 } as any), 'bad-option', 'max')
    expectMistake(() => createHistory(store, undefined as any), 'bad-argument')
    expectMistake(() => createHistory(store.redux as any, { leaves: ['a'] }), 'bad-argument')
    expectMistake(() => createHistory(store, { leaves: ['a'] }).subscribe(null as any), 'bad-argument')
  })
})
