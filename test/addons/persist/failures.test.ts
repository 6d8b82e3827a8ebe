import { expect } from 'chai'
import { Record } from 'immutable'
import { ObservableStore, storeActions } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { collectConsole, collectProcessEvents, rejectionOf } from '../../support/errors.js'
import { fakeTime } from '../../support/time.js'
import { anyLeaf, attach, entryOf, MemoryStorage, open, openValue, recordOf, todosWith } from './fixtures.js'

describe('persist: failures', () => {
  let clock: ReturnType<typeof fakeTime>
  beforeEach(() => void (clock = fakeTime()))
  afterEach(() => clock.uninstall())

  it('never overwrites a newer format', async () => {
    const text = '{"leafdux":3,"leaves":"laid out some other way"}'
    const storage = new MemoryStorage(text)
    const { count, saved, reports } = open(storage)
    await saved.ready
    count.increment()
    expect((await rejectionOf(saved.flush())).code).to.equal('newer-format')
    expect([count.state, storage.text, reports]).to.deep.equal([1, text, ['newer-format']])
  })

  for (const when of ['at the start', 'later']) {
    it(`never overwrites a newer version that is found ${when}, and saves the other leaves`, async () => {
      const newer = { version: 3, laidOut: 'some other way' }
      const storage = new MemoryStorage(when === 'later' ? null : entryOf({ count: newer }))
      const { todos, count, saved, reports } = open(storage, { todos: true, count: { version: 2 } })
      storage.text = entryOf({ count: newer })
      for (const item of ['milk', 'eggs']) {
        todos.add(item)
        count.increment()
        expect((await rejectionOf(saved.flush())).code).to.equal('newer-version')
      }
      expect([count.state, storage.entry.leaves.count]).to.deep.equal([2, newer])
      expect([storage.stateOf('todos'), reports]).to.deep.equal([todosWith('milk', 'eggs'), ['newer-version count']])
    })
  }

  const foreign = {
    'cut text': entryOf({ count: recordOf(1) }).slice(0, -5),
    "redux-persist's data": '{"count":"1","_persist":"{\\"version\\":-1,\\"rehydrated\\":true}"}',
    "zustand's data": '{"state":{"count":1},"version":0}',
    'a JSON value': 'null',
    'an entry without its leaves': '{"leafdux":1,"leaves":[]}',
    'an entry with a damaged kept list': '{"leafdux":1,"leaves":{},"kept":[1]}',
    'text nested without end': '['.repeat(200_000),
  }
  for (const [name, text] of Object.entries(foreign)) {
    it(`leaves ${name} in place until the first write, and then keeps it`, async () => {
      const storage = new MemoryStorage(text)
      const { count, saved, reports } = open(storage)
      await saved.ready
      await saved.flush()
      const kept = [{ leaf: null, version: null, reason: 'unreadable', text }]
      expect([count.state, storage.text, saved.kept]).to.deep.equal([0, text, kept])
      count.increment()
      await saved.flush()
      expect([saved.kept, reports]).to.deep.equal([kept, ['unreadable']])
      const next = open(storage)
      expect([next.count.state, next.saved.kept, next.reports]).to.deep.equal([1, kept, []])
    })
  }

  const fail = () => expect.fail('on purpose')
  const leafCases: [name: string, stored: any, options: object, reason: string][] = [
    ['damaged state', { ...recordOf(7), state: '[{"a":' }, {}, 'unreadable'],
    ['an unknown class', { ...recordOf(7), state: '[["class:Gone",1],{}]' }, {}, 'unreadable'],
    ['a state that is undefined', recordOf(undefined), {}, 'unreadable'],
    ['a damaged record', { state: 5 }, {}, 'unreadable'],
    ['a merge that throws', recordOf(7), { merge: fail }, 'unreadable'],
    ['a merge that is async', recordOf(7), { merge: async () => 1 }, 'unreadable'],
    ['an older version with no migrate', recordOf(7, 1), { version: 2 }, 'not-migrated'],
    ['a migrate that throws', recordOf(7), { version: 1, migrate: fail }, 'not-migrated'],
    ['a migrate that rejects', recordOf(7), { version: 1, migrate: async () => fail() }, 'not-migrated'],
    ['a migrate that returns nothing', recordOf(7), { version: 1, migrate() {} }, 'not-migrated'],
  ]
  for (const [name, stored, options, reason] of leafCases) {
    it(`starts a leaf from its defaults after ${name}, and keeps the text when that leaf is written`, async () => {
      const storage = new MemoryStorage(entryOf({ count: stored, todos: recordOf(todosWith('milk')) }))
      const { store, todos, count, saved, reports } = open(storage, { todos: true, count: options })
      await saved.ready
      expect(store.getState()).to.deep.equal({ todos: todosWith('milk'), count: 0 })
      todos.add('eggs')
      await saved.flush()
      const found =
        'version' in stored ? { version: stored.version, text: stored.state } : { version: null, text: '{"state":5}' }
      expect([storage.entry.leaves.count, storage.entry.kept]).to.deep.equal([stored, undefined])
      expect(saved.kept).to.deep.equal([{ leaf: 'count', reason, ...found }])
      for (let times = 0; times < 2; times++) {
        count.increment()
        await saved.flush()
      }
      expect(storage.entry.kept).to.deep.equal([{ leaf: 'count', reason, ...found }])
      expect([storage.stateOf('count'), reports]).to.deep.equal([2, [`${reason} count`]])
    })
  }

  it('does not let a state that the class cannot take stop the other leaves', () => {
    const storage = new MemoryStorage(entryOf({ value: recordOf([1]), other: recordOf(2) }))
    const store = new ObservableStore({ leaves: { value: anyLeaf(Record({ a: 1 })()), other: anyLeaf(0) } })
    expect(attach(store, storage, { value: true, other: true }).reports).to.deep.equal(['unreadable value'])
    expect(store.getState().other).to.equal(2)
  })

  it('keeps what it cannot read even if that turns up after loading', async () => {
    const storage = new MemoryStorage()
    const { todos, saved, reports } = open(storage, { todos: true, count: { version: 1 } })
    storage.text = entryOf({ todos: { ...recordOf(1), state: 'damaged' }, count: recordOf(7) })
    todos.addAndCount('milk')
    await saved.flush()
    expect(saved.kept.map(({ text }) => text)).to.deep.equal(['damaged', '[7]'])
    expect(reports).to.deep.equal(['unreadable todos', 'not-migrated count'])
  })

  it('puts back its unchanged leaves when the whole entry is damaged after loading', async () => {
    const storage = new MemoryStorage(entryOf({ todos: recordOf(todosWith('milk')) }))
    const { count, saved } = open(storage)
    storage.text = 'damaged'
    count.increment()
    await saved.flush()
    expect(open(storage).store.getState()).to.deep.equal({ todos: todosWith('milk'), count: 1 })
    expect(saved.kept[0]!.text).to.equal('damaged')
  })

  it('does not overwrite something that is not text', async () => {
    const storage = new MemoryStorage({ stored: 'as an object' })
    const { count, saved } = open(storage)
    count.increment()
    expect((await rejectionOf(saved.flush())).message)
      .to.include('read-failed')
      .and.include('a plain object')
    expect(storage.writes).to.equal(0)
  })

  it('keeps the last saved text of a leaf that cannot be encoded, and saves the others', async () => {
    const storage = new MemoryStorage(entryOf({ value: recordOf('last') }))
    const store = new ObservableStore({ leaves: { value: anyLeaf(''), other: anyLeaf(0) } })
    const { saved, reports } = attach(store, storage, { value: true, other: true })
    store.actions.value.set({ rows: [{ onClick() {} }] })
    for (const other of [1, 2]) {
      store.actions.other.set(other)
      expect((await rejectionOf(saved.flush())).message).to.include('value.rows[0].onClick')
    }
    expect([storage.stateOf('value'), storage.stateOf('other'), reports]).to.deep.equal([
      'last',
      2,
      ['not-saved value'],
    ])
    store.actions.value.set('fine')
    await saved.flush()
    expect(storage.stateOf('value')).to.equal('fine')
  })

  it('refuses what an async codec gives, which would be saved as nothing', async () => {
    const storage = new MemoryStorage()
    const { count, saved } = open(storage, undefined, { codec: { parse: JSON.parse, stringify: async () => '1' } })
    count.increment()
    expect((await rejectionOf(saved.flush())).message).to.include('must return a string')
    expect(storage.writes).to.equal(0)
  })

  for (const retry of ['the next change', 'flush()']) {
    it(`tries a failed write again at ${retry}, and not before`, async () => {
      const storage = new MemoryStorage()
      storage.failing.add('setItem')
      const { todos, count, saved, reports, errors } = open(storage)
      todos.add('milk')
      await clock.runAllAsync()
      storage.failing.clear()
      await clock.tickAsync(60_000)
      expect([storage.text, reports]).to.deep.equal([null, ['write-failed']])
      expect(errors[0].cause.message).to.equal('setItem is out of order')
      if (retry === 'flush()') void saved.flush()
      else count.increment()
      await clock.runAllAsync()
      expect(storage.stateOf('todos')).to.deep.equal(todosWith('milk'))
    })
  }

  for (const code of ['read-failed', 'write-failed', 'not-saved', 'a refused load']) {
    it(`does not try for ever when onError answers ${code} by changing a saved leaf`, async () => {
      const storage = new MemoryStorage(entryOf({ value: recordOf([]) }))
      const store = new ObservableStore({ leaves: { value: anyLeaf([]) } })
      const { value } = store.actions
      let refusing = code === 'a refused load'
      store.addMiddleware(() => (next) => (action) => {
        if (refusing && storeActions.load.match(action)) throw new Error('Refused')
        return next(action)
      })
      if (code === 'read-failed') storage.failing.add('getItem')
      if (code === 'write-failed') storage.failing.add('setItem')
      const onError = () => value.update((notes) => [...notes, 'failed'])
      const { saved } = attach(store, storage, { value: true }, { onError })
      value.set([code === 'not-saved' ? () => {} : 'edit'])
      for (let turn = 0; turn < 10; turn++) await clock.nextAsync()
      expect([value.state.slice(1), clock.countTimers()]).to.deep.equal([['failed', 'failed'], 0])

      refusing = false
      storage.failing.clear()
      value.set(['mended'])
      await clock.runAllAsync()
      expect(storage.stateOf('value')).to.deep.equal(['mended'])
      await saved.stop()
    })
  }

  it('reports a storage that the browser refuses, runs on, and saves once it is allowed', async () => {
    const storage = new MemoryStorage(entryOf({ count: recordOf(10) }))
    let isRefused = true
    const { count, saved, reports, errors } = open(() => {
      if (isRefused) throw new DOMException('The document is sandboxed', 'SecurityError')
      return storage
    })
    await saved.ready
    count.increment()
    expect([count.state, reports, errors[0].cause.name]).to.deep.equal([1, ['read-failed'], 'SecurityError'])
    isRefused = false
    await saved.flush()
    expect(storage.stateOf('count')).to.equal(11)
  })

  it('reports a storage function that gives no storage', () => {
    expect(open(() => null).errors[0].message)
      .to.include('read-failed')
      .and.include('but got null')
  })

  it('refuses an entry that is longer than maxLength, and saves again once it is shorter', async () => {
    const storage = new MemoryStorage(entryOf({ value: recordOf('last') }))
    const { value, saved, reports } = openValue(storage, '', true, { maxLength: 500 })
    value.set('x'.repeat(500))
    expect((await rejectionOf(saved.flush())).code).to.equal('too-large')
    expect([storage.stateOf('value'), reports]).to.deep.equal(['last', ['too-large']])
    value.set('short')
    await saved.flush()
    expect(storage.stateOf('value')).to.equal('short')
  })

  it('discards the kept text, whether or not it has been set aside, and nothing else', async () => {
    const kept = [{ leaf: null, version: null, reason: 'unreadable', text: 'set aside' }]
    const leaves = { count: { ...recordOf(7), state: 'in place' }, todos: recordOf(todosWith('milk')) }
    const storage = new MemoryStorage(entryOf(leaves, { kept }))
    const { saved } = open(storage)
    expect(saved.kept.map(({ text }) => text)).to.deep.equal(['set aside', 'in place'])
    await saved.discardKept()
    const next = open(storage)
    expect([saved.kept, next.saved.kept, next.reports]).to.deep.equal([[], [], []])
    expect(next.store.getState()).to.deep.equal({ todos: todosWith('milk'), count: 0 })
  })

  it('carries along, unreported, what it does not load', async () => {
    const others = { unlisted: 'not even a record', unmounted: { ...recordOf(1, 9), extra: true } }
    const storage = new MemoryStorage(entryOf(others, { addedLater: [1] }))
    const { count, saved, reports } = open(storage, { count: true, unmounted: true })
    count.increment()
    await saved.flush()
    expect(storage.entry).to.deep.include({ leaves: { ...others, count: { version: 0, json: 1 } }, addedLater: [1] })
    expect(reports).to.deep.equal([])
  })

  it('reports to the console without an onError, or with one that throws, and leaves nothing unhandled', async () => {
    for (const onError of [undefined, fail]) {
      const storage = new MemoryStorage('damaged')
      storage.failing.add('setItem')
      const logged = await collectConsole('error', async () => {
        const unhandled = await collectProcessEvents('unhandledRejection', () => {
          const { count, saved } = open(storage, undefined, { onError })
          count.increment()
          void saved.stop()
        })
        expect(unhandled).to.deep.equal([])
      })
      expect(logged.map(([error]) => error.code)).to.deep.equal(['unreadable', 'write-failed'])
    }
  })

  describe('text from outside', () => {
    const entry = entryOf({ count: recordOf(7) })
    const indented = JSON.stringify(JSON.parse(entry), null, '\t')
    const forms = {
      'a byte-order mark': `\uFEFF${entry}`,
      indentation: indented,
      CRLF: `${indented}\n`.replaceAll('\n', '\r\n'),
      'a trailing newline': `${entry}\n`,
      'only what it must have, in another order': '{"leaves":{"count":{"state":"[7]","version":0}},"leafdux":1}',
    }
    for (const [name, text] of Object.entries(forms)) {
      it(`opens the same with ${name}`, () => {
        const { count, reports } = open(new MemoryStorage(text))
        expect([count.state, reports]).to.deep.equal([7, []])
      })
    }

    it('is reported with what is wrong with it', () => {
      const withRecord = (fields) => entryOf({ count: { ...recordOf(7), ...fields } })
      const causes = {
        SyntaxError: entry.replace('}}', '},}'),
        'something else wrote it': '{"state":{}}',
        '"leafdux" must be': '{"leafdux":"1","leaves":{}}',
        '"leaves" must be': '{"leafdux":1}',
        '"kept" must be': entryOf({}, { kept: {} }),
        'Expected an object': entryOf({ count: 7 }),
        '"version" must be a whole number, but is "0"': withRecord({ version: '0' }),
        '"revision" must be': withRecord({ revision: -1 }),
        '"state" must be': withRecord({ state: [7] }),
        '"deleted" must be': withRecord({ deleted: 'a' }),
        'It must have "json"': entryOf({ count: { version: 0 } }, { leafdux: 2 }),
        '"absent" must be': entryOf({ count: { version: 0, json: 7, absent: ['a'] } }, { leafdux: 2 }),
        '"ownType" must be': entryOf({ count: { version: 0, json: 7, ownType: 'true' } }, { leafdux: 2 }),
        '"tabs" cannot have "1"': entryOf({}, { leafdux: 2, tabs: { a: '1' } }),
        '"horizon" must be': entryOf({}, { leafdux: 2, horizon: null }),
        '"resets" must be': entryOf({}, { leafdux: 2, resets: [] }),
      }
      for (const [cause, text] of Object.entries(causes)) {
        expect(open(new MemoryStorage(text)).errors[0].message)
          .to.include('unreadable')
          .and.include(cause)
      }
    })

    it('is no saved state when it is empty', async () => {
      for (const text of [null, undefined, '', ' \r\n', '\uFEFF']) {
        const storage = Object.assign(new MemoryStorage(), { text })
        const { count, saved, reports } = open(storage)
        count.increment()
        await saved.flush()
        expect([storage.stateOf('count'), saved.kept, reports]).to.deep.equal([1, [], []])
      }
    })

    it('pollutes no prototype', async () => {
      const hostile = '{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}}}'
      const record = JSON.stringify({ ...recordOf(0), state: hostile, deleted: ['__proto__'] })
      const text = `{"leafdux":1,"__proto__":{"polluted":1},"leaves":{"__proto__":${record},"value":${record}}}`
      const exclude = [
        ['__proto__', 'polluted'],
        ['constructor', 'prototype', 'polluted'],
      ]
      for (const initial of [
        { a: 1 },
        new (class {
          a = 1
        })(),
        Record({ a: 1 })(),
      ]) {
        for (const codec of [JSON, createCodec()]) {
          const storage = new MemoryStorage(text)
          await collectConsole('warn', async () => {
            const { value, saved } = openValue(storage, initial, { exclude }, { codec })
            expect(Object.getPrototypeOf(value.state)).to.equal(Object.getPrototypeOf(initial))
            expect(value.state.polluted).to.equal(undefined)
            value.set(null)
            await saved.flush()
          })
          expect(Object.keys(storage.entry.leaves)).to.deep.equal(['__proto__', 'value'])
          expect(({} as any).polluted).to.equal(undefined)
        }
      }
    })
  })
})
