// What a query remembers of its last call must never show in a result.
import { expect } from 'chai'
import * as Immutable from 'immutable'
import { ActionCommand, ActionFactory, Computed, ObservableStore } from 'leafdux'
import { query } from 'leafdux/query'
import { development } from '../../support/errors.js'
import { collectGarbage } from '../../support/memory.js'
import { record, storeOf } from '../../support/stores.js'
import { collections, range, type Task, task } from './collections.js'

const total = () => query<Task>().sum((row) => row.rank)

describe("a query's memory", () => {
  it('follows a collection that changes its kind', () => {
    const keys = query<Task>()
      .sortBy((row) => row.rank)
      .keys()
    const tasks = [task(2), task(1)]
    for (const first of Object.values(collections)) {
      for (const { of, key } of Object.values(collections)) {
        keys(first.of(tasks))
        expect(keys(of(tasks))).to.deep.equal([key(1), key(0)])
      }
    }
    expect([keys(tasks), keys(Object.fromEntries(tasks.entries()))].flat()).to.deep.equal([1, 0, '1', '0'])
  })

  it('follows an array, an object or a Map that is changed in place', () => {
    const sum = total()
    const [array, object, map] = [[task(1)], { a: task(1) } as Record<string, Task>, new Map([['a', task(1)]])]
    expect([sum(array), (array.push(task(2)), sum(array)), (array.shift(), sum([...array]))]).to.deep.equal([1, 3, 2])
    expect([sum(object), ((object.b = task(2)), sum(object)), (delete object.a, sum(object))]).to.deep.equal([1, 3, 2])
    expect([sum(map), sum(map.set('b', task(2))), (map.delete('a'), sum(map))]).to.deep.equal([1, 3, 2])
  })

  it('takes any key of a plain object for a row, and no inherited one', () => {
    const keys = query().keys()
    const rows = JSON.parse('{ "__proto__": 1, "constructor": 1, "length": 1, "size": 1 }')
    expect([keys({}), keys(rows), keys({})]).to.deep.equal([[], Object.keys(rows), []])
  })

  it('steps over the holes of an array, however many', () => {
    const keys = query().keys()
    const far = 2 ** 32 - 2
    const results = [{ 2: 'a' }, { 2: 'a', [far]: 'b' }, { [far]: 'b' }, { 0: 'a' }].map((at) =>
      keys(Object.assign([], at)),
    )
    expect(results).to.deep.equal([[2], [2, far], [far], [0]])
  })

  it('takes out what a row put in, even if the row was changed in place since', () => {
    const sum = total()
    const row = task(1)
    sum([row, task(2)])
    row.rank = 100
    expect(sum([task(5), task(2)])).to.equal(7)
  })

  it("follows Immutable's mutable copy as it is written to", () => {
    const sum = total()
    const rows = Immutable.Map({ a: task(1) }).asMutable() as Immutable.Map<string, Task>
    const sums = [sum(rows), sum(rows.set('b', task(2))), sum(rows.set('a', task(5)).asImmutable())]
    expect(sums).to.deep.equal([1, 3, 7])
  })

  it('follows drafts, as the collection or as its rows, and keeps none', () => {
    for (const pick of [(draft) => draft, (draft) => [...draft]]) {
      const lanes = query<Task>()
        .groupBy((row) => row.lane)
        .sum((row) => row.rank)
      const { leaf } = storeOf([task(1), task(2)])
      const before = lanes(leaf.state)
      leaf.command((draft) => {
        expect(lanes(pick(draft)).get('todo')).to.equal(3)
        draft[0].rank = 10
        expect(lanes(pick(draft)).get('todo')).to.equal(12)
        draft[0].rank = 1
      })
      expect(lanes(leaf.state)).to.equal(before)
    }
  })

  it('follows a parameter that is a draft', () => {
    const count = query((rank: number, filter: { least: number }) => rank >= filter.least).count()
    const counts: number[] = []
    storeOf({ least: 1 }).leaf.command((draft) => {
      counts.push(count([1, 2], draft))
      draft.least = 2
      counts.push(count([1, 2], draft))
    })
    expect(counts).to.deep.equal([2, 1])
  })

  it('lets a callback call its own query', () => {
    type Node = { size: number; children: Node[] }
    const size = query<Node>().sum((node): number => node.size + size(node.children))
    const leaf = (own: number): Node => ({ size: own, children: [] })
    const tree = [leaf(1), { size: 2, children: [leaf(4), leaf(8)] }]
    const grown = [...tree, { size: 16, children: [leaf(32)] }]
    expect([size(tree), size(grown), size(tree)]).to.deep.equal([15, 63, 15])
  })

  it('hands out frozen results in development, and is not misled by changed ones in production', () => {
    const lanes = query<Task>()
      .groupBy((row) => row.lane)
      .rows()
    const tasks = [task(0, 'done'), ...range(20).map((rank) => task(rank))]
    const result: any = lanes(tasks)
    for (const change of [() => result.get('todo').reverse(), () => result.delete('done')]) {
      if (development) expect(change).to.throw(TypeError)
      else change()
    }
    const more = [...tasks, task(20)]
    expect([...lanes(more).values()].flat()).to.have.ordered.members(more)
    expect(tasks[0]).not.to.be.frozen
  })

  it('holds no row that has gone', async () => {
    const lanes = query<Task>()
      .groupBy((row) => row.lane)
      .rows()
    let rows = Immutable.Map(range(50).map((index) => [index, task(index, index ? 'todo' : 'done')]))
    const gone = [0, 1].map((key) => new WeakRef(rows.get(key)!))
    lanes(rows)
    rows = rows.delete(0).set(1, task(1))
    lanes(rows)
    await collectGarbage()
    expect(gone.map((reference) => reference.deref())).to.deep.equal([undefined, undefined])
    expect(lanes(rows).size).to.equal(1)
  })

  it('holds no row that a parameter had left out, once it is replaced or gone', async () => {
    const ranked = query((row: Task, least: number) => row.rank >= least).rows()
    let rows = Immutable.Map(range(50).map((index) => [index, task(index)]))
    const gone = [0, 1].map((key) => new WeakRef(rows.get(key)!))
    ranked(rows, 0)
    ranked(rows, 10)
    rows = rows.delete(0).set(1, task(1))
    ranked(rows, 10)
    await collectGarbage()
    expect(gone.map((reference) => reference.deref())).to.deep.equal([undefined, undefined])
    expect(ranked(rows, 0)).to.have.length(49)
  })

  it('spares the observers of a computed getter every edit that leaves their lane as it was', () => {
    class Tasks extends ActionFactory.of(Immutable.Map<string, Task>({ a: task(1), b: task(2), c: task(3, 'done') })) {
      #lanes = query<Task>()
        .sortBy((row) => row.rank)
        .groupBy((row) => row.lane)
        .keys()
      @Computed() get lanes() {
        return this.#lanes(this.state)
      }
      @ActionCommand() put(id: string, row: Task) {
        this.draft.set(id, row)
      }
    }
    const store = new ObservableStore({ leaves: { tasks: Tasks } })
    const { tasks } = store.actions
    const [todo, done] = ['todo', 'done'].map((lane) => record(store, () => tasks.lanes.get(lane)))
    tasks.put('a', task(1, 'todo', 'renamed'))
    tasks.put('a', task(5))
    expect(todo!.map(([next]) => next)).to.deep.equal([['b', 'a']])
    expect(done).to.deep.equal([])
  })
})
