import { expect } from 'chai'
import { ActionFactory, ANY, Computed, ObservableStore, valueLeaf } from 'leafdux'
import { collectConsole, development, expectMistake } from '../support/errors.js'
import { record } from '../support/stores.js'

describe('a selector', () => {
  it('has factories, their getters and store.get read the root that it was given', () => {
    class Double extends ActionFactory.of(null) {
      @Computed() get value() {
        return this.peer(N).state * 2
      }
    }
    const N = valueLeaf(0)
    const store = new ObservableStore({ leaves: { n: N, double: Double } })
    const { n, double } = store.actions
    // The store is one commit ahead by the time that the selector is given the first.
    store.observe('n', (value) => value === 1 && n.set(2))
    const heard = record(store, (root) => [root.n, n.state, store.get('n'), double.value].join())
    n.set(1)
    expect([heard.map(([next]) => next), double.value]).to.deep.equal([['1,1,1,2', '2,2,2,4'], 4])
  })
})

describe('a selection', () => {
  const store = () => new ObservableStore({ leaves: { n: valueLeaf(0) } })

  it('is left by calling what subscribe returned', () => {
    const { select, actions } = store()
    const heard: number[] = []
    const leave = select('n').subscribe((n) => heard.push(n))
    actions.n.set(1)
    leave()
    actions.n.set(2)
    expect(heard).to.deep.equal([0, 1])
  })

  it('refuses, at the call, what is no observer', () => {
    for (const observer of [undefined, null, 'n', { next: 1 }] as any[]) {
      expectMistake(() => store().select('n').subscribe(observer), 'bad-argument', 'subscribe')
    }
  })
})

describe('a path', () => {
  it('that was meant as several is warned of in development', async () => {
    const store: any = new ObservableStore({ leaves: { user: valueLeaf({ a: 1, 'user.b': 1 }), n: valueLeaf(0) } })
    const warningsFor = async (path) => (await collectConsole('warn', () => store.observe(path, () => {}))).length
    for (const path of [['user.a', 'user.b'], ['user.a'], ['n', 'user.a'], ['n', 'user']]) {
      expect(await warningsFor(path), path.join()).to.equal(Number(development))
    }
    for (const path of [[], ['user', 'user.b'], ['user', 'n'], ['user', 'a.b'], ['later', 'x'], ['user', ANY]]) {
      expect(await warningsFor(path)).to.equal(0)
    }
  })

  it('takes the ANY of another copy of the library', async () => {
    const other = await import(`${new URL('../../src/observers/path.ts', import.meta.url).href}?copy`)
    const store = new ObservableStore({ leaves: { rows: valueLeaf([1]) } })
    const heard = record(store, ['rows', other.ANY])
    store.actions.rows.set([2])
    expect(heard).to.deep.equal([[2, 1]])
  })
})
