import { expect } from 'chai'
import fc from 'fast-check'
import { withAsyncStorage, withDatabase, withLocalStorage } from '../addons/persist/browsers.js'
import { withIndexedDb } from '../addons/persist/disk.js'
import { collectConsole } from '../support/errors.js'
import { withLocks } from '../support/locks.js'
import { often, seeded } from '../support/properties.js'
import { withoutStacks } from '../support/stacks.js'
import { fakeTime } from '../support/time.js'
import { play, schedules } from './model.js'

describe('tabs that mix optimistic updates, mutations, external actions, undo, resets, failed writes and reloads', () => {
  const disk = withIndexedDb()
  withoutStacks()
  withLocks()
  let clock: ReturnType<typeof fakeTime>
  beforeEach(() => {
    clock = fakeTime()
  })
  afterEach(() => clock.uninstall())

  const storages = {
    localStorage: [300, () => withLocalStorage(clock, () => {})],
    'an async storage': [200, () => withAsyncStorage(clock)],
    indexedDbStorage: [150, () => withDatabase(clock, disk, () => {})],
  } as const

  for (const [name, [runs, openBrowser]] of Object.entries(storages)) {
    it(`agree on ${name}, with each confirmed edit once, and none that was refused or reset`, async () => {
      const tally: Record<string, number> = {}
      const count = (what: string) => void (tally[what] = (tally[what] ?? 0) + 1)
      const property = fc.asyncProperty(fc.integer({ min: 1, max: 4 }), schedules, (size, schedule) =>
        play(openBrowser(), size, schedule, count),
      )
      const warnings = await collectConsole('warn', () => fc.assert(property, seeded(19, runs)))
      expect(warnings.filter(([text]) => !text.includes('It will be retried'))).to.deep.equal([])
      // The schedules have to reach what they are for.
      for (const what of [
        'confirmed',
        'refused',
        'open',
        'shown',
        'reset',
        'undo',
        'reloaded',
        'taken',
        'rejected',
        'sent again',
      ])
        expect(tally[what], what).to.be.above(often(20))
    })
  }
})
