import { mock } from 'node:test'
import { expect } from 'chai'
import { ActionCommand, ActionFactory, ActionThunk, creatorOf, isAbort, ObservableStore } from 'leafdux'
import { describeInDevelopment, expectMistake, rejectionOf } from '../support/errors.js'
import { deferred } from '../support/time.js'

class Users extends ActionFactory.of({ name: '' }) {
  @ActionCommand() rename(name: string) {
    this.draft.name = name
  }
  @ActionThunk({ key: (id: string) => id }) async load(id: string, reply: Promise<unknown>) {
    await this.task.wait(reply)
  }
}

const open = () => new ObservableStore({ leaves: { users: Users, other: Users }, onError() {} })

describeInDevelopment('a spy on a method', () => {
  const spies = {
    "Node's": (factory, name) => mock.method(factory, name),
    'one that knows nothing of the original, as Jest has it': (factory, name) => {
      const original = factory[name]
      factory[name] = (...args) => original(...args)
    },
  }

  for (const [kind, spyOn] of Object.entries(spies)) {
    it(`stands for it in status, cancel and creatorOf: ${kind}`, async () => {
      const store = open()
      const { users, other } = store.actions
      for (const factory of [users, other]) for (const name of ['load', 'rename']) spyOn(factory, name)
      const run = users.load('ann', deferred().promise)
      expect([users, other].map(({ load }) => store.status(load).pending)).to.deep.equal([true, false])
      store.cancel(users.load)
      expect(isAbort(await rejectionOf(run))).to.equal(true)
      expect(creatorOf(users.rename).type).to.equal('users.rename')
      expectMistake(() => open().status(users.load), 'not-a-thunk')
    })
  }
})
