import { expect } from 'chai'
import { fakeTime } from '../../support/time.js'
import { withIndexedDb } from './disk.js'
import { open, openValue, todosWith } from './fixtures.js'

describe('indexedDbStorage', () => {
  const disk = withIndexedDb()
  let clock: ReturnType<typeof fakeTime>
  beforeEach(() => void (clock = fakeTime()))
  afterEach(() => clock.uninstall())

  async function openLeaf() {
    const app = openValue(disk.connect().storage, null)
    await app.saved.ready
    return { ...app, save: (change) => (app.value.update(change), app.saved.flush()) }
  }

  describe('where a tab went on from a write that another tab had beaten to its number', () => {
    /** Leaves the log as Firefox did: the winner's record, and then the loser's later ones. */
    async function damage(start: unknown, winner, lost, ...later) {
      const first = await openLeaf()
      await first.save(() => start)
      const before = await disk.dump()
      for (const change of [lost, ...later]) await first.save(change)
      await first.saved.stop()
      const orphans = (await disk.dump()).filter(([[, number]]) => number > 2)
      const write = (records) =>
        disk.use((database) => Promise.all(records.map(([key, value]) => database.put('entries', value, key))))
      await disk.use((database) => database.clear('entries'))
      await write(before)
      const second = await openLeaf()
      await second.save(winner)
      await second.saved.stop()
      await write(orphans)
      return openLeaf()
    }

    const set = (fields) => (state) => ({ ...state, ...fields })
    const append = (item) => (state) => ({ ...state, list: [...state.list, item] })

    it('loads the later changes by key and the later appends, and keeps what does not fit', async () => {
      const { value, saved, reports, save } = await damage(
        { list: ['a'], n: 0 },
        (state) => append('won')(set({ won: 1 })(state)),
        (state) => append('lost')(set({ lost: { n: 0 } })(state)),
        set({ first: 1 }),
        set({ lost: { n: 7 }, together: 1 }),
        append('later'),
        set({ n: 3 }),
      )
      const loaded = { list: ['a', 'won', 'later'], n: 3, won: 1, first: 1 }
      expect([value.state, reports]).to.deep.equal([loaded, ['unreadable']])
      expect(saved.kept.map(({ text }) => [text.split('\n').length, text.includes('together')])).to.deep.equal([
        [1, true],
      ])

      await save(set({ n: 4 }))
      const next = await openLeaf()
      expect([next.value.state, next.reports, next.saved.kept]).to.deep.equal([{ ...loaded, n: 4 }, [], saved.kept])
    })

    it('applies no change by index, which might land on another row', async () => {
      const rowsOf = (...ids) => ids.map((id) => ({ id, done: false }))
      const { value, saved } = await damage(
        rowsOf(1),
        () => rowsOf(1, 2),
        () => rowsOf(1, 3),
        (rows) => rows.with(1, { id: 3, done: true }),
      )
      expect([value.state, saved.kept.length]).to.deep.equal([rowsOf(1, 2), 1])
    })

    it('loads the last value of a leaf that is only ever replaced', async () => {
      const { value, saved } = await damage(
        0,
        () => 1,
        () => 1,
        () => 2,
        () => 3,
      )
      expect([value.state, saved.kept]).to.deep.equal([3, []])
    })
  })

  describe('where a request to open the database is not answered', () => {
    /** Holds back the requests to open it, each of which goes ahead when its function is called. */
    async function openUnanswered() {
      const first = open(disk.connect().storage)
      first.todos.add('saved')
      await first.saved.stop()
      const held: (() => void)[] = []
      const real = indexedDB.open
      indexedDB.open = (...args) => {
        const request = real(...args)
        const dispatch = request.dispatchEvent.bind(request)
        request.dispatchEvent = (event) => held.push(() => dispatch(event)) > 0
        return request
      }
      restore = () => (indexedDB.open = real)
      const tab = disk.connect()
      const app = open(tab.storage)
      app.todos.add('early')
      return { ...app, tab, held }
    }
    let restore: () => void
    afterEach(() => restore())
    const pass = async (milliseconds: number) => {
      await clock.tickAsync(milliseconds)
      for (let turn = 0; turn < 10; turn++) await new Promise(setImmediate)
    }

    it('asks again after a second, and closes the connection that comes second', async () => {
      const { todos, held, saved, reports, tab } = await openUnanswered()
      await pass(1000)
      held.pop()!()
      await saved.ready
      held.pop()!()
      await saved.flush()
      expect([todos.state, reports]).to.deep.equal([todosWith('saved', 'early'), []])
      expect(() => tab.connections[1]!.transaction('entries')).to.throw()
    })

    it('reports it after ten seconds, and loads and saves when the answer comes after all', async () => {
      const { todos, held, saved, reports, errors } = await openUnanswered()
      await pass(9999)
      expect(reports).to.deep.equal([])
      await pass(1)
      await saved.ready
      expect([reports, errors[0].cause.name]).to.deep.equal([['read-failed'], 'TimeoutError'])
      await pass(10_000)
      restore()
      for (const answer of held) answer()
      await disk.settle(clock)
      expect(todos.state).to.deep.equal(todosWith('saved', 'early'))
      const next = open(disk.connect().storage)
      await next.saved.ready
      expect(next.todos.state).to.deep.equal(todos.state)
    })
  })
})
