// The cases that the libraries of signals share. A signal is a leaf, and an effect is a getter that an observer selects.
import { ActionFactory, Computed, decorate, ObservableStore, valueLeaf } from 'leafdux'
import { SkipTest, testSuite } from 'reactive-framework-test-suite'

function open() {
  const errors: unknown[] = []
  const store: any = new ObservableStore({ freeze: false, onError: (error) => errors.push(error) })
  let count = 0
  const mount = (factory) => store.mount(`leaf${++count}`, factory).actions[`leaf${count}`]
  const throwing = (work) => {
    work()
    if (errors.length > 0) throw errors.splice(0)[0]
  }
  const cells = mount(valueLeaf({}))
  class Formulas extends ActionFactory.of(null) {
    of(formula) {
      return formula()
    }
  }
  const formulas = mount(decorate(Formulas, { of: Computed() }))
  const computed = (formula) => {
    const key = () => formula()
    return { read: () => formulas.of(key) }
  }
  return {
    computed,
    signal(initial) {
      const key = `cell${++count}`
      // A cell that has not been written to is missing, and one that has holds a box, since any value may be a signal's.
      const box = () => store.get(['leaf1', key]) ?? [initial]
      const value = computed(() => box()[0])
      return {
        read: value.read,
        write: (next) => throwing(() => cells.set({ ...store.redux.getState().leaf1, [key]: [next] })),
      }
    },
    effect(body) {
      let cleanUp
      let isStopped = false
      const effect = computed(() => {
        if (!isStopped) cleanUp = (cleanUp?.(), body())
        if (typeof cleanUp !== 'function') cleanUp = undefined
      })
      const stop = store.observe(effect.read, () => {})
      return () => ((isStopped = true), stop(), cleanUp?.(), (cleanUp = undefined))
    },
    batch: (work) => throwing(() => store.batch(work)),
    run: (work) => work(),
  }
}

// leafdux has no effects that own other effects or clean up untracked, and its observers hear every commit in turn, where
// an effect may skip one. The cases for those would only test the adapter above.
const ABOUT_EFFECTS = /^#(40|111|133|177|178|180|209|210) /

for (const { section, cases, type } of testSuite) {
  if (type === 'behavioral' || /untrack/i.test(section)) continue
  describe(`the shared cases for signals: ${section}`, () => {
    for (const [title, run] of Object.entries(cases)) {
      if (ABOUT_EFFECTS.test(title)) continue
      it(title, function () {
        try {
          run(open())
        } catch (error) {
          if (error instanceof SkipTest) this.skip()
          throw error
        }
      })
    }
  })
}
