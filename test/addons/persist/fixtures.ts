import { ActionCommand, ActionFactory, ActionReducer, ObservableStore, valueLeaf } from 'leafdux'
import { createCodec } from 'leafdux/codec'
import { persist } from 'leafdux/persist'
import { deferred, flush } from '../../support/time.js'

export class Todos extends ActionFactory.of({ items: [] as string[], draft: { text: '', tags: [] as string[] } }) {
  @ActionCommand()
  add(item: string) {
    if (this.state.items.includes(item)) throw new Error(`${item} is there already`)
    this.draft.items.push(item)
  }

  @ActionCommand()
  remove(item: string) {
    if (this.state.items.includes(item)) this.draft.items.splice(this.state.items.indexOf(item), 1)
  }

  @ActionCommand()
  type(text: string) {
    this.draft.draft.text = text
  }

  @ActionCommand()
  addAndCount(item: string) {
    this.add(item)
    this.peer(Counter).increment()
  }
}

export class Counter extends ActionFactory.of(0) {
  @ActionReducer()
  increment() {
    return (count: number) => count + 1
  }
}

/** A leaf whose `set` takes any state. */
export const anyLeaf = (initial: unknown) => valueLeaf<any>(initial)

export const todosWith = (...items: string[]) => ({ items, draft: { text: '', tags: [] } })

/** A synchronous storage of one entry, which counts its calls and can be made to fail. */
export class MemoryStorage {
  text: any
  reads = 0
  writes = 0
  failing = new Set<'getItem' | 'setItem' | 'removeItem'>()

  constructor(text: unknown = null) {
    this.text = text
  }

  getItem(_key: string): any {
    this.#check('getItem')
    this.reads++
    return this.text
  }

  setItem(_key: string, text: string): any {
    this.#check('setItem')
    this.writes++
    this.text = text
  }

  removeItem(_key: string): any {
    this.#check('removeItem')
    this.text = null
  }

  get entry() {
    return JSON.parse(this.text)
  }

  stateOf(leaf: string): any {
    return stateIn(this.entry.leaves[leaf])
  }

  #check(method) {
    if (this.failing.has(method)) throw new Error(`${method} is out of order`)
  }
}

/** A synchronous storage of many entries, each of which may be as long as its quota. */
export class KeyedStorage {
  readonly items = new Map<string, string>()
  quota = Infinity

  getItem(key: string) {
    return this.items.get(key) ?? null
  }

  setItem(key: string, text: string) {
    if (text.length > this.quota) throw new DOMException('The quota has been exceeded', 'QuotaExceededError')
    this.items.set(key, text)
  }

  removeItem(key: string) {
    this.items.delete(key)
  }
}

let slowStorages = 0

/** An asynchronous storage, each of whose calls takes effect and answers only when the test lets it. */
export class SlowStorage extends MemoryStorage {
  /** Async storages take turns by key, so one that a test leaves waiting would hold up all that shared it. */
  readonly key = `app ${++slowStorages}`
  readonly waiting: { method: string; finish(): void }[] = []

  override getItem(key) {
    return this.#later('getItem', () => super.getItem(key))
  }

  override setItem(key, text) {
    return this.#later('setItem', () => super.setItem(key, text))
  }

  override removeItem(key) {
    return this.#later('removeItem', () => super.removeItem(key))
  }

  /** Lets the oldest call finish. */
  async step() {
    await flush()
    this.waiting.shift()!.finish()
    await flush()
  }

  /** Lets calls finish until no more come. */
  async drain() {
    await flush()
    while (this.waiting.length > 0) await this.step()
  }

  #later(method: string, work: () => unknown) {
    const { promise, resolve } = deferred()
    this.waiting.push({ method, finish: resolve })
    return promise.then(work)
  }
}

/** The state in a record of either format. */
export const stateIn = (record) =>
  'json' in record ? record.json : createCodec().parse(record.encoded ?? record.state)

/** A record of format 1, as `entryOf` makes an entry of that format. */
export const recordOf = (state: unknown, version = 0) => ({
  version,
  revision: 1,
  state: createCodec().stringify(state),
})

export const entryOf = (leaves: object, others = {}) => JSON.stringify({ leafdux: 1, leaves, ...others })

/** Persists a store, with its failures collected. */
export function attach(store, storage, leaves, options = {}) {
  const errors: any[] = []
  const reports: string[] = []
  const onError = (error, { leaf }) => {
    errors.push(error)
    reports.push(leaf === undefined ? error.code : `${error.code} ${leaf}`)
  }
  return { saved: persist(store, { storage, key: storage.key ?? 'app', leaves, onError, ...options }), errors, reports }
}

/** Starts an application of todos and a counter on a storage. */
export function open(storage, leaves: object = { todos: true, count: true }, options = {}) {
  const store = new ObservableStore({ leaves: { todos: Todos, count: Counter } })
  return { store, ...store.actions, ...attach(store, storage, leaves, options) }
}

/** Starts an application of one leaf, `value`, on a storage. */
export function openValue(storage, initial: unknown, leaf: unknown = true, options = {}) {
  const store = new ObservableStore({ leaves: { value: anyLeaf(initial) } })
  return { store, value: store.actions.value, ...attach(store, storage, { value: leaf }, options) }
}
