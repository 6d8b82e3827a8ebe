import { fakeTime } from '../../support/time.js'
import { withDatabase, withLocalStorage } from './browsers.js'
import { withIndexedDb } from './disk.js'
import { expectConvergence } from './schedules.js'

describe('persist: tabs that edit the same leaves', () => {
  let clock: ReturnType<typeof fakeTime>
  beforeEach(() => void (clock = fakeTime()))
  afterEach(() => clock.uninstall())

  it('agree through a localStorage, with each action once, in random schedules', () =>
    expectConvergence((count) => withLocalStorage(clock, count), 1000, ['writes from a stale copy']))

  describe('on indexedDbStorage', () => {
    const disk = withIndexedDb()

    it('agree, with each action once, though they sleep through folds, in random schedules', () =>
      expectConvergence((count) => withDatabase(clock, disk, count), 300, [
        'numbers that were taken',
        'folds',
        'snapshots read again',
        'early writes',
      ]))
  })
})
