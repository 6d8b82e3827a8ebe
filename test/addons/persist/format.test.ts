import { readFileSync } from 'node:fs'
import { expect } from 'chai'
import { List } from 'immutable'
import { ObservableStore } from 'leafdux'
import { codec, everyKind, expectSame, UserRecord } from '../codec/every-kind.js'
import { anyLeaf, attach, MemoryStorage, open } from './fixtures.js'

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
