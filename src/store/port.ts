// All that add-ons may know of a store beyond its public API. They import nothing else from this folder.

import type { UnknownAction } from 'redux'
import { bindingOf } from '../actions/binding.js'
import type { Leaf, Member } from '../actions/leaf.js'
import { type ErrorContext, report } from '../errors/report.js'
import type { Class } from '../values/kind.js'
import type { CommitRecord, Reduction, Root } from './commit.js'
import { coreOf } from './core-of.js'
import { endThunks } from './mounting.js'
import { storeActions } from './store-actions.js'
import type { StoreCore } from './store-core.js'

export type { AnyStore, Known, RootIn } from './observable-store.js'
export type { CommitRecord, Root }

/** A mounted leaf. */
export interface LeafPort {
  readonly initial: unknown
  /** Whether a plain reducer owns it, and so sees every action. */
  readonly hasReducer: boolean
  /** State from outside as this leaf's: plain JSON is revived in the classes of the initial state. */
  accept(state: unknown): unknown
  /** Cancels its thunks and forgets their failures, as a reset does. */
  endThunks(): void
  /** Changes its state in the commit in progress. */
  update(change: (state: unknown) => unknown): void
}

/** What a listener has to say about an action that the root reducer is about to take. */
export interface Preparation {
  /** Comes back in the commit. */
  readonly note?: unknown
  /** The next root, in place of the reducer's own. */
  readonly next?: Root
}

export interface CommitListener {
  prepare(action: UnknownAction, root: Root, isExternal: boolean): Preparation | undefined
  onCommit(commit: CommitRecord): void
}

/** Which of the code for an action is to run. */
export interface Running {
  readonly methods: boolean
  reducerOf(key: string): boolean
  /** Gets the keys of the leaves that the methods read or write. */
  readonly touched: Set<string>
}

export const isStore = (value: unknown): boolean => coreOf(value) !== undefined

/** Runs a selector so that the store's factories, too, read the root that it is given. */
export const selectAt = <T>(store: object, selector: (root: unknown) => T, root: unknown): T =>
  coreOf(store)!.observers.select(selector, root)

/** The port of a store, or of the store that a factory is mounted in. Gives `undefined` for anything else. */
export function portOf(owner: unknown, subject?: string): StorePort | undefined {
  const store = coreOf(owner) ?? (subject ? bindingOf(owner)?.requireLeaf(subject).store : undefined)
  return store && portOfLeaf({ store })
}

/** The port of a leaf's store, for a decorator that is being put to work on that leaf. */
export function portOfLeaf({ store }: Pick<Leaf, 'store'>): StorePort {
  // The store of every leaf is a core.
  const core = store as StoreCore
  return (core.port ??= new StorePort(core)) as StorePort
}

export class StorePort {
  readonly atomic: readonly Class[]
  readonly #core: StoreCore
  readonly #parts = new Map<object, unknown>()

  constructor(core: StoreCore) {
    this.atomic = core.atomic
    this.#core = core
  }

  /** This store's one instance of a class, which is made when it is first asked for. So the store bundles none of them. */
  part<Part>(type: new (port: StorePort) => Part): Part {
    if (!this.#parts.has(type)) this.#parts.set(type, new type(this))
    return this.#parts.get(type) as Part
  }

  /** The root, after the listener has heard of every commit that led to it. A host may tell the store of those late. */
  currentRoot(): Root {
    this.#core.catchUp()
    return this.#core.commits.root
  }

  /** There is one listener at a time. Returns its remover. */
  listen(listener: CommitListener): () => void {
    const core = this.#core
    const stop = core.commits.listen((commit) => listener.onCommit(commit))
    core.intercept = (root, action, reduce) => {
      const prepared = listener.prepare(action, root, core.table.isExternal(action))
      const reduction = prepared?.next ? core.rootReducer.adopt(root, action, prepared.next) : reduce()
      return prepared ? { ...reduction, note: prepared.note } : reduction
    }
    return () => {
      stop()
      core.intercept = undefined
    }
  }

  /** Calls the listener for a leaf that is about to be mounted, at a time when it may still load states. */
  beforeMount(listener: (key: string) => void): () => void {
    this.#core.beforeMount.add(listener)
    return () => void this.#core.beforeMount.delete(listener)
  }

  leaf(key: string): LeafPort | undefined {
    const leaf = this.#core.table.leaves.get(key)
    return (
      leaf && {
        initial: leaf.initial,
        hasReducer: leaf.reducer !== undefined,
        accept: (state) => leaf.accept(state),
        endThunks: () => endThunks([leaf]),
        update: (change) => leaf.write(change(leaf.read()), key),
      }
    )
  }

  /** Calls the function once the store has its first state, or now if the store is running already. */
  whenConnected(work: (isStarting: boolean) => void): void {
    if (this.#core.connection) work(false)
    else this.#core.onConnect.push(() => work(true))
  }

  /** The decorated member whose type this is. */
  memberOf(type: string): (Member & { readonly body: unknown }) | undefined {
    const dot = type.lastIndexOf('.')
    return this.#core.table.leaves.get(type.slice(0, dot))?.members.get(type.slice(dot + 1))
  }

  /** The leaf of the one method that runs for that type, unless several do. */
  onlyLeafFor(type: string): Leaf | undefined {
    const handlers = this.#core.table.handlers.get(type)
    return handlers?.length === 1 ? handlers[0]!.leaf : undefined
  }

  hasMethodsFor(type: string): boolean {
    return this.#core.table.handlers.has(type)
  }

  /**
   * The states that an action writes when it runs on a root. No middleware or observer hears of it, and the store stays.
   * @param action Called while factories read that root.
   */
  run(action: () => UnknownAction, root: Root, { methods, reducerOf, touched }: Running): Map<string, unknown> {
    const { transaction, table } = this.#core
    return this.tryOut(root, touched, () => {
      const made = action()
      if (methods) transaction.run(made)
      for (const leaf of table.withReducers) if (reducerOf(leaf.key)) leaf.reduce(made)
    })
  }

  /** As `run`, for a function that changes leaves by `join` and `update`. */
  tryOut(root: Root, touched: Set<string>, work: () => void): Map<string, unknown> {
    const { transaction, table } = this.#core
    for (const [key, leaf] of table.leaves) leaf.admit(root[key])
    transaction.open(root, touched)
    try {
      work()
      transaction.check()
      return new Map(transaction.written.map(({ key, next }) => [key, next]))
    } finally {
      transaction.close()
    }
  }

  /** Runs the methods for an action as a part of the commit in progress. */
  join(action: UnknownAction): void {
    this.#core.transaction.run(action)
  }

  /** What the root reducer makes of a root, for a listener that is preparing an action. */
  reduce(root: Root, action: UnknownAction): Reduction {
    return this.#core.rootReducer.reduce(root, action, new Set())
  }

  dispatch(action: UnknownAction): void {
    this.#core.dispatch(action)
  }

  /** Dispatches a load of states that are the leaves' own, and so are not revived. No cancelled run stops an external one. */
  load(states: Root, external: boolean): void {
    const core = this.#core
    for (const [key, state] of Object.entries(states)) core.table.leaves.get(key)?.admit(state)
    ;(external ? core.connection! : core).dispatch(storeActions.load(states, { external }))
  }

  batch<T>(work: () => T): T {
    return this.#core.batch(work)
  }

  /** Throws where nothing may be dispatched: in a reducer, a command or a listener of commits. */
  requireIdle(subject: string): void {
    this.#core.requireIdle(subject)
  }

  /** For a listener of commits: calls the function, as an observer, once the observers have heard all that is under way. */
  afterObservers(work: () => void): void {
    this.#core.observers.afterwards(work)
  }

  /** Calls the function now, as an observer. What it throws is reported. */
  asObserver(work: () => void): void {
    this.#core.observers.asObserver(() => work())
  }

  get hasErrorHandler(): boolean {
    return this.#core.onError !== undefined
  }

  report(error: unknown, context: ErrorContext): void {
    report(this.#core.onError, error, context)
  }
}
