import type { UnknownAction } from 'redux'
import type { LeafStore } from '../actions/leaf.js'
import { mistake } from '../errors/mistake.js'
import type { ErrorHandler } from '../errors/report.js'
import { Observers } from '../observers/observers.js'
import { Runs } from '../tasks/runs.js'
import { createFreezer } from '../values/freeze.js'
import type { Class } from '../values/kind.js'
import { AddedMiddleware, type Step } from './added-middleware.js'
import { Commit, type Root } from './commit.js'
import { connectAlone, type Connection, connectToHost, type Gateway, type ReduxOptions } from './connect.js'
import { LeafTable } from './leaf-table.js'
import { RootReducer } from './root-reducer.js'
import { storeActions } from './store-actions.js'

export interface CoreOptions {
  onError?: ErrorHandler
  atomic?: readonly Class[]
  freeze?: boolean
}

/** The parts of a store, wired together. Factories hold this; users hold the `ObservableStore` in front of it. */
export class StoreCore implements LeafStore {
  readonly table = new LeafTable()
  readonly commit = new Commit(this.table.handlers)
  readonly runs = new Runs()
  readonly added = new AddedMiddleware()
  readonly observers: Observers
  readonly rootReducer: RootReducer
  readonly atomic: readonly Class[]
  readonly onError: ErrorHandler | undefined
  onRead: LeafStore['onRead']
  /** Missing until the first leaves are in place, since Redux runs the reducer as soon as it has it. */
  connection: Connection | undefined
  /** The action that last went into a store that others built. */
  #dispatched: unknown

  constructor({ onError, atomic = [], freeze = process.env.NODE_ENV !== 'production' }: CoreOptions) {
    this.onError = onError
    this.atomic = [...atomic]
    this.observers = new Observers(onError)
    this.rootReducer = new RootReducer(this.table, this.commit, freeze ? createFreezer(this.atomic) : undefined)
  }

  connect(options: ReduxOptions): Connection {
    const reducer = (root: Root | undefined, action: UnknownAction): Root => {
      this.observers.checkDepth(action)
      return this.rootReducer.reduce(root, action)
    }
    const gateway: Gateway = (next) => {
      const step = this.added.before(next)
      return options.host || options.enhancer ? this.#watched(step) : step
    }
    const connection = (options.host ? connectToHost : connectAlone)(reducer, gateway, options)
    const isAtWork = (): boolean => connection.getState() !== undefined && connection.getState() === this.rootReducer.to
    // A reducer that is injected into a running host has not seen that host's state until the next action.
    if (options.host && !isAtWork()) {
      connection.dispatch(storeActions.mount(...this.table.leaves.keys()))
      if (!isAtWork()) throw mistake('bad-host', 'store')
    }
    this.observers.root = connection.getState()
    connection.redux.subscribe(() => this.#announce(connection.getState()))
    return (this.connection = connection)
  }

  readonly getState = (): Root => this.connection!.getState()

  readonly dispatch = (action: unknown): unknown => {
    this.requireIdle('dispatch')
    this.runs.stopIfStale()
    return this.connection!.dispatch(action)
  }

  readonly batch = <T>(work: () => T): T => this.observers.batch(work)

  /** Tells the observers of a commit that Redux has not yet told us of. */
  catchUp(): void {
    if (!this.connection || this.commit.active) return
    const root = this.getState()
    if (root !== this.observers.root) this.#announce(root)
  }

  peer(factory: Class, asker: string): unknown {
    try {
      return this.table.peer(factory, asker)
    } catch (error) {
      throw this.commit.fail(error)
    }
  }

  /** Throws if a reducer or command is running. */
  requireIdle(subject: string): void {
    if (this.commit.active) throw this.commit.fail(mistake('inside-commit', subject))
  }

  /** Where others build the store, their subscribers can come before ours and dispatch, or ours can be called late. */
  #watched(step: Step): Step {
    return (action) => {
      this.catchUp()
      this.#dispatched = action
      try {
        return step(action)
      } finally {
        this.catchUp()
      }
    }
  }

  #announce(root: Root): void {
    const step = this.rootReducer
    const isLastStep = root === step.to
    const followsOn = isLastStep && step.from === this.observers.root
    // DevTools also run the reducer to replay old actions, none of which is the cause of the change.
    const action = followsOn || (isLastStep && step.action === this.#dispatched) ? step.action : undefined
    // Each step is announced once. Time travel can come back to its root without it.
    step.action = step.from = this.#dispatched = undefined
    this.observers.committed(root, action, followsOn ? step.changedKeys : undefined)
  }
}
