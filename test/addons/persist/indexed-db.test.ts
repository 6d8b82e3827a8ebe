import { readFileSync } from 'node:fs'
import { expect } from 'chai'
import { buildSync } from 'esbuild'
import { deleteDB, openDB } from 'idb'
import * as Immutable from 'immutable'
import { ANY, ObservableStore } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { indexedDbStorage } from 'leafdux/persist'
import { collectConsole, expectMistake, rejectionOf } from '../../support/errors.js'
import { collectGarbage } from '../../support/memory.js'
import { fakeTime } from '../../support/time.js'
import { codec as fullCodec, everyKind, expectSame, Money, UserRecord } from '../codec/every-kind.js'
import { withIndexedDb } from './disk.js'
import { anyLeaf, attach, entryOf, KeyedStorage, open, openValue, todosWith } from './fixtures.js'

const codec = createCodec({ immutable: Immutable })
const rowsOf = (size: number) => Array.from({ length: size }, (_, id) => ({ id, title: `Row ${id}`, done: false }))

describe('indexedDbStorage', () => {
  const disk = withIndexedDb()
  let clock: ReturnType<typeof fakeTime>
  beforeEach(() => void (clock = fakeTime()))
  afterEach(() => clock.uninstall())
  const settle = () => disk.settle(clock)

  /** Starts an application of todos and a counter in a new tab. */
  async function openTab(leaves?: object, options?: object) {
    const tab = disk.connect()
    const app = tab.page.run(() => open(tab.storage, leaves, options))
    await app.saved.ready
    return { tab, ...app }
  }

  /** Starts an application of one leaf in a new tab. `save` sets its state, and waits for that to be stored. */
  async function openLeaf(initial: unknown, leaf: unknown = true, options: object = { codec }) {
    const tab = disk.connect()
    const app = openValue(tab.storage, initial, leaf, options)
    await app.saved.ready
    const save = (change: (state: any) => unknown) => (app.value.update(change), app.saved.flush())
    return { tab, save, ...app }
  }

  const storedState = async (leaves?: object) => {
    const { store, saved, reports } = await openTab(leaves)
    await saved.stop()
    expect(reports).to.deep.equal([])
    return store.getState()
  }
  const records = async () => (await disk.dump()).filter(([[, number]]) => typeof number === 'number')

  it('refuses a name that is none', () => {
    for (const name of ['', 1, {}]) expectMistake(() => indexedDbStorage(name as string), 'bad-argument')
  })

  it('is bundled only where it is imported @once', () => {
    const isBundledWith = (names: string) => {
      const stdin = { contents: `export { ${names} } from './src/addons/persist/index.js'`, resolveDir: '.' }
      const { outputFiles } = buildSync({ stdin, bundle: true, format: 'esm', minify: true, write: false })
      return /IDBKeyRange|IDBTransaction/.test(outputFiles[0]!.text)
    }
    expect([isBundledWith('persist'), isBundledWith('persist, indexedDbStorage')]).to.deep.equal([false, true])
  })

  describe('a save', () => {
    const byId = (rows) => rows.map((row) => [`id${row.id}`, row])
    const tick = (row) => ({ ...row, done: true, open: true })
    const collections: Record<string, [empty: any, fill: (rows) => any, edit: (all) => any]> = {
      'an array': [[], (rows) => rows, (rows) => rows.with(7, tick(rows[7]))],
      'an object': [{}, (rows) => Object.fromEntries(byId(rows)), (all) => ({ ...all, id7: tick(all.id7) })],
      'a Map': [new Map(), (rows) => new Map(byId(rows)), (all) => new Map(all).set('id7', tick(all.get('id7')))],
      'an Immutable Map': [Immutable.Map(), (rows) => Immutable.Map(byId(rows)), (all) => all.update('id7', tick)],
      'a List': [Immutable.List(), (rows) => Immutable.List(rows), (all) => all.update(7, tick).unshift({ id: -1 })],
    }
    for (const [name, [empty, fill, edit]] of Object.entries(collections)) {
      it(`of one row of ${name} is one short record, in a transaction with no read before it`, async () => {
        const leaf = { exclude: [[ANY, 'open']] }
        await (await openLeaf(empty, leaf)).save(() => fill(rowsOf(1000)))
        const { tab, save, value } = await openLeaf(empty, leaf)
        await save(edit)
        expect([tab.modes, tab.written.length]).to.deep.equal([['readonly', 'readwrite'], 1])
        expect(tab.written[0]).to.have.length.below(300).and.not.include('open')
        const rowsIn = (all) => [...(all.values?.() ?? Object.values(all))].sort((a, b) => a.id - b.id)
        const loaded = (await openLeaf(empty, leaf)).value.state
        expect(rowsIn(loaded)).to.deep.equal(rowsIn(value.state).map(({ open: _, ...row }) => row))
      })
    }

    it('wakes the other tabs, which read only that record and keep their other rows', async () => {
      const a = await openLeaf([])
      await a.save(() => rowsOf(3))
      const b = await openLeaf([])
      const before = b.value.state
      const events: string[] = []
      disk.onEvent = (name) => events.push(name)
      await a.save((rows) => rows.with(1, tick(rows[1])))
      await settle()
      expect([b.value.state.map((row, place) => row === before[place]), events]).to.deep.equal([
        [true, false, true],
        [],
      ])
    })

    it('wakes a tab that it learns of only afterwards', async () => {
      const [a, b] = [await openTab(), await openTab()]
      while (a.tab.inbox.length > 0) a.tab.deliver()
      await (b.count.increment(), b.saved.flush())
      expect(a.tab.inbox).to.deep.equal([])
      await settle()
      expect(a.count.state).to.equal(1)
    })

    it('that finds its number taken is made again over what the other tab wrote', async () => {
      const tabs = [await openTab(), await openTab(), await openTab()]
      for (let round = 0; round < 2; round++)
        await Promise.all(tabs.map(({ count, saved }) => (count.increment(), saved.flush())))
      expect((await storedState()).count).to.equal(6)
    })

    it('does not wait for the one before when the page is going, and counts once if the page comes back', async () => {
      const { tab, count, saved } = await openTab()
      for (let times = 0; times < 2; times++) {
        count.increment()
        await saved.flush()
      }
      count.increment()
      void saved.flush()
      count.increment()
      tab.page.leave()
      expect(tab.written).to.have.length(4)
      await settle()
      expect([count.state, (await storedState()).count]).to.deep.equal([4, 4])
    })

    for (const failure of ['is refused', 'comes second']) {
      it(`that went early counts for nothing where the one before ${failure}`, async () => {
        const { tab, todos, saved } = await openTab()
        todos.add('first')
        await saved.flush()
        const other = await openTab()
        if (failure === 'is refused') tab.failNextWrite()
        else await (other.todos.add('other'), other.saved.flush())
        todos.add('second')
        void saved.flush()
        todos.add('third')
        tab.page.leave()
        tab.close()
        await settle()
        for (const item of ['later', 'last']) await (other.todos.add(item), other.saved.flush())
        const items = ['first', ...(failure === 'is refused' ? [] : ['other']), 'later', 'last']
        expect((await storedState()).todos.items).to.deep.equal(items)
      })
    }

    describe('that the browser drops as its page goes', () => {
      let local: KeyedStorage
      beforeEach(() => Object.assign(globalThis, { localStorage: (local = new KeyedStorage()), window: {} }))
      afterEach(() => ['localStorage', 'window'].forEach((name) => Reflect.deleteProperty(globalThis, name)))

      /** Leaves a page with two writes under way, and returns what that left in localStorage. */
      async function leave({ tab, count, saved }, { isDropped }) {
        if (isDropped) tab.failing = 'writes'
        count.increment()
        void saved.flush()
        count.increment()
        tab.page.leave()
        const left = [...local.items]
        tab.close()
        await disk.idle()
        // This page has lived to tidy up, as a real one does not.
        expect(local.items.size).to.equal(0)
        return () => left.forEach(([key, text]) => local.setItem(key.replace(/tab \d+/, disk.nextName), text))
      }

      for (const isDropped of [true, false]) {
        it(`is made ${isDropped ? 'by the next page' : 'only once if it landed after all'}, as a snapshot or a diff`, async () => {
          for (const total of [2, 4]) {
            ;(await leave(await openTab(), { isDropped }))()
            expect([(await storedState()).count, local.items.size]).to.deep.equal([total, 0])
          }
        })
      }

      it('is not made after a clear()', async () => {
        await leave(await openTab(), { isDropped: false })
        const putBack = await leave(await openTab(), { isDropped: true })
        await (await openTab()).saved.clear()
        putBack()
        expect([(await storedState()).count, local.items.size]).to.deep.equal([0, 0])
      })
    })

    it('is kept apart from that of another key', async () => {
      const [a, b] = [await openTab(), await openTab(undefined, { key: 'other' })]
      for (const { count, saved } of [a, b, a]) await (count.increment(), saved.flush())
      await b.saved.clear()
      expect((await storedState()).count).to.equal(2)
    })
  })

  describe('the log', () => {
    async function fill({ todos, saved }, from: number, count = 300) {
      for (let item = from; item < from + count; item++) await (todos.add(`item ${item}`), saved.flush())
    }

    it('is folded once it has outgrown the snapshot, and the edits have paused', async () => {
      const app = await openTab()
      await fill(app, 0, 10)
      await settle()
      expect(await records()).to.have.length(9)
      await fill(app, 10)
      clock.tick(900)
      await fill(app, 310, 1)
      clock.tick(900)
      await disk.idle()
      expect(await records()).to.have.length(310)
      await settle()
      expect([await records(), await storedState()]).to.deep.equal([[], app.store.getState()])
      expect(await disk.dump()).to.have.length(2)
    })

    for (const isLoaded of [true, false]) {
      it(`does not pile up in a tab that always loses the race to fold it, ${isLoaded ? 'and has' : 'though it lacks'} the leaf`, async () => {
        const writer = await openLeaf({})
        const reader = await openLeaf({}, isLoaded)
        const edit = async (times: number) => {
          for (let time = 0; time < times; time++) {
            await writer.save(() => ({ text: String(time).repeat(200_000).slice(0, 200_000) }))
            clock.tick(500)
            reader.tab.deliver()
            await settle()
            clock.tick(60_000)
            writer.tab.written.length = 0
          }
          return collectGarbage({ withLargeObjects: true })
        }
        const before = await edit(5)
        expect((await edit(40)) - before).to.be.below(4_000_000)
        expect([reader.tab.written, reader.value.state.text?.length]).to.deep.equal([
          [],
          isLoaded ? 200_000 : undefined,
        ])
      })
    }

    it('is folded in the end though the edits never pause', async () => {
      const { save } = await openLeaf('')
      for (let times = 0; times < 20; times++) {
        await save(() => String(times).repeat(10_000))
        await clock.tickAsync(500)
        await disk.idle()
      }
      expect(await records()).to.have.length.below(15)
    })

    it('is carried into the snapshot for a leaf that the folding tab does not have', async () => {
      const other = await openTab()
      for (let times = 0; times < 3; times++) await (other.todos.add(`item ${times}`), other.saved.flush())
      await other.saved.stop()
      const { save } = await openLeaf('')
      await save(() => 'x'.repeat(40_000))
      await settle()
      expect([await records(), (await storedState()).todos]).to.deep.equal([[], other.todos.state])
    })

    for (const missed of [5, 300]) {
      it(`loses nothing of a tab that slept through ${missed} records and a fold`, async () => {
        const awake = await openTab()
        await fill(awake, 0, 3)
        const sleeper = await openTab()
        awake.todos.add('x'.repeat(40_000))
        await fill(awake, 3, missed)
        sleeper.tab.inbox.length = 0
        await settle()
        expect(await records()).to.deep.equal([])
        await (sleeper.todos.add('on waking'), sleeper.saved.flush())
        expect((await storedState()).todos.items).to.deep.equal([...awake.todos.state.items, 'on waking'])
      })
    }

    for (const resets of [true, false]) {
      it(`gets nothing back from a tab that slept through clear(), ${resets ? 'with' : 'without'} a reset`, async () => {
        const awake = await openTab()
        await fill(awake, 0, 3)
        const sleeper = await openTab()
        await fill(awake, 3, 200)
        if (resets) awake.store.reset()
        await awake.saved.clear()
        await (sleeper.count.increment(), sleeper.saved.flush())
        expect(await storedState()).to.deep.equal({ todos: todosWith(), count: resets ? 0 : 1 })
        expect(JSON.stringify(await disk.dump())).not.to.include('item')
        expect(sleeper.todos.state.items).to.have.length(resets ? 0 : 3)
      })
    }
  })

  describe('a diff', () => {
    it('is applied before its leaf is migrated, which is then saved whole', async () => {
      const old = await openLeaf([])
      for (const title of ['a', 'b', 'c']) await old.save((titles) => [...titles, title])
      const next = await openLeaf({ titles: [] }, { version: 1, migrate: (titles) => ({ titles: titles.splice(0) }) })
      await next.save(({ titles }) => ({ titles: [...titles, 'd'] }))
      expect((await openLeaf({}, { version: 1 })).value.state).to.deep.equal({ titles: ['a', 'b', 'c', 'd'] })
    })

    it('still applies under each new class of its leaf, and to the fields that that brings', async () => {
      class Prefs {
        size = { width: 0 }
        grid = { gap: 0, snap: true }
      }
      const plain = await openLeaf({ size: { width: 0 } })
      for (const width of [1, 2]) await plain.save(() => ({ size: { width } }))
      await (await openLeaf(new Prefs())).save((prefs) => ({ ...prefs, grid: { ...prefs.grid, gap: 3 } }))
      const record = Immutable.Record({ size: { width: 0 }, grid: { gap: 0, snap: true } })()
      await (await openLeaf(record)).save((prefs) => prefs.setIn(['size', 'width'], 4))
      expect((await openLeaf({})).value.state).to.deep.equal({ size: { width: 4 }, grid: { gap: 3, snap: true } })
    })

    it('still applies between the built-in collections and their Immutable kin', async () => {
      const kin: [any[], (all, item: number) => unknown][] = [
        [
          [Immutable.Map(), new Map(), Immutable.OrderedMap()],
          (all, n) => (all instanceof Map ? new Map(all) : all).set(n, n),
        ],
        [
          [Immutable.Set(), new Set(), Immutable.OrderedSet()],
          (all, n) => (all instanceof Set ? new Set(all) : all).add(n),
        ],
        [[Immutable.List(), [], Immutable.List()], (all, n) => all.concat([n])],
      ]
      for (const [key, [initials, add]] of kin.entries()) {
        const options = { key: `kin ${key}` }
        let item = 0
        for (const initial of initials) {
          const { save } = await openLeaf(initial, true, options)
          for (let times = 0; times < 2; times++) await save((all) => add(all, item++))
        }
        expect([...(await openLeaf(initials[1], true, options)).value.state.values()]).to.deep.equal([0, 1, 2, 3, 4, 5])
      }
    })

    it('still applies where a Record inside has lost the field that it changes', async () => {
      const Old = Immutable.Record({ name: '', extra: { count: 0 } })
      const old = await openLeaf({}, true, { codec: createCodec({ classes: { User: Old } }) })
      await old.save(() => ({ user: Old() }))
      await old.save(({ user }) => ({ user: user.set('name', 'Ada').setIn(['extra', 'count'], 1) }))
      await collectConsole('warn', async () => {
        const { value, reports } = await openLeaf({}, true, {
          codec: createCodec({ classes: { User: Immutable.Record({ name: '' }) } }),
        })
        expect([value.state.user.toJS(), reports]).to.deep.equal([{ name: 'Ada' }, []])
      })
    })

    it('still applies when the codec has changed', async () => {
      const json = await openLeaf({}, true, { codec: JSON })
      await json.save(() => ({ rows: rowsOf(2), at: new Date(0) }))
      await json.save((state) => ({ ...state, rows: [...state.rows, { id: 2 }], gone: undefined }))
      await json.save((state) => ({ ...state, rows: state.rows.slice(1) }))
      await (await openLeaf({})).save((state) => ({ ...state, tags: Immutable.Set(['a']) }))
      const { value } = await openLeaf({}, true, { codec: fullCodec })
      expectSame(value.state, { rows: [rowsOf(2)[1], { id: 2 }], at: new Date(0).toJSON(), tags: Immutable.Set(['a']) })
    })

    it('goes through a codec of your own, and through the encode of a class', async () => {
      class Login {
        name = ''
        password = 'secret'
      }
      const { stringify, parse } = createCodec({
        classes: {
          Login: {
            class: Login,
            encode: ({ name }: Login) => name,
            decode: (name) => Object.assign(new Login(), { name }),
          },
        },
      })
      const hiding = { stringify: (value) => btoa(stringify(value)), parse: (text) => parse(atob(text)) }
      for (const [key, using] of Object.entries({ plain: { stringify, parse }, hiding })) {
        const { save } = await openLeaf({}, true, { key, codec: using })
        await save(() => ({ login: new Login(), notes: [] }))
        await save((state) => ({ ...state, login: Object.assign(new Login(), { name: 'Ada', password: 'typed' }) }))
        await save((state) => ({ ...state, notes: ['private'] }))
        const { value } = await openLeaf({}, true, { key, codec: using })
        expect([{ ...value.state.login }, value.state.notes]).to.deep.equal([
          { name: 'Ada', password: 'secret' },
          ['private'],
        ])
        const stored = JSON.stringify((await disk.dump()).filter(([[name]]) => name === key))
        expect([stored.includes('typed'), stored.includes('private')]).to.deep.equal([false, key === 'plain'])
      }
    })

    it('keeps a deleted default deleted, and a state of another type as it is', async () => {
      const { save } = await openLeaf({ welcome: 1, n: 0 })
      await save((state) => ({ ...state, n: 1 }))
      await save(() => ({ n: 2 }))
      await save(() => ({ n: 3 }))
      expect((await openLeaf({ welcome: 1, n: 0, added: 1 })).value.state).to.deep.equal({ n: 3, added: 1 })
      const index = await openLeaf(new Map(), true, { key: 'index' })
      for (const state of [new Map([[1, 1]]), { error: 'slow' }, { error: 'offline' }]) await index.save(() => state)
      expect((await openLeaf(new Map(), true, { key: 'index' })).value.state).to.deep.equal({ error: 'offline' })
    })
  })

  describe('importing', () => {
    it('migrates what `codec: JSON` left in localStorage, once, and removes that at clear()', async () => {
      const local = new KeyedStorage()
      local.setItem('board', entryOf({ value: { version: 0, revision: 2, state: '{"byId":{"a":{"done":false}}}' } }))
      let migrations = 0
      const leaf = { version: 1, migrate: ({ byId }) => (migrations++, { byId: Immutable.Map(byId) }) }
      const start = () =>
        openLeaf({ byId: Immutable.Map() }, leaf, { codec, from: { storage: () => local, key: 'board' } })
      await (await start()).save(({ byId }) => ({ byId: byId.set('b', {}) }))
      const { value, saved } = await start()
      expect([value.state.byId.toJS(), migrations]).to.deep.equal([{ a: { done: false }, b: {} }, 1])
      await saved.clear()
      expect([local.items.size, (await start()).value.state.byId.size]).to.deep.equal([0, 0])
    })

    it('can be from IndexedDB too', async () => {
      const old = await openTab()
      for (const item of ['milk', 'eggs']) await (old.todos.add(item), old.saved.flush())
      await old.saved.stop()
      const local = new KeyedStorage()
      const from = { storage: disk.connect().storage, key: 'app' }
      await open(local, undefined, { from }).saved.stop()
      const { todos, saved } = open(local, undefined, { from })
      expect(todos.state).to.deep.equal(todosWith('milk', 'eggs'))
      await saved.clear()
      expect((await storedState()).todos).to.deep.equal(todosWith())
    })
  })

  describe('failures', () => {
    const fail = () => expect.fail('on purpose')

    /** Saves a leaf as a snapshot and a diff, and stops. */
    async function saveList(leaf: unknown = true, last: unknown = 'b', options?: object) {
      const { save, saved } = await openLeaf([], leaf, options)
      await save(() => ['a'])
      await save((items) => [...items, last])
      await saved.stop()
    }

    const unloadable: Record<string, [leaf: object, reason: string]> = {
      'no migrate': [{ version: 1 }, 'not-migrated'],
      'a migrate that spoils its argument and throws': [
        { version: 1, migrate: (items) => (items.pop(), fail()) },
        'not-migrated',
      ],
      'a migrate that rejects': [{ version: 1, migrate: async () => fail() }, 'not-migrated'],
      'a merge that throws': [{ merge: (items) => (items[0] === 'a' ? fail() : items) }, 'unreadable'],
      'a validate that refuses': [{ validate: (items) => items[0] !== 'a' }, 'unreadable'],
    }
    for (const [name, [leaf, reason]] of Object.entries(unloadable)) {
      it(`keeps a leaf with its diffs applied after ${name}, until that is discarded`, async () => {
        await saveList()
        const { value, save, saved, reports } = await openLeaf([], leaf)
        const kept = [{ leaf: 'value', version: 0, reason, text: codec.stringify(['a', 'b']) }]
        expect([value.state, reports, saved.kept]).to.deep.equal([[], [`${reason} value`], kept])
        await save(() => ['new'])
        const next = await openLeaf([], leaf)
        expect([next.value.state, next.reports, next.saved.kept]).to.deep.equal([['new'], [], kept])
        await next.saved.discardKept()
        expect([next.saved.kept, JSON.stringify(await disk.dump()).includes('kept')]).to.deep.equal([[], false])
      })
    }

    it('leaves a diff of a class that the codec lacks for a release that has it, and keeps it when overwritten', async () => {
      await saveList(true, new Money(5), { codec: fullCodec })
      const { save, saved, reports } = await openLeaf([])
      expect((await openLeaf([], true, { codec: fullCodec })).value.state[1].cents).to.equal(5)
      await save(() => ['new'])
      expect([reports, saved.kept[0]!.version]).to.deep.equal([['unreadable value'], null])
      expect(saved.kept[0]!.text).to.include('"json":["a"]').and.include('class:Money')
    })

    it('never overwrites a newer version, and saves the other leaves', async () => {
      const newer = await openTab({ count: { version: 1 } })
      for (let times = 0; times < 2; times++) await (newer.count.increment(), newer.saved.flush())
      const { todos, count, saved } = await openTab()
      todos.add('milk')
      count.increment()
      expect((await rejectionOf(saved.flush())).code).to.equal('newer-version')
      expect(await storedState({ todos: true, count: { version: 1 } })).to.deep.equal({
        todos: todosWith('milk'),
        count: 2,
      })
    })

    it("does not block a newer release's upgrade, and never writes to its database", async () => {
      const { count, saved, reports } = await openTab()
      await (count.increment(), saved.flush())
      const before = await disk.dump()
      ;(await openDB('leafdux', 2, { blocked: fail })).close()
      count.increment()
      expect((await rejectionOf(saved.flush())).code).to.equal('newer-format')
      expect((await rejectionOf(saved.clear())).code).to.equal('clear-failed')
      expect([count.state, reports[0], await disk.dump()]).to.deep.equal([2, 'newer-format', before])
    })

    it('never overwrites a snapshot of a newer format, except at clear()', async () => {
      await saveList()
      await disk.use((database) => database.put('entries', '{"leafdux":3}', ['app', 'snapshot']))
      const { save, saved } = await openLeaf([])
      expect((await rejectionOf(save(() => ['new']))).code).to.equal('newer-format')
      await saved.clear()
      await save(() => ['newer'])
      expect((await openLeaf([])).value.state).to.deep.equal(['newer'])
    })

    const damage: Record<string, [key: unknown, value: unknown, loaded: string[], kept: string]> = {
      'a cut snapshot': ['snapshot', '{"leafdux":2,"le', [], '{"leafdux":2,"le'],
      'a missing snapshot': ['snapshot', undefined, [], '"b"'],
      'a damaged head': ['head', 'damaged', ['a'], '"b"'],
      'a missing head': ['head', undefined, ['a'], '"b"'],
      'a cut record': [2, '{"write":', ['a'], '{"write":'],
      'a record that is no text': [2, { some: 'object' }, ['a'], 'object'],
      'a missing record': [2, undefined, ['a'], '"c"'],
    }
    for (const [name, [key, replacement, loaded, kept]] of Object.entries(damage)) {
      it(`loads what it can after ${name}, keeps the rest, and goes on saving`, async () => {
        await saveList()
        await (await openLeaf([])).save((items) => [...items, 'c'])
        const place = ['app', key] as IDBValidKey
        await disk.use((database) =>
          replacement ? database.put('entries', replacement, place) : database.delete('entries', place),
        )
        const { value, save, reports } = await openLeaf([])
        expect([value.state, reports]).to.deep.equal([loaded, ['unreadable']])
        for (const item of ['d', 'e']) await save((items) => [...items, item])
        const next = await openLeaf([])
        expect([next.value.state, next.reports]).to.deep.equal([[...loaded, 'd', 'e'], []])
        expect(next.saved.kept.map(({ text }) => text).join()).to.include(kept)
      })
    }

    it('keeps the last saved state of a leaf that cannot be encoded, and names the path', async () => {
      const { save } = await openLeaf({})
      await save(() => ({ rows: [{ id: 1 }] }))
      const error = await rejectionOf(save(() => ({ rows: [{ id: 1, onClick() {} }] })))
      expect(error.message).to.include('not-saved').and.include('value.rows[0].onClick')
      await save(() => ({ rows: [{ id: 1, done: true }] }))
      expect((await openLeaf({})).value.state).to.deep.equal({ rows: [{ id: 1, done: true }] })
    })

    it('refuses a record that is longer than maxLength', async () => {
      const { save } = await openLeaf([], true, { maxLength: 500 })
      await save(() => ['a'])
      expect((await rejectionOf(save((items) => [...items, 'x'.repeat(500)]))).code).to.equal('too-large')
    })

    it('reports a full disk, at a write, a fold and a clear(), and saves all once there is room', async () => {
      const { tab, save, saved, reports, errors } = await openLeaf([])
      for (const item of ['a', 'x'.repeat(40_000)]) await save((items) => [...items, item])
      tab.failing = 'writes'
      await settle()
      await rejectionOf(save((items) => [...items, 'b']))
      await rejectionOf(saved.clear())
      expect([reports, errors[1].cause.name]).to.deep.equal([
        ['write-failed', 'write-failed', 'clear-failed'],
        'QuotaExceededError',
      ])
      tab.failing = undefined
      await saved.flush()
      expect((await openLeaf([])).value.state.map((item) => item[0])).to.deep.equal(['a', 'x', 'b'])
    })

    it('writes nothing while it cannot read, and then replays, skipping what throws', async () => {
      const first = await openTab()
      await (first.todos.add('milk'), first.saved.flush())
      const tab = Object.assign(disk.connect(), { failing: 'reads' as any })
      const { todos, saved, reports } = open(tab.storage)
      for (const item of ['milk', 'tea']) todos.add(item)
      await rejectionOf(saved.flush())
      tab.failing = undefined
      await saved.flush()
      expect([(await storedState()).todos.items, reports]).to.deep.equal([
        ['milk', 'tea'],
        ['read-failed', 'read-failed', 'replay-failed'],
      ])
    })

    it("reports a database that is somebody else's, and where there is no IndexedDB", async () => {
      ;(await openDB('theirs', 1)).close()
      const { saved, errors } = open(indexedDbStorage('theirs'))
      await saved.ready
      Object.defineProperty(globalThis, 'indexedDB', { value: undefined })
      const without = open(indexedDbStorage())
      await without.saved.ready
      expect([errors[0].message.includes('another name'), without.reports]).to.deep.equal([true, ['read-failed']])
    })

    for (const how of ['with an event', 'without a word']) {
      it(`opens again a connection that the browser has closed ${how}`, async () => {
        const { tab, count, saved, reports } = await openTab()
        await (count.increment(), saved.flush())
        if (how === 'with an event') tab.loseConnection()
        else tab.connections[0]!.close()
        await (count.increment(), saved.flush())
        expect([(await storedState()).count, reports]).to.deep.equal([2, []])
      })
    }

    for (const loss of ['deleted', 'emptied']) {
      it(`writes all again, unlisted leaves too, when the database is ${loss} under two tabs`, async () => {
        await saveList()
        const tabs = [await openTab(), await openTab()]
        await (tabs[0]!.todos.add('milk'), tabs[0]!.saved.flush())
        await settle()
        clock.tick(100_000)
        if (loss === 'deleted') await deleteDB('leafdux', { blocked: fail })
        else await disk.use((database) => database.clear('entries'))
        for (const { count } of tabs) count.increment()
        await settle()
        expect([await storedState(), (await openLeaf([])).value.state]).to.deep.equal([
          { todos: todosWith('milk'), count: 2 },
          ['a', 'b'],
        ])
        expect([tabs[0]!.reports, tabs[1]!.saved.kept]).to.deep.equal([['storage-lost'], []])
      })
    }

    it('keeps its own leaf as text where a new tab has begun the emptied database with another', async () => {
      const old = await openTab()
      await (old.todos.addAndCount('milk'), old.saved.flush())
      await disk.use((database) => database.clear('entries'))
      const fresh = await openTab()
      await (fresh.todos.add('tea'), fresh.saved.flush())
      await settle()
      expect(await storedState()).to.deep.equal({ todos: todosWith('tea'), count: 1 })
      expect(fresh.saved.kept.map(({ text }) => codec.parse(text))).to.deep.equal([todosWith('milk')])
    })

    it('holds no connection after stop(), and says so of a later change', async () => {
      const { tab, count, saved } = await openTab()
      count.increment()
      await saved.stop()
      count.increment()
      expect((await rejectionOf(saved.flush())).code).to.equal('stopped')
      await saved.clear()
      for (const connection of tab.connections) expect(() => connection.transaction('entries')).to.throw()
    })
  })

  // Users have databases like this one in their browsers. If this fails, mend the code and never the sample.
  it('opens the sample of its layout, and writes on from there', async () => {
    const sample = readFileSync(new URL('database-1.txt', import.meta.url), 'utf8')
      .trim()
      .split('\n')
    await disk.use(async (database) => {
      for (const [key, value] of sample.map((line) => JSON.parse(line))) await database.put('entries', value, key)
    })
    async function start() {
      const leaves = {
        values: anyLeaf(null),
        notes: anyLeaf({ welcome: 1, added: true }),
        tasks: anyLeaf(Immutable.OrderedMap()),
        user: anyLeaf(UserRecord()),
        carried: anyLeaf([]),
        count: anyLeaf(0),
      }
      const store = new ObservableStore({ leaves })
      const listed = { values: true, notes: { version: 3 }, tasks: true, user: true, carried: true, count: true }
      const { saved, errors } = attach(store, disk.connect().storage, listed, { codec: fullCodec })
      await saved.ready
      expect([errors, saved.kept.map(({ text }) => text)]).to.deep.equal([[], ['["seven"]']])
      return { store, saved }
    }
    const { store, saved } = await start()
    const expected = {
      values: everyKind(),
      notes: { rows: [{ id: 2, done: true }, { id: 3 }, { id: 1 }], at: new Date(5), added: true },
      tasks: Immutable.OrderedMap({ b: 2, a: 1 }),
      user: UserRecord({ name: 'Ada' }),
      carried: ['a', 'b'],
      count: 2,
    }
    expectSame(store.getState(), expected)
    store.actions.count.set(3)
    await saved.flush()
    expectSame((await start()).store.getState(), { ...expected, count: 3 })
  })
})
