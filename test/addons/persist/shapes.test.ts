import { expect } from 'chai'
import * as Immutable from 'immutable'
import { ANY, ObservableStore, valueLeaf } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { collectConsole, development, rejectionOf } from '../../support/errors.js'
import { anyLeaf, attach, entryOf, MemoryStorage, open, openValue, recordOf } from './fixtures.js'

/** Saves a state under one release of an application, and returns what the next one starts with. */
async function carried(state, before: { initial; leaf?; codec? }, after = before) {
  const storage = new MemoryStorage()
  const first = openValue(storage, before.initial, before.leaf, { codec: before.codec })
  first.value.set(state)
  await first.saved.stop()
  const second = openValue(storage, after.initial, after.leaf, { codec: after.codec })
  await second.saved.stop()
  expect([...first.errors, ...second.errors]).to.deep.equal([])
  return second.store.getState().value
}

class Prefs {
  size = 1
  theme = 'light'
}
const PrefsRecord = Immutable.Record({ size: 1, theme: 'light' })
class PrefsState extends PrefsRecord {
  override size!: number
  constructor(props = {}) {
    super(props)
    Object.assign(this, props)
  }
}

describe('persist: the shape of saved state', () => {
  describe('the class of the initial state', () => {
    class Index extends Map<number, number> {}
    class Tags extends Set<number> {}
    const cases: Record<string, [initial: any, state: any]> = {
      'an instance': [new Prefs(), Object.assign(new Prefs(), { size: new Date(5) })],
      'a Record': [PrefsRecord({ theme: 'blue' }), PrefsRecord({ size: 2 })],
      'a subclass of a Record': [new PrefsState(), new PrefsState().clear().set('size', 2)],
      'a Map': [new Map([['a', 1]]), new Map([[2, 2]])],
      'a subclass of Map': [new Index(), new Index([[1, 2]])],
      'a subclass of Set': [new Tags(), new Tags([1])],
      'an Immutable Map': [Immutable.Map({ a: 1 }), Immutable.Map([[1, { b: [2] }]])],
      'an OrderedMap': [
        Immutable.OrderedMap(),
        Immutable.OrderedMap(Array.from({ length: 20 }, (_, n) => [20 - n, n])),
      ],
      'a List': [Immutable.List([0]), Immutable.List([[1], 2])],
      'an Immutable Set': [Immutable.Set([0]), Immutable.Set([1, 2])],
      'an OrderedSet': [Immutable.OrderedSet(), Immutable.OrderedSet([3, 1, 2])],
      'a Stack': [Immutable.Stack([0]), Immutable.Stack([3, 1, 2])],
      'a Date': [new Date(0), new Date(5)],
    }
    for (const [name, [initial, state]] of Object.entries(cases)) {
      it(`needs no codec entry: ${name}`, async () => {
        const loaded = await carried(state, { initial })
        expect(Object.getPrototypeOf(loaded)).to.equal(Object.getPrototypeOf(state))
        const contents = (value) => (Immutable.isImmutable(value) ? [...(value as any)] : value)
        expect(contents(loaded)).to.deep.equal(contents(state))
      })
    }

    it('is not given to a state that was saved as another type', async () => {
      const initials = [new Map(), Immutable.Map(), Immutable.List(), new Set(), new Date(0), new Prefs()]
      for (const initial of initials) {
        const states = [
          ['offline'],
          '2024-01-01',
          '{"text":1}',
          ...(Immutable.isImmutable(initial) ? [] : [{ error: 'offline' }]),
        ]
        for (const state of states) {
          const loaded = await carried(state, { initial })
          expect([loaded, Object.getPrototypeOf(loaded)]).to.deep.equal([state, Object.getPrototypeOf(state)])
        }
      }
      expect(await carried(new Map([[1, 2]]), { initial: Immutable.Map() })).to.deep.equal(new Map([[1, 2]]))
    })

    it('is not given to such a state by a migration or a later mount either', async () => {
      const storage = new MemoryStorage()
      const first = openValue(storage, new Map())
      first.value.set({ error: 'offline' })
      await first.saved.stop()
      const { store, value } = openValue(storage, new Map(), { version: 1, migrate: (state) => state })
      store.mount('other', anyLeaf(0))
      expect(value.state).to.deep.equal({ error: 'offline' })
    })

    it('lets the state be null or another falsy value', async () => {
      for (const state of [null, 0, '', false, NaN]) {
        expect(await carried(state, { initial: new Prefs() })).to.deep.equal(state)
      }
    })

    for (const restarted of [false, true]) {
      it(`saves an instance whose optional fields are all gone, ${restarted ? 'after' : 'without'} a restart`, async () => {
        class Session {
          declare user?: string
        }
        const storage = new MemoryStorage()
        let app = openValue(storage, new Session())
        app.value.set(Object.assign(new Session(), { user: 'Ada' }))
        await app.saved.flush()
        if (restarted) app = openValue(storage, new Session())
        app.store.reset()
        await app.saved.stop()
        expect(openValue(storage, new Session()).value.state).to.be.instanceOf(Session).and.not.have.property('user')
      })
    }

    it('gives migrate the plain fields, also those that the class has lost, and takes plain fields back', async () => {
      const Old = Immutable.Record({ fontSize: 1 })
      const given: unknown[] = []
      const migrate = (state, from) => (given.push(state, from), { size: state.fontSize })
      const loaded = await carried(
        Old({ fontSize: 3 }),
        { initial: Old(), leaf: { version: 2 } },
        { initial: PrefsRecord({ theme: 'blue' }), leaf: { version: 5, migrate } },
      )
      expect(given).to.deep.equal([{ fontSize: 3 }, 2])
      expect(loaded.equals(PrefsRecord({ size: 3, theme: 'blue' }))).to.equal(true)
    })

    it('warns in development of a saved field that a Record no longer has', async () => {
      const warnings = await collectConsole('warn', () =>
        carried({ gone: 1 }, { initial: {} }, { initial: PrefsRecord() }),
      )
      expect(warnings.map(([text]) => text.includes('value.gone'))).to.deep.equal(development ? [true] : [])
    })

    describe('with private state', () => {
      class Money {
        currency = 'EUR'
        #cents: number
        constructor(cents = 0) {
          this.#cents = cents
        }
        get cents() {
          return this.#cents
        }
      }

      it("goes through the codec's entry for it", async () => {
        const codec = createCodec({
          classes: {
            Money: { class: Money, encode: (money: Money) => money.cents, decode: (cents) => new Money(cents) },
          },
        })
        expect((await carried(new Money(250), { initial: new Money(), codec })).cents).to.equal(250)
      })

      it('is refused without one, where it has no fields at all', async () => {
        class Secret {
          #value = 1
          read() {
            return this.#value
          }
        }
        const store = new ObservableStore({ leaves: { value: anyLeaf(new Secret()) }, atomic: [Secret] })
        const { saved } = attach(store, new MemoryStorage(), { value: true })
        store.actions.value.set(new Secret())
        expect((await rejectionOf(saved.flush())).cause.code).to.equal('cannot-encode')
      })
    })
  })

  it('carries classes and Immutable values inside the state through the codec', async () => {
    const codec = createCodec({ classes: { Prefs }, immutable: Immutable })
    const loaded = await carried({ all: Immutable.List([new Prefs()]) }, { initial: {}, codec })
    expect(loaded.all.get(0)).to.be.instanceOf(Prefs)
  })

  it('takes any pair of stringify and parse as its codec', async () => {
    expect(await carried({ a: [1] }, { initial: {}, codec: JSON })).to.deep.equal({ a: [1] })
  })

  describe('defaults', () => {
    it('go to new fields, and not to a key that was deleted', async () => {
      const loaded = await carried(
        { nested: {}, unset: undefined, extra: 1 },
        { initial: { welcome: 'note', unset: 1, nested: {} } },
        { initial: { welcome: 'note', unset: 1, nested: { added: 1 }, added: 2 } },
      )
      expect(loaded).to.deep.equal({ nested: { added: 1 }, unset: undefined, extra: 1, added: 2 })
    })

    it('go to any depth of plain objects, inside an instance or a Record too, and deleted keys stay deleted there', async () => {
      const wraps = [
        (fields) => fields,
        (fields) => Object.assign(new Prefs(), fields),
        (fields) => Immutable.Record(fields)(),
      ]
      for (const wrap of wraps) {
        const initial = wrap({ view: { grid: { size: 1, hint: 'shown' } } })
        const view = { grid: { size: 2 } }
        const loaded = await carried(
          Immutable.isRecord(initial) ? (initial as any).set('view', view) : wrap({ view }),
          { initial },
          { initial: wrap({ view: { grid: { size: 1, hint: 'shown', snap: true } } }) },
        )
        expect(loaded.view).to.deep.equal({ grid: { size: 2, snap: true } })
      }
    })

    it('go only to the top level of a leaf of format 1, which does not say what was deleted deeper down', () => {
      const { value } = openValue(new MemoryStorage(entryOf({ value: recordOf({ notes: {} }) })), {
        notes: { welcome: 1 },
        added: 1,
      })
      expect(value.state).to.deep.equal({ notes: {}, added: 1 })
    })

    it('do not bring a deleted key back after a migration or further saves', async () => {
      const storage = new MemoryStorage()
      for (const version of [0, 1, 1]) {
        const { value, saved } = openValue(storage, { welcome: 1 }, { version, migrate: (state) => state })
        if (version > 0) expect(value.state).not.to.have.property('welcome')
        value.set({ other: version })
        await saved.stop()
      }
    })

    it('go to the new fields of an instance, whether or not the codec knows its class', async () => {
      class Old {
        size = 2
      }
      for (const named of [false, true]) {
        const codecFor = (Class) => createCodec(named ? { classes: { Prefs: Class } } : {})
        const loaded = await carried(
          new Old(),
          { initial: new Old(), codec: codecFor(Old) },
          { initial: new Prefs(), codec: codecFor(Prefs) },
        )
        expect(loaded).to.be.instanceOf(Prefs).and.deep.include({ size: 2, theme: 'light' })
      }
    })

    it("go to a Record's new field that has the name of one of its methods", async () => {
      await collectConsole('warn', async () => {
        const Log = Immutable.Record({ size: 1, entries: 5 })
        expect((await carried({ size: 2 }, { initial: {} }, { initial: Log() })).get('entries')).to.equal(5)
      })
    })

    it('are left to merge, where there is one', async () => {
      const merge = (saved, initial) => ({ nested: { ...initial.nested, ...saved.nested } })
      const loaded = await carried(
        { nested: { a: 2 } },
        { initial: {} },
        { initial: { nested: { a: 1, b: 1 }, added: 1 }, leaf: { merge } },
      )
      expect(loaded).to.deep.equal({ nested: { a: 2, b: 1 } })
    })
  })

  describe('exclude', () => {
    const exclude = [['draft', 'text']]

    it('keeps a path out of the storage, and gives it its default', async () => {
      const storage = new MemoryStorage()
      const { todos, saved } = open(storage, { todos: { exclude } })
      todos.type('secret')
      todos.add('milk')
      await saved.flush()
      expect(storage.text).not.to.include('secret')
      expect(todos.state.draft.text).to.equal('secret')
      expect(open(storage, { todos: { exclude } }).todos.state).to.deep.equal({
        items: ['milk'],
        draft: { tags: [], text: '' },
      })
    })

    it('gives the default also where an earlier release saved the path', async () => {
      const initial = { token: 'none' }
      const state = { token: 'old', other: 'old', kept: 1 }
      const loaded = await carried(state, { initial }, { initial, leaf: { exclude: [['token'], ['other']] } })
      expect(loaded).to.deep.equal({ token: 'none', kept: 1 })
    })

    it('neither reads nor writes for a change at an excluded path alone', async () => {
      const storage = new MemoryStorage()
      const { todos, saved } = open(storage, { todos: { exclude } })
      todos.type('a')
      await saved.flush()
      expect([storage.reads, storage.writes]).to.deep.equal([1, 0])
    })

    it('takes ANY for every key of any container, and writes nothing for a change there', async () => {
      const build = (row) => ({
        object: { a: row, b: { ...row } },
        array: [{ ...row }],
        map: new Map([[1, { ...row }]]),
        keyed: Immutable.Map({ a: { ...row } }),
        list: Immutable.List([{ ...row }]),
      })
      const leaf = { exclude: [[ANY, ANY, 'open']] }
      const codec = createCodec({ immutable: Immutable })
      const storage = new MemoryStorage()
      const { value, saved } = openValue(storage, {}, leaf, { codec })
      value.set(build({ id: 1, open: true }))
      await saved.flush()
      value.update((state) => ({ ...state, keyed: state.keyed.setIn(['a', 'open'], false), array: [{ id: 1 }] }))
      await saved.flush()
      expect([storage.reads, storage.writes]).to.deep.equal([2, 1])
      expect(codec.stringify(openValue(storage, {}, leaf, { codec }).value.state)).to.equal(
        codec.stringify(build({ id: 1 })),
      )
    })

    it('gives the defaults of every key where a path ends in ANY', async () => {
      const release = { initial: { cache: { a: 0 }, n: 0 }, leaf: { exclude: [['cache', ANY]] } }
      expect(await carried({ cache: { b: 1 }, n: 1 }, release)).to.deep.equal({ cache: { a: 0 }, n: 1 })
    })

    it('notices a change beside an excluded path', async () => {
      const initial = { draft: { text: '', a: 1 }, list: [1] }
      const leaf = { exclude: [...exclude, ['list', 1]] }
      const changes = [{ draft: { text: '', a: 2 } }, { draft: { text: '' } }, { draft: null }, { extra: undefined }]
      for (const change of changes) {
        expect(await carried({ ...initial, ...change }, { initial, leaf })).to.deep.equal({ ...initial, ...change })
      }
      expect((await carried({ ...initial, list: [1, 2] }, { initial, leaf })).list).to.deep.equal([1, undefined])
    })

    it('steps through every kind of container, and may hide what cannot be encoded', async () => {
      const Holder = Immutable.Record({ hidden: null as any, shown: 0 })
      class Box {}
      const build = (hidden, shown) => ({
        record: Holder({ hidden, shown }),
        instance: Object.assign(new Box(), { hidden, shown }),
        map: new Map(Object.entries({ shown, hidden })),
        keyed: Immutable.Map({ shown, hidden }),
        array: [hidden, shown],
        list: Immutable.List([hidden, shown]),
      })
      const codec = createCodec({ classes: { Holder, Box }, immutable: Immutable })
      const paths = Object.keys(build(0, 0)).map((key) => [key, key === 'array' || key === 'list' ? 0 : 'hidden'])
      const loaded = await carried(
        build(() => {}, 2),
        { initial: build('default', 1), leaf: { exclude: paths }, codec },
      )
      expect(loaded.instance).to.be.instanceOf(Box)
      for (const [key, expected] of Object.entries(build('default', 2))) {
        if (Immutable.isImmutable(expected)) expect(Immutable.is(loaded[key], expected), key).to.equal(true)
        else expect(loaded[key]).to.deep.equal(expected)
      }
    })
  })

  it('saves a migrated state at once, so that migrate runs only one time', async () => {
    const storage = new MemoryStorage(entryOf({ value: recordOf(1) }))
    let runs = 0
    const leaf = { version: 1, migrate: (state) => state + ++runs }
    await openValue(storage, 0, leaf).saved.stop()
    expect([openValue(storage, 0, leaf).value.state, runs]).to.deep.equal([2, 1])
    expect(storage.entry).not.to.have.property('kept')
  })

  describe('a saved state of another shape, with no new version', () => {
    async function savedAsArray() {
      const storage = new MemoryStorage()
      const { value, saved } = openValue(storage, [])
      value.set(['Milk'])
      await saved.stop()
      return storage
    }

    it('is warned of in development', async () => {
      const storage = await savedAsArray()
      const warnings = await collectConsole('warn', () => openValue(storage, { items: [] }))
      expect(warnings.map(([text]) => text.includes('value was saved as an array'))).to.deep.equal(
        development ? [true] : [],
      )
    })

    it('is not warned of where the same release saved it so', async () => {
      expect(await collectConsole('warn', () => carried(['Milk'], { initial: { items: [] } }))).to.deep.equal([])
    })

    const hasItems = (state) => Array.isArray(state.items)
    const verdictOn = (state) =>
      hasItems(state) ? { value: {} } : { issues: [{ message: 'Required', path: [{ key: 'items' }] }] }
    const validators = {
      'a predicate': hasItems,
      'a predicate that throws': (state) => state.items.length >= 0,
      'an async predicate': async (state) => hasItems(state),
      'a Standard Schema': { '~standard': { version: 1, validate: verdictOn } },
      'an async Standard Schema that is a function': Object.assign(() => true, {
        '~standard': { validate: async (state) => verdictOn(state) },
      }),
    }
    for (const [name, validate] of Object.entries(validators)) {
      it(`is kept aside by ${name}, which lets the right shape through as it is`, async () => {
        const storage = await savedAsArray()
        const { value, saved, reports, errors } = openValue(storage, { items: [] }, { validate })
        await saved.ready
        expect([value.state, reports]).to.deep.equal([{ items: [] }, ['unreadable value']])
        if (name.includes('Schema')) expect(errors[0].message).to.include('items: Required')
        value.set({ items: ['Tea'] })
        await saved.stop()
        const next = openValue(storage, { items: [] }, { validate })
        await next.saved.ready
        expect(next.value.state).to.deep.equal({ items: ['Tea'] })
        expect(next.saved.kept.map(({ text }) => createCodec().parse(text))).to.deep.equal([['Milk']])
      })
    }

    it('is validated after migrate and with its new fields, and kept as it was before them', async () => {
      const given: unknown[] = []
      const leaf = {
        version: 1,
        migrate: (items) => ({ items: items.splice(0) }),
        validate: (state) => !given.push(state),
      }
      const { saved } = openValue(await savedAsArray(), { items: [], added: 1 }, leaf)
      expect(given).to.deep.equal([{ items: ['Milk'], added: 1 }])
      expect(saved.kept).to.deep.equal([{ leaf: 'value', version: 0, reason: 'unreadable', text: '[[1],"Milk"]' }])
    })

    it("is not put to a valueLeaf's own validate", async () => {
      const store = new ObservableStore({ leaves: { value: valueLeaf<string[]>([], { validate: () => false }) } })
      attach(store, await savedAsArray(), { value: true })
      expect(store.getState().value).to.deep.equal(['Milk'])
    })
  })
})
