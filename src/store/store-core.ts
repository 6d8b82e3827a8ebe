import type { UnknownAction } from 'redux'
import type { LeafStore } from '../actions/leaf.js'
import { withoutDrafts } from '../actions/open-drafts.js'
import { readTracked, swapReader } from '../derived/reads.js'
import { mistake } from '../errors/mistake.js'
import type { ErrorHandler } from '../errors/report.js'
import { Observers } from '../observers/observers.js'
import { warnIfLate } from '../tasks/late-writes.js'
import { Runs } from '../tasks/runs.js'
import { createFreezer } from '../values/freeze.js'
import type { Class } from '../values/kind.js'
import { AddedMiddleware, type Step } from './added-middleware.js'
import type { Reduction, Root } from './commit.js'
import { Commits } from './commits.js'
import { connectAlone, type Connection, connectToHost, type Gateway, type ReduxOptions } from './connect.js'
import { LeafTable } from './leaf-table.js'
import { RootReducer } from './root-reducer.js'
import { storeActions } from './store-actions.js'
import { StoreView } from './store-view.js'
import { Transaction } from './transaction.js'

// Decided once, since in Node `process.env` is too slow to read at each dispatch.
const checkCaller = process.env.NODE_ENV !== 'production' ? warnIfLate : undefined

export interface CoreOptions {
  onError?: ErrorHandler
  atomic?: readonly Class[]
  freeze?: boolean
}

/** The parts of a store, wired together. Factories hold this; users hold the `ObservableStore` in front of it. */
export class StoreCore implements LeafStore {
  readonly table = new LeafTable()
  readonly transaction = new Transaction(this.table.handlers)
  readonly runs = new Runs()
  readonly added = new AddedMiddleware()
  readonly observers: Observers
  readonly commits: Commits
  readonly rootReducer: RootReducer
  readonly atomic: readonly Class[]
  readonly onError: ErrorHandler | undefined
  readonly clock: StoreView = new StoreView(this)
  /** Missing until the first leaves are in place, since Redux runs the reducer as soon as it has it. */
  connection: Connection | undefined
  /** Called for a leaf that is in the table, before the action that mounts it. They may dispatch. */
  readonly beforeMount = new Set<(key: string) => void>()
  /** Called once the store has its first state. */
  readonly onConnect: (() => void)[] = []
  /** Set by an add-on, which can add to what the root reducer makes of an action or take its place. */
  intercept: ((root: Root, action: UnknownAction, reduce: () => Reduction) => Reduction) | undefined
  /** What add-ons see of the store, once one has asked. */
  port: object | undefined
  #dispatching = 0

  constructor({ onError, atomic = [], freeze = process.env.NODE_ENV !== 'production' }: CoreOptions) {
    this.onError = onError
    this.atomic = [...atomic]
    this.observers = new Observers(onError)
    this.commits = new Commits(this.observers, (action) => this.table.isExternal(action), onError)
    this.rootReducer = new RootReducer(this.table, this.transaction, freeze ? createFreezer(this.atomic) : undefined)
  }

  get depth(): number {
    return this.#dispatching + this.observers.depth
  }

  connect(options: ReduxOptions): Connection {
    const { commits, rootReducer } = this
    const reducer = (root: Root | undefined, action: UnknownAction): Root => {
      if (commits.isTelling) throw mistake('inside-commit', action.type)
      this.observers.checkDepth(action)
      const reduction =
        this.intercept && root && !this.transaction.active
          ? this.intercept(root, action, () => rootReducer.reduce(root, action, new Set()))
          : rootReducer.reduce(root, action)
      commits.propose(reduction)
      return reduction.next
    }
    const gateway: Gateway = (next) => {
      const step = this.added.before(next)
      return options.host || options.enhancer ? this.#watched(step) : step
    }
    const connection = (options.host ? connectToHost : connectAlone)(reducer, gateway, options)
    // A reducer that is injected into a running host has not seen that host's state until the next action.
    if (options.host && !rootReducer.made(connection.getState())) {
      connection.dispatch(storeActions.mount(...this.table.leaves.keys()))
      if (!rootReducer.made(connection.getState())) throw mistake('bad-host', 'store')
    }
    commits.follow(connection)
    this.connection = connection
    for (const listener of this.onConnect.splice(0)) listener()
    return connection
  }

  readonly getState = (): Root => this.connection!.getState()

  readonly dispatch = (action: unknown): unknown => {
    this.requireIdle('dispatch')
    this.runs.stopIfStale()
    checkCaller?.(this, action)
    this.#dispatching++
    // A getter that dispatches does not depend on what the action and its observers read.
    const reader = swapReader(undefined)
    try {
      return this.connection!.dispatch(withoutDrafts(action))
    } finally {
      swapReader(reader)
      this.#dispatching--
    }
  }

  readonly batch = <T>(work: () => T): T => this.observers.batch(work)

  /** Publishes the commits that Redux has not yet told us of. */
  catchUp(): void {
    if (!this.transaction.active) this.commits.publish()
  }

  willMount(key: string): void {
    for (const listener of this.beforeMount) listener(key)
  }

  peer(factory: Class, asker: string): unknown {
    try {
      return this.table.peer(factory, asker)
    } catch (error) {
      // A computed value that catches this must run again once the peer is mounted.
      readTracked(this.clock, () => this.table.changes)
      throw this.transaction.fail(error)
    }
  }

  requireIdle(subject: string): void {
    if (this.transaction.active || this.commits.isTelling)
      throw this.transaction.fail(mistake('inside-commit', subject))
  }

  /** Where others build the store, their subscribers can come before ours and dispatch, or ours can be called late. */
  #watched(step: Step): Step {
    return (action) => {
      this.catchUp()
      try {
        return step(action)
      } catch (error) {
        this.commits.dispatchFailed()
        throw error
      } finally {
        this.catchUp()
      }
    }
  }
}
