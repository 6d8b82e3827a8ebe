import { expect } from 'chai'
import { ActionCommand, ActionFactory, ActionThunk, ObservableStore } from 'leafdux'
import { attach } from '../addons/persist/fixtures.js'
import { expectMistake, rejectionOf } from '../support/errors.js'
import { record } from '../support/stores.js'

class Users extends ActionFactory.of({ name: '' }) {
  @ActionCommand() rename(name: string) {
    this.draft.name = name
  }
  @ActionThunk({ key: (id: string) => id }) async load(
    id: string,
    reply: Promise<unknown> = Promise.reject(new Error(id)),
  ) {
    await this.task.wait(reply)
  }
}

const open = () => new ObservableStore({ leaves: { users: Users, other: Users }, onError() {} })

describe('retryIf', () => {
  function runWith(retryIf, errors: unknown[]) {
    const keys: string[] = []
    class Work extends ActionFactory.of(null) {
      @ActionThunk({ retries: 3, retryIf }) async go() {
        keys.push(this.task.idempotencyKey)
        if (keys.length <= errors.length) throw errors[keys.length - 1]
      }
    }
    const { work } = new ObservableStore({ leaves: { work: Work } }).actions
    return { keys, work }
  }

  it('is asked about each failure while retries are left, and ends the run with the one that it refuses', async () => {
    const asked: unknown[] = []
    const { keys, work } = runWith((...args) => asked.push(args) && args[0] === 503, [503, 503, 404, 503])
    expect([await rejectionOf(work.go()), keys.length]).to.deep.equal([404, 3])
    expect(asked).to.deep.equal([
      [503, 1],
      [503, 2],
      [404, 3],
    ])
  })

  it('allows no more attempts than retries does, which all have one idempotency key', async () => {
    const { keys, work } = runWith(() => true, [1, 2, 3, 4])
    expect(await rejectionOf(work.go())).to.equal(4)
    await work.go()
    expect(keys.map((key) => key === keys[0])).to.deep.equal([true, true, true, true, false])
  })

  it('loses neither error if it throws, and must be a function', async () => {
    const { errors } = await rejectionOf(runWith(() => expect.fail('broken'), [503]).work.go())
    expect([errors[0], errors[1].message]).to.deep.equal([503, 'broken'])
    expectMistake(() => ActionThunk({ retryIf: true } as {}), 'bad-option', 'thunk: retryIf')
  })
})

describe("a thunk's failures", () => {
  const errorsIn = (store, load) =>
    [store.status(load, 'ann'), store.status(load), store.status()].map(({ error }) => error?.message)

  it('are forgotten by a reset of its leaf, which observers hear, and by no other', async () => {
    for (const keys of [[], ['users']] as const) {
      const store = open()
      const { load } = store.actions.users
      await rejectionOf(load('ann'))
      const heard = record(store, () => store.status(load, 'ann').error)
      store.reset('other')
      expect(errorsIn(store, load)).to.deep.equal(['ann', 'ann', 'ann'])
      store.reset(...keys)
      expect([errorsIn(store, load), heard.length]).to.deep.equal([[undefined, undefined, undefined], 1])
    }
  })

  it("are forgotten by an unmount, and by another tab's reset", async () => {
    let text = null
    const storage = { getItem: () => text, setItem: (_, next) => (text = next), removeItem() {} }
    const [here, there] = [open(), open()]
    const [mine, theirs] = [here, there].map((store) => attach(store, storage, { users: true }).saved)
    await rejectionOf(here.actions.users.load('ann'))
    there.reset()
    await theirs!.stop()
    here.actions.users.rename('Ann')
    await mine!.flush()
    expect(errorsIn(here, here.actions.users.load)).to.deep.equal([undefined, undefined, undefined])
    await mine!.stop()

    await rejectionOf(here.actions.other.load('ann'))
    here.unmount('other')
    expect(here.status().error).to.equal(undefined)
  })
})
