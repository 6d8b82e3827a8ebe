import { runInNewContext } from 'node:vm'
import { expect } from 'chai'
import * as Immutable from 'immutable'
import { query } from 'leafdux/query'
import { development, expectMistake } from '../../support/errors.js'
import { collections, range, type Task, task } from './collections.js'

const itself = (value) => value

for (const [name, { of, key, set }] of Object.entries(collections)) {
  describe(`a query over ${name}`, () => {
    const tasks = [task(3, 'todo', 'ab'), task(1, 'done', 'a'), task(2, 'todo', 'a'), task(0, 'later', 'b')]
    const matching = query((row: Task, text: string) => row.title.includes(text))
    const sorted = matching.sortBy((row) => row.rank)
    const lanes = sorted.groupBy((row) => row.lane)

    /** A query over 100 rows that has been called, and the rows that its `where` has seen since. */
    function watched() {
      const seen: Task[] = []
      const ranked = query((row: Task, least: number) => seen.push(row) && row.rank >= least)
        .sortBy((row) => row.rank)
        .keys()
      const rows = of(range(100).map((rank) => task(rank)))
      ranked(rows, 0)
      seen.length = 0
      return { ranked, rows, seen }
    }

    it('gives the keys, rows, count or sum of the rows that match', () => {
      expect(sorted.keys()(of(tasks), 'a')).to.deep.equal([1, 2, 0].map(key))
      expect(sorted.rows()(of(tasks), 'a')).to.have.ordered.members([tasks[1], tasks[2], tasks[0]])
      expect(sorted.count()(of(tasks), 'a')).to.equal(3)
      expect(sorted.sum((row) => row.rank)(of(tasks), 'a')).to.equal(6)
    })

    it('gives each of them by group, in the order of the values, with no empty group', () => {
      const listed = (run) => [...run(of(tasks), 'a')].flat()
      expect(listed(lanes.keys())).to.deep.equal(['done', [key(1)], 'todo', [key(2), key(0)]])
      expect(listed(lanes.rows())).to.deep.equal(['done', [tasks[1]], 'todo', [tasks[2], tasks[0]]])
      expect(listed(lanes.count())).to.deep.equal(['done', 1, 'todo', 2])
      expect(listed(lanes.sum((row) => row.rank))).to.deep.equal(['done', 1, 'todo', 5])
    })

    it('gives empty results for no rows', () => {
      const results = [sorted.keys(), sorted.count(), lanes.count()].map((run) => run(of([]), ''))
      expect(results).to.deep.equal([[], 0, new Map()])
    })

    it('puts ties, and rows with no sortBy, in the order of their keys, whenever they came', () => {
      for (const keys of [query().keys(), query().sortBy(Boolean, 'desc').keys()]) {
        const rows = of([undefined, ...range(39).map(() => task(1))])
        keys(rows)
        expect(keys(set(rows, key(0), task(1)))).to.deep.equal(range(40).map(key))
      }
    })

    it('takes an undefined row for none', () => {
      const keys = sorted.keys()
      const rows = of([undefined, task(2), task(1)])
      expect(keys(rows, '')).to.deep.equal([key(2), key(1)])
      expect(keys(set(rows, key(2), undefined), '')).to.deep.equal([key(1)])
    })

    it('looks only at the rows that differ, going forth and back', () => {
      const { ranked, rows, seen } = watched()
      ranked(rows, 0)
      expect(ranked(set(rows, key(7), task(500)), 0).at(-1)).to.equal(key(7))
      expect(ranked(rows, 0)).to.deep.equal(range(100).map(key))
      expect(seen).to.deep.equal([task(500), task(7)])
    })

    it('looks only at the rows that differ when most do', () => {
      const { ranked, rows, seen } = watched()
      const next = range(80).reduce((changed, index) => set(changed, key(index), task(1000 + index)), rows)
      expect(ranked(next, 0)).to.deep.equal(range(100).map((index) => key((index + 80) % 100)))
      expect(seen).to.have.length(80)
    })

    it('looks at each row once, as when it starts afresh, when all have changed or a parameter has', () => {
      const { ranked, seen } = watched()
      const reversed = of(range(100).map((index) => task(99 - index)))
      expect(ranked(reversed, 0)).to.deep.equal(range(100).map(key).toReversed())
      expect(seen).to.have.length(100)
      expect(ranked(reversed, 98)).to.deep.equal([key(1), key(0)])
      expect(seen).to.have.length(200)
    })

    it('looks at each row once when rows and a parameter change together, and when most rows go', () => {
      const { ranked, rows, seen } = watched()
      expect(ranked(set(rows, key(0), task(500)), 99)).to.deep.equal([key(99), key(0)])
      expect(seen).to.have.length(100)
      expect(ranked(of([task(100), task(99)]), 99)).to.deep.equal([key(1), key(0)])
      expect(seen).to.have.length(102)
    })

    it('asks no callback but where about a row that does not match', () => {
      const run = query((row: Task | null, least: number) => row && row.rank >= least)
        .sortBy((row) => row!.rank)
        .groupBy((row) => row!.lane)
        .keys()
      const rows = of([null, task(2), task(1)])
      const shown = [2, 1, 3, 1].map((least) => run(rows, least).get('todo'))
      expect(shown).to.deep.equal([[key(1)], [key(2), key(1)], undefined, [key(2), key(1)]])
    })

    it('keeps a result while it is equal, through edits, parameters and new copies of every row', () => {
      const keys = lanes.keys()
      const rows = of(tasks)
      const result = keys(rows, 'b')
      expect(keys(set(rows, key(0), task(30, 'todo', 'b')), 'b')).to.equal(result)
      expect(keys(of(tasks.map((row) => ({ ...row, title: row.title.toUpperCase() }))), 'B')).to.equal(result)
    })

    it('keeps each group while it is equal, and leaves earlier results as they were', () => {
      const keys = lanes.keys()
      const before = keys(of(tasks), '')
      const copy = structuredClone(before)
      const after = keys(set(of(tasks), key(1), task(9, 'todo')), '')
      expect([...after].flat()).to.deep.equal(['later', [key(3)], 'todo', [2, 0, 1].map(key)])
      expect(after.get('later')).to.equal(before.get('later'))
      expect(keys(of(tasks), 'b').get('later')).to.equal(before.get('later'))
      expect(before).to.deep.equal(copy)
    })

    it('goes on after a callback has thrown halfway', () => {
      const { ranked, rows, seen } = watched()
      const result = ranked(rows, 0)
      for (const bad of [1, 50, 99]) {
        const broken = set(set(set(rows, key(0), task(500)), key(98), task(-1)), key(bad), null)
        expect(() => ranked(broken, 0)).to.throw(TypeError)
        expect(() => ranked(broken, 0)).to.throw(TypeError)
        expect(() => ranked(broken, 1)).to.throw(TypeError)
      }
      expect(ranked(rows, 0)).to.equal(result)
      expect(() => ranked(of([task(1), null]), 0)).to.throw(TypeError)
      expect(ranked(rows, 0)).to.equal(result)
      seen.length = 0
      expect(ranked(set(rows, key(0), task(500)), 0).at(-1)).to.equal(key(0))
      expect(seen).to.deep.equal([task(500)])
    })
  })
}

describe('the steps of a query', () => {
  it('hand every callback the row and the parameters', () => {
    const calls: unknown[][] = []
    const note = (...args: unknown[]) => calls.push(args)
    const steps = query(note).sortBy(note).sortBy(note).groupBy(note)
    steps.keys()(['row'], 1, 2)
    query().sum(note)(['row'], 1, 2)
    expect(calls).to.deep.equal(range(5).map(() => ['row', 1, 2]))
  })

  it('leave the builder as it was, and give each query a memory of its own', () => {
    const all = query<number>()
    const descending = all.sortBy(itself, 'desc')
    const [one, other] = [descending.rows(), descending.rows()]
    const result = one([1, 2])
    expect([result, other([3]), all.rows()([1, 2])]).to.deep.equal([[2, 1], [3], [1, 2]])
    expect(one([1, 2])).to.equal(result)
  })

  it('settle ties by each further sortBy, in its own direction', () => {
    const rows = query<string>()
      .sortBy((word) => word.length, 'desc')
      .sortBy((word) => word[0])
      .sortBy((word) => word[1], 'desc')
      .rows()
    expect(rows(['a', 'ba', 'aa', 'ab', 'bb'])).to.deep.equal(['ab', 'aa', 'bb', 'ba', 'a'])
  })

  it('tell parameters apart by their number, and take NaN for NaN', () => {
    let calls = 0
    const count = query((_, ...parameters: unknown[]) => ++calls && parameters.length === 1).count()
    expect([count([0], NaN), count([0], NaN), count([0], NaN, undefined), calls]).to.deep.equal([1, 1, 0, 2])
  })

  it('leave a row that is an array whole', () => {
    expect(query().rows()([[1], [2, 3]])).to.deep.equal([[1], [2, 3]])
  })

  it('refuse what they cannot use', () => {
    const steps: any = query()
    expectMistake(() => query([] as any), 'bad-argument', '(query)')
    expectMistake(() => steps.sortBy('rank'), 'bad-argument', 'query.sortBy')
    expectMistake(() => steps.sortBy(itself, 'DESC'), 'bad-argument', development ? '"asc" or "desc"' : 'query.sortBy')
    expectMistake(() => steps.groupBy(), 'bad-argument', 'query.groupBy')
    expectMistake(() => steps.groupBy(itself).groupBy(itself), 'bad-argument', 'query.groupBy')
    expectMistake(() => steps.sum(), 'bad-argument', 'query.sum')
  })

  it('refuse a callback where they take none, which would be ignored', () => {
    for (const ending of ['keys', 'rows', 'count']) {
      expectMistake(() => query()[ending](itself), 'bad-argument', `query.${ending}`)
    }
  })

  it('refuse values that have no order, and amounts that are no numbers', () => {
    for (const value of [{}, [1], Symbol(), itself]) {
      expectMistake(() => query().sortBy(itself).keys()([value]), 'bad-argument', 'query.sortBy')
      expectMistake(() => query().groupBy(itself).keys()([value]), 'bad-argument', 'query.groupBy')
    }
    for (const amount of ['1', 1n, null, undefined]) {
      expectMistake(() => query().sum(() => amount as any)([0]), 'bad-argument', 'query.sum')
    }
  })

  it('refuse what is no collection, at the first call or a later one', () => {
    const count: any = query().count()
    const others = [undefined, null, 'ab', new Set(), Immutable.Set(), Immutable.Seq([1]), Immutable.Record({})()]
    for (const rows of [...others, new (class Tasks {})(), Promise.resolve([])]) {
      expectMistake(() => count(rows), 'bad-argument', '(query)')
      expect(count([1])).to.equal(1)
    }
  })
})

describe('the order of a query', () => {
  const sort = (values, direction?) => query().sortBy(itself, direction).rows()(values)

  it('has null, and then undefined and NaN, last in both directions', () => {
    const rows = [NaN, 1, undefined, new Date(NaN), null, Infinity, NaN].map((value) => ({ value }))
    const keys = (direction) =>
      query<(typeof rows)[0]>()
        .sortBy((row) => row.value, direction)
        .keys()(rows)
    expect(keys('asc')).to.deep.equal([1, 5, 4, 0, 2, 3, 6])
    expect(keys('desc')).to.deep.equal([5, 1, 4, 0, 2, 3, 6])
  })

  it('has booleans, then numbers and Dates, then strings by code unit', () => {
    const values = [
      false,
      true,
      -Infinity,
      2n,
      new Date(3),
      runInNewContext('new Date(4)'),
      10,
      '',
      '10',
      '2',
      'B',
      'a',
    ]
    expect(sort(values.toReversed())).to.have.ordered.members(values)
    expect(sort(values, 'desc')).to.have.ordered.members(values.toReversed())
  })

  it('has 0 and -0 as a tie and as one group, and yet as two rows', () => {
    const rows = query().sortBy(itself).rows()
    expect([rows([0, -0]), rows([-0, 0])].flat()).to.deep.equal([0, -0, -0, 0])
    expect([...query().groupBy(itself).count()([-0, 0])]).to.deep.equal([[0, 2]])
  })

  it('has a group for each value, and one for all Dates of a time', () => {
    const values = [true, 1, 1n, new Date(1), new Date(2), '1', null, new Date(NaN), NaN, undefined]
    const rows = [...values.toReversed(), new Date(1)].map((value) => ({ value }))
    const groups = query<(typeof rows)[0]>()
      .groupBy((row) => row.value)
      .count()(rows)
    expect([...groups.keys()]).to.deep.equal(values)
    expect([...groups.values()]).to.deep.equal([1, 1, 1, 2, 1, 1, 1, 1, 1, 1])
  })

  it('is not upset by a callback that sets one Date again and again', () => {
    const date = new Date()
    const groups = query<number>()
      .groupBy((time) => (date.setTime(time), date))
      .count()
    groups([1, 2])
    expect([...groups([2, 2])]).to.deep.equal([[new Date(2), 2]])
  })

  it('has keys of mixed types in the same order', () => {
    const keys = [false, 2, 10, '10', '2', null, NaN, undefined]
    expect(query().keys()(new Map(keys.toReversed().map((key) => [key, 0])))).to.deep.equal(keys)
  })

  it("has keys that are objects or symbols in the collection's own order", () => {
    const [a, b, c] = [{}, Symbol(), {}]
    const mapOf = (...list) => new Map(list.map((key) => [key, 0]))
    const keys = query().keys()
    keys(mapOf('z'))
    expect(keys(mapOf(c, b, 'z'))).to.have.ordered.members(['z', c, b])
    expect(keys(mapOf(b, a, c))).to.have.ordered.members([b, a, c])
    expect(keys(mapOf(c, a, b))).to.have.ordered.members([c, a, b])
  })

  it('takes keys that Immutable finds equal for one', () => {
    const sum = query<number>().sum(itself)
    const rows = Immutable.Map([[Immutable.List([1]), 1]])
    expect([sum(rows), sum(rows.set(Immutable.List([1]), 5))]).to.deep.equal([1, 5])
  })
})

describe('a sum', () => {
  const sums = (...calls: number[][]) => {
    const sum = query<number>().sum(itself)
    return calls.map((rows) => sum(rows))
  }

  it('does not drift', () => {
    expect(sums([0.1, 1e20], [0.1, 0.2], [0.1], [])).to.deep.equal([1e20, 0.1 + 0.2, 0.1, 0])
  })

  it('is exact, whatever the order of the rows', () => {
    expect(sums([0.1, 0.2, 0.3], [0.3, 0.2, 0.1], [1e100, 1, -1e100])).to.deep.equal([0.6, 0.6, 1])
    expect(sums([2 ** 53 - 1, 2, 1], [2 ** 53, 1], [2 ** 53, 1, 5e-324])).to.deep.equal([
      2 ** 53 + 2,
      2 ** 53,
      2 ** 53 + 2,
    ])
  })

  it('recovers from a row that was NaN or infinite', () => {
    const results = sums([1, NaN], [1, Infinity], [-Infinity, Infinity], [-Infinity, 2], [1, 2])
    expect(results).to.deep.equal([NaN, Infinity, NaN, -Infinity, 3])
  })

  it('overflows only if its exact value does', () => {
    const most = Number.MAX_VALUE
    expect(sums([most, most], [most, most, -most], [-most, -most])).to.deep.equal([Infinity, most, -Infinity])
  })

  it('is never -0', () => {
    expect(sums([-0], [-0.5, 0.5])).to.deep.equal([0, 0])
  })

  it('keeps a grouped result that holds NaN', () => {
    const sum = query<number>().groupBy(Number.isNaN).sum(itself)
    expect(sum([NaN, 1])).to.equal(sum([NaN, 1, NaN]))
  })
})
