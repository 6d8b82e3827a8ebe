import { expect } from 'chai'
import { ActionCommand, ActionFactory, Computed, ObservableStore, shallowEqual } from 'leafdux'
import { expectMistake } from '../support/errors.js'
import { collectGarbage } from '../support/memory.js'
import { Counter } from '../support/stores.js'
import { flush } from '../support/time.js'

function open() {
  const runs: unknown[][] = []
  class Words extends ActionFactory.of({ list: ['ab', 'b'], least: 0 }) {
    @Computed() boxed(...args: unknown[]) {
      runs.push(args)
      return [this.state.list.length, ...args]
    }
    @Computed() lengthWith(extra: number) {
      runs.push([extra])
      return this.state.list.length + extra
    }
    @Computed({ equals: shallowEqual }) matching(text: string) {
      return this.state.list.filter((word) => word.includes(text))
    }
    @Computed() leastIn(filter: { least: number }) {
      return filter.least
    }
    @Computed() fibonacci(n: number) {
      runs.push([n])
      return n < 2 ? n : this.fibonacci(n - 1) + this.fibonacci(n - 2)
    }
    @Computed() endless(n: number) {
      return this.endless((n + 1) % 2)
    }
    @ActionCommand() edit(body) {
      body(this.draft)
    }
  }
  const store = new ObservableStore({ leaves: { words: Words, counter: Counter } })
  return { store, runs, ...store.actions }
}

const range = (length: number) => Array.from({ length }, (_, index) => index)

describe('a computed method', () => {
  it('has a result for each list of arguments, compared by Object.is', () => {
    const { words, runs } = open()
    const lists = [[], [undefined], [0], [-0], [NaN], ['0'], [0, 0], [{}], [{}]]
    const results = lists.map((args) => words.boxed(...args))
    expect(lists.map((args) => words.boxed(...args))).to.have.ordered.members(results)
    expect(runs).to.deep.equal(lists)
  })

  it('follows the state, and takes equals', () => {
    const { words } = open()
    const [withA, withB] = [words.matching('a'), words.matching('b')]
    words.edit((draft) => draft.list.push('bb'))
    expect(words.matching('a')).to.equal(withA)
    expect(words.matching('b')).to.deep.equal([...withB, 'bb'])
  })

  it('may call itself with other arguments, but not in a circle', () => {
    const { words, runs } = open()
    expect([words.fibonacci(50), runs.length]).to.deep.equal([12_586_269_025, 51])
    expectMistake(() => words.endless(0), 'computed-cycle', 'words.endless → words.endless → words.endless')
  })

  it('follows an argument that is a draft', () => {
    const { words } = open()
    const seen: number[] = []
    words.edit((draft) => seen.push(words.leastIn(draft), (draft.least++, words.leastIn(draft))))
    expect(seen).to.deep.equal([0, 1])
  })
})

describe('the results of a computed method stay cached', () => {
  it('for 10,000 arguments that observers select, through garbage collections and commits', async () => {
    const { store, words, counter, runs } = open()
    for (const extra of range(10_000)) store.observe(() => words.lengthWith(extra), expect.fail as never)
    for (let round = 0; round < 2; round++) {
      await collectGarbage()
      for (let commit = 0; commit < 10; commit++) counter.add()
    }
    expect(runs).to.have.length(10_000)
  })

  it('for as long as a caller holds them', async () => {
    const { words } = open()
    const results = range(100).map((index) => words.boxed(index))
    await collectGarbage()
    expect(range(100).map((index) => words.boxed(index))).to.have.ordered.members(results)
  })

  it('for arguments that are asked for after each commit, by anybody', async () => {
    const { words, counter, runs } = open()
    for (let commit = 0; commit < 30; commit++) {
      for (const extra of range(100)) words.lengthWith(extra)
      counter.add()
      if (commit % 10 === 1) await collectGarbage()
    }
    expect(runs).to.have.length(100)
  })
})

describe('the results of a computed method are let go', () => {
  const alive = async (references: WeakRef<object>[]) => {
    await collectGarbage()
    return references.filter((reference) => reference.deref()).length
  }

  for (const commits of [false, true]) {
    it(`as a thousand texts are typed, ${commits ? 'each with a commit' : 'outside the store'}`, async () => {
      const { store, words, counter } = open()
      const results: WeakRef<object>[] = []
      for (const index of range(1000)) {
        const stop = store.observe(
          () => words.boxed(`text ${index}`),
          () => {},
        )
        if (commits) counter.add()
        results.push(new WeakRef(words.boxed(`text ${index}`)))
        stop()
        if (index % 10 === 0) await flush()
      }
      expect(await alive(results)).to.be.below(20)
      expect(words.boxed('text 0')).to.deep.equal([2, 'text 0'])
    })
  }

  it('once they are no longer asked for', async () => {
    const { words, counter } = open()
    const ask = () => range(1000).map((index) => new WeakRef(words.boxed(index)))
    const results = [ask(), counter.add(), ask()][2]!
    for (let commit = 0; commit < 20; commit++) words.boxed(counter.add())
    expect(await alive(results)).to.equal(0)
  })

  it('with their arguments', async () => {
    const { words } = open()
    const keys: WeakRef<object>[] = []
    for (let round = 0; round < 10; round++) {
      for (const key of range(100).map((least) => ({ least }))) keys.push(new WeakRef((words.leastIn(key), key)))
      await collectGarbage()
    }
    expect(await alive(keys)).to.be.below(400)
  })

  it('for the roots of earlier dispatches, though it is only ever read after an observer has dispatched', async () => {
    const { store, words, counter } = open()
    const results: WeakRef<object>[] = []
    store.observe('counter', () => {
      words.edit((draft) => draft.least++)
      results.push(new WeakRef(words.boxed()))
    })
    for (let commit = 0; commit < 50; commit++) counter.add()
    expect(await alive(results)).to.be.below(3)
  })
})
