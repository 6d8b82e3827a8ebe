import { readFileSync } from 'node:fs'
import { expect } from 'chai'
import fc from 'fast-check'
import { List } from 'immutable'
import { ObservableStore } from 'leafdux'
import { rejectionOf } from '../../support/errors.js'
import { seeded } from '../../support/properties.js'
import { codec, everyKind, expectSame, UserRecord } from '../codec/every-kind.js'
import { anyLeaf, attach, MemoryStorage, open, openValue } from './fixtures.js'

describe('persist: the stored format', () => {
  // Users have entries like this one in their browsers. If this fails, mend the code and never the sample.
  it('opens the sample of format 1', () => {
    const store = new ObservableStore({
      leaves: {
        values: anyLeaf(null),
        notes: anyLeaf({ welcome: 'deleted by the user', addedSince: true }),
        user: anyLeaf(UserRecord()),
        queue: anyLeaf(List()),
        count: anyLeaf(0),
      },
    })
    const storage = new MemoryStorage(readFileSync(new URL('format-1.txt', import.meta.url), 'utf8'))
    const leaves = { values: true, notes: { version: 3 }, user: true, queue: true, count: { version: 2 } }
    const { saved, errors } = attach(store, storage, leaves, { codec })

    expect(errors).to.deep.equal([])
    expectSame(store.getState(), {
      values: everyKind(),
      notes: { mine: 'text', addedSince: true },
      user: UserRecord({ name: 'Ada' }),
      queue: List([1, 2]),
      count: 5,
    })
    expect(saved.kept).to.deep.equal([
      { leaf: null, version: null, reason: 'unreadable', text: 'not an entry' },
      { leaf: 'count', version: 1, reason: 'not-migrated', text: '[4]' },
    ])
  })

  it('opens the sample of format 2', () => {
    const store = new ObservableStore({
      leaves: {
        values: anyLeaf(null),
        notes: anyLeaf({ welcome: 'deleted', view: { hint: 'deleted', size: 1, addedSince: true } }),
        user: anyLeaf(UserRecord()),
        queue: anyLeaf(List()),
        index: anyLeaf(new Map()),
        count: anyLeaf(0),
        old: anyLeaf({ welcome: 'deleted', addedSince: true }),
      },
    })
    const storage = new MemoryStorage(readFileSync(new URL('format-2.txt', import.meta.url), 'utf8'))
    const leaves = {
      values: true,
      notes: { version: 3 },
      user: true,
      queue: true,
      index: true,
      count: { version: 2 },
      old: true,
    }
    const { saved, errors } = attach(store, storage, leaves, { codec })

    expect(errors).to.deep.equal([])
    expectSame(store.getState(), {
      values: everyKind(),
      notes: { mine: 'é 世界 🌿', view: { size: 2.5, addedSince: true } },
      user: UserRecord({ name: 'Ada' }),
      queue: List([1, 2]),
      index: { error: 'offline' },
      count: 5,
      old: { mine: 'text', addedSince: true },
    })
    expect(saved.kept.map(({ text }) => text)).to.deep.equal(['not an entry', '[4]'])
  })

  it('holds a leaf as plain JSON just where that comes back as the codec would give it', () => {
    const shared = { id: 1 }
    const plain = [{ a: [1.5, 'b', null, true] }, JSON.parse('{"__proto__":1}')]
    const others = [
      [undefined],
      { a: undefined },
      [NaN],
      [-0],
      Array(1),
      [shared, shared],
      [Object.create(null)],
      [new Date(0)],
    ]
    const isPlain = (state, options = {}) => {
      const storage = new MemoryStorage()
      const { value, saved } = openValue(storage, null, true, options)
      value.set(state)
      void saved.stop()
      expectSame(openValue(storage, null, true, options).value.state, state)
      return 'json' in storage.entry.leaves.value
    }
    expect(plain.map((state) => isPlain(state, { codec }))).to.deep.equal([true, true])
    expect(others.filter((state) => isPlain(state))).to.deep.equal([])
    fc.assert(
      fc.property(fc.jsonValue(), (json) => json === null || isPlain(JSON.parse(JSON.stringify(json)))),
      seeded(2),
    )

    // Such a codec may encrypt.
    const reversed = (text: string) => text.split('').reverse().join('')
    const hiding = {
      stringify: (value) => reversed(JSON.stringify(value)),
      parse: (text) => JSON.parse(reversed(text)),
    }
    expect(isPlain({ token: 'secret' }, { codec: hiding })).to.equal(false)
  })

  it('does not save as plain JSON what that would lose a part of', async () => {
    class Rows extends Array {}
    const deep = Array.from({ length: 300 }).reduce((inner) => [inner], 0)
    for (const state of [
      Object.assign([1], { total: 1 }),
      { [Symbol('key')]: 1 },
      { toJSON: () => 1 },
      new Rows(),
      deep,
    ]) {
      const { value, saved } = openValue(new MemoryStorage(), null)
      value.set(state)
      expect((await rejectionOf(saved.flush())).code).to.equal('not-saved')
    }
  })

  it('writes the layout that the docs describe', async () => {
    const storage = new MemoryStorage()
    const { count, saved } = open(storage, { count: { version: 2 } })
    for (let times = 0; times < 3; times++) {
      count.increment()
      await saved.flush()
    }
    expect(storage.text).to.match(
      /^{"leafdux":2,"leaves":{"count":{"version":2,"json":3}},"tabs":{"\w+":\d+},"horizon":\d+}$/,
    )
  })
})
