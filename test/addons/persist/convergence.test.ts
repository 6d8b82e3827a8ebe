import { expect } from 'chai'
import { fakeTime, flush } from '../../support/time.js'
import { SharedStorage, StorageView } from './browser.js'
import { withIndexedDb } from './disk.js'
import { type Browser, expectConvergence } from './schedules.js'

describe('persist: tabs that edit the same leaves', () => {
  let clock: ReturnType<typeof fakeTime>
  beforeEach(() => void (clock = fakeTime()))
  afterEach(() => clock.uninstall())

  function withLocalStorage(count: (name: string) => void): Browser {
    clock.reset()
    const shared = new SharedStorage()
    const pass = async (milliseconds: number) => {
      clock.tick(milliseconds)
      await flush()
    }
    return {
      keepsFlushed: false,
      connect() {
        const view = new StorageView(shared)
        const storage = {
          getItem: () => view.getItem(),
          setItem(key, text) {
            if (view.getItem() !== shared.text) count('writes from a stale copy')
            view.setItem(key, text)
          },
          // Signing out removes the entry only where its write has failed, and then the storage is still out of order.
          removeItem: () => expect.fail('out of order'),
        }
        return {
          storage,
          page: view.page,
          deliver: () => view.deliver(),
          failNextWrite: (lands) => (view.failsNext = lands ? 'after landing' : 'cleanly'),
          close: () => view.close(),
        }
      },
      pass,
      async settle() {
        do {
          shared.deliverAll()
          await pass(1)
        } while (clock.countTimers() > 0 || [...shared.views].some(({ inbox }) => inbox.length > 0))
      },
    }
  }

  it('agree through a localStorage, with each action once, in 1,000 schedules', () =>
    expectConvergence(withLocalStorage, 1000, ['writes from a stale copy']))

  describe('on indexedDbStorage', () => {
    const disk = withIndexedDb()

    function withDatabase(count: (name: string) => void): Browser {
      clock.reset()
      disk.reset()
      disk.onEvent = count
      return {
        keepsFlushed: true,
        connect: () => disk.connect(),
        async pass(milliseconds) {
          clock.tick(milliseconds)
          for (let turn = 0; turn < 6; turn++) await flush()
        },
        settle: () => disk.settle(clock),
      }
    }

    it('agree, with each action once, though they sleep through folds, in 300 schedules', () =>
      expectConvergence(withDatabase, 300, [
        'numbers that were taken',
        'folds',
        'snapshots read again',
        'early writes',
      ]))
  })
})
