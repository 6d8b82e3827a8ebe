import { expect } from 'chai'
import { ActionCommand, ActionThunk, Computed, ObservableStore, valueLeaf } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { createHistory } from 'leafdux/history'
import { persist } from 'leafdux/persist'
import { ActionRegister } from 'leafdux/pipeline'
import { createStoreContext } from 'leafdux/react'
import { describeInDevelopment, expectMistake } from '../support/errors.js'

const store = () => new ObservableStore({ leaves: { n: valueLeaf(0) } })
const storage = { getItem: () => null, setItem() {}, removeItem() {} }

const calls: Record<string, (options: any) => unknown> = {
  store: (options) => new ObservableStore(options),
  observe: (options) => store().observe('n', () => {}, options),
  load: (options) => store().load({}, options),
  command: ActionCommand,
  thunk: ActionThunk,
  computed: Computed,
  valueLeaf: (options) => valueLeaf(0, options),
  createCodec,
  createHistory: (options) => createHistory(store(), { leaves: ['n'], ...options }),
  createStoreContext: (options) => createStoreContext(store, options),
  persist: (options) => persist(store(), { storage, key: 'k', leaves: { n: true }, ...options }),
  'a saved leaf': (n) => persist(store(), { storage, key: 'k', leaves: { n } }),
  register: (options) => new ActionRegister().register('a', () => {}, options),
  configure: (options) => new ActionRegister().configure(options),
}

describeInDevelopment('a bad option, in development,', () => {
  it('that is unknown is told the nearest one', () => {
    expectMistake(() => ActionThunk({ debonce: 1 } as any), 'bad-option', 'no such option. Did you mean "debounce"?')
    expectMistake(() => calls.store!({ devTools: true }), 'bad-option', 'Did you mean "devtools"?')
  })

  for (const [name, call] of Object.entries(calls)) {
    it(`of ${name} is told what was expected, which is a function only where one would do`, () => {
      const known = /The options are (.*)\./.exec(expectMistake(() => call({ none: 1 }), 'bad-option').message)![1]!
      for (const option of known.split(', ').filter((each) => each !== 'immediate')) {
        const { message } = expectMistake(() => call({ [option]: Symbol('wrong') }), 'bad-option', option)
        expect(message).to.match(/Expected \S/)
        if (!message.includes('Expected a function,') || option === 'host') continue
        call({ [option]: (given) => given })
      }
    })
  }
})

describeInDevelopment('a bad argument, in development,', () => {
  it('is told what was expected', () => {
    expectMistake(() => store().batch(1 as any), 'bad-argument', 'Expected a function, but got 1.')
    expectMistake(
      () => store().load([] as any),
      'bad-argument',
      'Expected a plain object of states, by key, but got an array.',
    )
    expectMistake(() => ActionThunk('latest' as any), 'bad-argument', 'Expected an object of options (timeout, retries')
  })
})
