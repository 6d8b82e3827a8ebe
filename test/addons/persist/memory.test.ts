import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect } from 'chai'
import { ObservableStore } from 'leafdux'
import { collectGarbage } from '../../support/memory.js'
import { fakeTime } from '../../support/time.js'
import { anyLeaf, attach, MemoryStorage } from './fixtures.js'

describe('persist: memory', () => {
  let clock: ReturnType<typeof fakeTime>
  beforeEach(() => void (clock = fakeTime()))
  afterEach(() => clock.uninstall())

  const unreadable = { key: 'never read', getItem: async () => expect.fail('refused'), setItem() {}, removeItem() {} }

  /** Gives a leaf that many states, and returns a function that counts those that are still held. */
  function churn(storage: object, leaf: 'listed' | 'unlisted', times: number) {
    const store = new ObservableStore({ leaves: { listed: anyLeaf({}), unlisted: anyLeaf({}) } })
    const { saved } = attach(store, storage, { listed: true })
    const states = Array.from({ length: times }, (_, number) => {
      store.actions[leaf].set({ number })
      return new WeakRef(store.getState()[leaf])
    })
    return { saved, store, held: () => collectGarbage().then(() => states.filter((state) => state.deref()).length) }
  }

  it('keeps no commit of a leaf that is not listed, though the storage can never be read', async () => {
    expect(await churn(unreadable, 'unlisted', 6000).held()).to.be.at.most(2)
  })

  it('keeps a bounded number of those of a listed leaf', async () => {
    expect(await churn(unreadable, 'listed', 60_000).held()).to.be.at.most(50_002)
  })

  it('lets them go once their write has been seen to last', async () => {
    const { saved, store, held } = churn(new MemoryStorage(), 'listed', 500)
    await saved.flush()
    clock.tick(60_000)
    store.actions.listed.set({})
    await saved.flush()
    expect(await held()).to.be.at.most(1)
  })

  it('refuses a List with a far index, and saves such an array, within 256 MB @once', async () => {
    const args = ['--max-old-space-size=256', '--import=./test/register.js', 'test/addons/persist/far-index.ts']
    const { stdout } = await promisify(execFile)(process.execPath, args, {
      env: { ...process.env, NODE_ENV: 'production' },
    })
    expect(stdout.trim().split('\n')).to.deep.equal([...Array(8).fill('not-saved'), 'saved', 'saved'])
  })
})
