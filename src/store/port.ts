// All that add-ons may know of a store beyond its public API. They import nothing else from this folder.

import type { UnknownAction } from 'redux'
import { bindingOf } from '../actions/binding.js'
import { type ErrorContext, report } from '../errors/report.js'
import type { Class } from '../values/kind.js'
import type { CommitRecord, Root } from './commit.js'
import { coreOf } from './core-of.js'
import { cancelThunks } from './mounting.js'
import { storeActions } from './store-actions.js'
import type { StoreCore } from './store-core.js'

export type { AnyStore } from './observable-store.js'
export type { CommitRecord, Root }

/** A mounted leaf. */
export interface LeafPort {
  readonly initial: unknown
  /** Whether a plain reducer owns it, and so sees every action. */
  readonly hasReducer: boolean
  /** State from outside as this leaf's: plain JSON is revived in the classes of the initial state. */
  accept(state: unknown): unknown
  cancelThunks(): void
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
  // The store of every leaf is a core.
  const core = coreOf(owner) ?? (subject ? (bindingOf(owner)?.requireLeaf(subject).store as StoreCore) : undefined)
  return core && ((core.port ??= new StorePort(core)) as StorePort)
}

export class StorePort {
  readonly atomic: readonly Class[]
  readonly #core: StoreCore

  constructor(core: StoreCore) {
    this.atomic = core.atomic
    this.#core = core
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
        cancelThunks: () => cancelThunks(leaf),
      }
    )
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
    for (const [key, leaf] of table.leaves) leaf.admit(root[key])
    transaction.open(root, touched)
    try {
      const made = action()
      if (methods) transaction.run(made)
      for (const leaf of table.withReducers) if (reducerOf(leaf.key)) leaf.reduce(made)
      transaction.check()
      return new Map(transaction.written.map(({ key, next }) => [key, next]))
    } finally {
      transaction.close()
    }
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

  report(error: unknown, context: ErrorContext): void {
    report(this.#core.onError, error, context)
  }
}
