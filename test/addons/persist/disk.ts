// fake-indexeddb for several tabs, each of which can be made to fail, to sleep through its messages, or to vanish.

import * as fake from 'fake-indexeddb'
import { openDB } from 'idb'
import { indexedDbStorage } from 'leafdux/persist'
import { type fakeTime, flush } from '../../support/time.js'
import { FakePage } from './browser.js'

const { IDBFactory, indexedDB: _, default: __, forceCloseDatabase, ...classes } = fake as any

export class DiskTab {
  /** Each tab's storage has a name of its own, by which its connections are known. All open the one database. */
  readonly storage: ReturnType<typeof indexedDbStorage>
  readonly page = new FakePage()
  readonly connections: IDBDatabase[] = []
  readonly inbox: (() => void)[] = []
  /** The modes of its transactions, and the texts that they were given to store. */
  readonly modes: string[] = []
  readonly written: string[] = []
  failing: 'the next write' | 'writes' | 'reads' | undefined
  isGone = false

  constructor(name: string) {
    this.storage = indexedDbStorage(name)
  }

  deliver() {
    this.inbox.shift()?.()
  }

  failNextWrite() {
    this.failing = 'the next write'
  }

  close() {
    this.isGone = true
  }

  /** As a browser does that has lost its database process. */
  loseConnection() {
    forceCloseDatabase(this.connections.at(-1))
  }
}

class Disk {
  onEvent: (name: string) => void = () => {}
  #factory = new IDBFactory()
  #tabs = new Map<string, DiskTab>()
  #ports = new Set<any>()
  #running = 0

  readonly globals = {
    ...classes,
    indexedDB: {
      open: (name: string, version?: number) => this.#open(name, version),
      deleteDatabase: (name: string) => this.#factory.deleteDatabase(name),
    },
    BroadcastChannel: this.#channelClass(),
  }

  reset() {
    for (const tab of this.#tabs.values()) tab.close()
    this.#factory = new IDBFactory()
    this.#tabs = new Map()
    this.#ports = new Set()
    this.onEvent = () => {}
  }

  /** What the next tab will call the database. */
  get nextName() {
    return `tab ${this.#tabs.size}`
  }

  connect() {
    const name = this.nextName
    this.#tabs.set(name, new DiskTab(name))
    return this.#tabs.get(name)!
  }

  /** Waits until no transaction is under way. */
  async idle() {
    for (let quiet = 0; quiet < 3; quiet = this.#running > 0 ? 0 : quiet + 1) await flush()
  }

  /** Delivers every message and runs every timer, until nothing more comes. */
  async settle(clock: ReturnType<typeof fakeTime>) {
    const tabs = [...this.#tabs.values()]
    do {
      for (const tab of tabs) while (tab.inbox.length > 0) tab.deliver()
      await this.idle()
      clock.next()
      await this.idle()
    } while (clock.countTimers() > 0 || tabs.some(({ inbox }) => inbox.length > 0))
  }

  /** Does something to the database from outside. */
  async use<T>(work: (database: Awaited<ReturnType<typeof openDB>>) => T) {
    const database = await openDB('leafdux', undefined, { upgrade: (made) => void made.createObjectStore('entries') })
    try {
      return await work(database)
    } finally {
      database.close()
    }
  }

  /** Every key with its value. */
  dump() {
    return this.use(async (database) => {
      const values = await database.getAll('entries')
      return (await database.getAllKeys('entries')).map((key, place) => [key, values[place]] as [any, any])
    })
  }

  #open(name: string, version: number | undefined) {
    const tab = this.#tabs.get(name)
    const request = this.#factory.open(tab ? 'leafdux' : name, version)
    this.#running++
    request.addEventListener('error', () => this.#running--)
    request.addEventListener('success', () => {
      this.#running--
      if (tab) this.#watch(tab, request.result)
    })
    return request
  }

  #watch(tab: DiskTab, database: IDBDatabase) {
    tab.connections.push(database)
    const begin = database.transaction.bind(database)
    let hasRead = false
    database.transaction = (names, mode = 'readonly') => {
      if (tab.isGone || tab.failing === 'reads') throw new DOMException('Out of order', 'UnknownError')
      const transaction = begin(names, mode)
      const store = transaction.objectStore('entries')
      const fails = mode === 'readwrite' && tab.failing !== undefined
      if (fails && tab.failing === 'the next write') tab.failing = undefined
      tab.modes.push(mode)
      this.#running++
      transaction.addEventListener('complete', () => this.#running--)
      transaction.addEventListener('abort', () => {
        this.#running--
        if (transaction.error?.name === 'ConstraintError') this.onEvent('numbers that were taken')
      })
      // As on a full disk, it is the transaction that fails and not a request.
      if (fails) queueMicrotask(() => (transaction as any)._abort('QuotaExceededError'))

      const { add, put, get } = store
      let id: string | undefined
      store.add = (value, key) => {
        if (typeof value === 'string') tab.written.push(value)
        if (String(value).includes('"early":true')) this.onEvent('early writes')
        return add.call(store, value, key)
      }
      store.put = (value, key) => {
        if (key![1] === 'snapshot') tab.written.push(value)
        if (key![1] === 'head' && value.id === id) this.onEvent('folds')
        return put.call(store, value, key)
      }
      store.get = (key) => {
        if (key[1] === 'snapshot' && hasRead) this.onEvent('snapshots read again')
        hasRead ||= key[1] === 'snapshot'
        const request = get.call(store, key)
        if (key[1] === 'head') request.addEventListener('success', () => (id = request.result?.id))
        return request
      }
      return transaction
    }
  }

  #channelClass() {
    const ports = () => this.#ports
    const tabs = () => this.#tabs
    return class extends EventTarget {
      readonly tab: DiskTab | undefined
      readonly key: string

      constructor(name: string) {
        super()
        const [database, key] = JSON.parse(name.slice('leafdux:'.length))
        this.tab = tabs().get(database)
        this.key = key
        ports().add(this)
      }

      postMessage(data: unknown) {
        for (const port of ports()) {
          if (port !== this && port.key === this.key)
            port.tab?.inbox.push(() => port.dispatchEvent(new MessageEvent('message', { data })))
        }
      }

      close() {
        ports().delete(this)
      }
    }
  }
}

/** Gives each test of a suite an empty IndexedDB, and takes the globals away afterwards. */
export function withIndexedDb() {
  const disk = new Disk()
  let originals: [string, PropertyDescriptor | undefined][]
  beforeEach(() => {
    originals = Object.keys(disk.globals).map((name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)])
    for (const [name, value] of Object.entries(disk.globals))
      Object.defineProperty(globalThis, name, { value, configurable: true })
  })
  afterEach(async () => {
    disk.reset()
    await disk.idle()
    for (const [name, original] of originals) {
      if (original) Object.defineProperty(globalThis, name, original)
      else Reflect.deleteProperty(globalThis, name)
    }
  })
  return disk
}
