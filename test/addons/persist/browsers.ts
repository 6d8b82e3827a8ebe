// A simulated browser for each kind of storage, whose tabs a schedule can delay, break and close.

import { expect } from 'chai'
import { type fakeTime, flush } from '../../support/time.js'
import { FakePage, SharedStorage, StorageView } from './browser.js'
import type { withIndexedDb } from './disk.js'
import type { Browser } from './schedules.js'

type Clock = ReturnType<typeof fakeTime>

export function withLocalStorage(clock: Clock, count: (name: string) => void): Browser {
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

export function withDatabase(
  clock: Clock,
  disk: ReturnType<typeof withIndexedDb>,
  count: (name: string) => void,
): Browser {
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

/** A storage of text whose calls each take a few microtasks, and whose tabs take turns as under a Web Lock. */
export function withAsyncStorage(clock: Clock): Browser {
  clock.reset()
  let text: string | null = null
  const inboxes = new Map<FakePage, (string | null)[]>()
  const deliver = (page: FakePage) => {
    const newValue = inboxes.get(page)?.shift()
    if (newValue !== undefined) page.window.dispatchEvent(Object.assign(new Event('storage'), { key: 'app', newValue }))
  }
  const pass = async (milliseconds: number) => {
    clock.tick(milliseconds)
    await flush()
  }
  return {
    keepsFlushed: true,
    connect() {
      const page = new FakePage()
      let failure: { lands: boolean } | undefined
      inboxes.set(page, [])
      async function setItem(_key: string, next: string | null) {
        await Promise.resolve()
        const failed = failure
        failure = undefined
        if (inboxes.has(page) && (failed?.lands ?? true)) {
          text = next
          for (const [other, inbox] of inboxes) if (other !== page) inbox.push(next)
        }
        if (failed || !inboxes.has(page)) throw new Error('out of order')
      }
      return {
        storage: { getItem: async () => text, setItem, removeItem: () => expect.fail('out of order') },
        page,
        deliver: () => deliver(page),
        failNextWrite: (lands) => (failure = { lands }),
        close: () => inboxes.delete(page),
      }
    },
    pass,
    async settle() {
      do {
        for (const [page, inbox] of inboxes) while (inbox.length > 0) deliver(page)
        await pass(1)
      } while (clock.countTimers() > 0 || [...inboxes.values()].some((inbox) => inbox.length > 0))
    },
  }
}
