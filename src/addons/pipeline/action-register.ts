import { checkOptions } from '../../errors/check-options.js'
import { mistake } from '../../errors/mistake.js'
import type { AnyStore } from '../../index.js'
import { markHandled } from '../../timing/cancellation.js'
import { hideFromVue } from '../../values/foreign.js'
import type { Call } from './call-group.js'
import { type ActionPayloadMap, createDispatchers, type Dispatchers, type PayloadArgs } from './dispatchers.js'
import type { FailureContext, RunContext } from './events.js'
import { followStore } from './follow-store.js'
import {
  type ActionHandler,
  createHandler,
  type HandlerInfo,
  type HandlerOptions,
  isFlag,
  isName,
  type PipelineController,
} from './handler.js'
import type { PipelineMetrics } from './metrics.js'
import { type PipelineResult, Run } from './run.js'
import { checkDispatchOptions, checkRunOptions, type DispatchOptions, type RunOptions } from './run-options.js'
import { Runner } from './runner.js'
import { changeSettings, type RegisterSettings } from './settings.js'

/** What `dumpState` returns. */
export interface RegisterDump {
  readonly name: string
  /** The handlers of each action, in the order in which they run. */
  readonly handlers: Readonly<Record<string, HandlerInfo[]>>
  readonly settings: RegisterSettings
  /** The runs that are under way. */
  readonly running: number
  /** The runs that wait because of `maxConcurrentActions`. */
  readonly queued: number
}

type NameIn<Payloads> = keyof Payloads & string

function checkName(subject: string, name: unknown): void {
  if (!isName(name)) throw mistake('bad-argument', subject, name, 'actionName')
}

/** Runs prioritised handlers for named actions: the side effects and workflows that belong to no leaf. */
export class ActionRegister<Payloads extends ActionPayloadMap = Record<string, unknown>> {
  /** Names this register in what it logs. */
  readonly name: string
  /** `actions.save(payload)` is `dispatch('save', payload)`. */
  readonly actions: Dispatchers<Payloads, unknown[]>
  /** `actionsWithResult.save(payload)` is `executePipeline('save', payload)`. */
  readonly actionsWithResult: Dispatchers<Payloads, PipelineResult>
  readonly #runner: Runner
  readonly #prepared = new WeakMap<object, (settle: Call['settle']) => void>()
  #lastId = 0

  constructor(options: { name?: string } = {}) {
    checkOptions('ActionRegister', options, { name: isName })
    this.name = options.name ?? 'pipeline'
    this.#runner = new Runner(this.name)
    // Past the signatures of this class, names are strings and payloads are unknown.
    const untyped = this as unknown as ActionRegister
    const hasAction = (name: string): boolean => untyped.hasAction(name)
    this.actions = createDispatchers((...args) => untyped.dispatch(...args), hasAction) as never
    this.actionsWithResult = createDispatchers((...args) => untyped.executePipeline(...args), hasAction) as never
  }

  /** Adds a handler for an action. Returns its remover, which leaves alone a handler that has replaced it. */
  register<Name extends NameIn<Payloads>>(
    name: Name,
    handler: ActionHandler<Payloads[Name]>,
    options: HandlerOptions<Payloads[Name]> = {},
  ): () => void {
    checkName('register', name)
    const { handlers } = this.#runner
    const added = createHandler(name, handler as ActionHandler, options as HandlerOptions, `#${++this.#lastId}`)
    handlers.add(name, added)
    return () => {
      if (handlers.find(name, added.info.id) === added) handlers.remove(name, added.info.id)
    }
  }

  /** Removes the handler with that id. Returns whether there was one. */
  unregister(name: NameIn<Payloads>, id: string): boolean {
    checkName('unregister', id)
    return this.#runner.handlers.remove(name, id)
  }

  /** Runs an action's handlers. Resolves to their results in priority order, or rejects with the first error. */
  dispatch<Name extends NameIn<Payloads>>(name: Name, ...args: PayloadArgs<Payloads[Name]>): Promise<unknown[]>
  dispatch(name: string, payload?: unknown, options: DispatchOptions = {}): Promise<unknown[]> {
    const outcome = this.#submit(name, payload, options, 1)
    const { signal } = options
    const promise = outcome.then(({ errors, aborted, abortReason, results }) => {
      if (errors.length > 0) throw errors[0]
      if (!aborted || !signal?.aborted || abortReason !== signal.reason) return results
      // The caller asked for this, so it is no unhandled rejection.
      markHandled(promise)
      throw abortReason
    })
    return promise
  }

  /** Runs an action's handlers, and resolves to how it went. Never rejects. */
  executePipeline<Name extends NameIn<Payloads>>(
    name: Name,
    ...args: PayloadArgs<Payloads[Name]>
  ): Promise<PipelineResult>
  executePipeline(name: string, payload?: unknown, options: DispatchOptions = {}): Promise<PipelineResult> {
    return this.#submit(name, payload, options, Infinity)
  }

  /** Prepares a run for `executeWithController`, and returns the controller that steers it from outside. */
  createPipelineController<Name extends NameIn<Payloads>>(
    name: Name,
    ...args: PayloadArgs<Payloads[Name], RunOptions>
  ): PipelineController<Payloads[Name]>
  createPipelineController(name: string, payload?: unknown, options: RunOptions = {}): unknown {
    checkName('createPipelineController', name)
    checkRunOptions(name, options)
    const run = new Run(this.#runner, name, payload, { ...options })
    const call = { createRun: () => run, signal: options.signal, receives: Infinity }
    this.#prepared.set(run.controller, (settle) => this.#runner.submit(name, { ...call, settle }, {}))
    return run.controller
  }

  /** Starts a prepared run, and resolves to how it went. Never rejects. */
  executeWithController<Payload>(controller: PipelineController<Payload>): Promise<PipelineResult> {
    const start = this.#prepared.get(controller)
    if (!start) throw mistake('bad-controller', 'executeWithController')
    this.#prepared.delete(controller)
    return new Promise(start)
  }

  /** After each action on the store, runs the handlers of its type with its payload. Returns the remover. */
  attach(store: AnyStore): () => void {
    return followStore(store, ({ type, payload }) => {
      if (this.#runner.handlers.count(type) > 0) void this.#submit(type, payload, {}, 0)
    })
  }

  /** The handlers of an action, in the order in which they run. */
  getHandlers(name: NameIn<Payloads>): HandlerInfo[] {
    return this.#runner.handlers.list(name).map(({ info }) => info)
  }

  /** The names that have a handler. */
  getActionNames(): NameIn<Payloads>[] {
    return this.#runner.handlers.names() as NameIn<Payloads>[]
  }

  /** Whether the name has a handler. */
  hasAction(name: NameIn<Payloads>): boolean {
    return this.#runner.handlers.count(name) > 0
  }

  /** A snapshot of the handlers, the settings and the load, for debugging. */
  dumpState(): RegisterDump {
    const { settings, slots } = this.#runner
    const handlers = Object.fromEntries(this.getActionNames().map((name) => [name, this.getHandlers(name)]))
    return { name: this.name, handlers, settings: { ...settings }, running: slots.running, queued: slots.waiting }
  }

  /** Calls back with every failure, whether or not a caller gets it too. Returns the remover. */
  onHandlerError(callback: (error: unknown, context: FailureContext<Payloads>) => void): () => void {
    return this.#runner.onFailure.add(callback as never)
  }

  /** Calls back at the end of every run, however it went. Returns the remover. */
  onActionExecuted(callback: (result: PipelineResult, context: RunContext<Payloads>) => void): () => void {
    return this.#runner.onResult.add(callback as never)
  }

  /** The figures for the whole register. */
  getStatistics(): PipelineMetrics {
    return this.getPerformanceMetrics()
  }

  /** The figures for one action or, with no name, for all. */
  getPerformanceMetrics(name?: NameIn<Payloads>): PipelineMetrics {
    const { handlers, metrics } = this.#runner
    const counts = (name === undefined ? handlers.names() : [name]).map((each) => handlers.count(each))
    return {
      totalActions: counts.filter((count) => count > 0).length,
      totalHandlers: counts.reduce((sum, count) => sum + count, 0),
      ...metrics.read(name),
    }
  }

  /** Forgets the runs so far. */
  clearMetrics(): void {
    this.#runner.metrics.clear()
  }

  /** Changes the settings that are given, and keeps the others. `undefined` restores a default. */
  configure(settings: Partial<RegisterSettings>): void {
    const runner = this.#runner
    runner.settings = changeSettings(settings, runner.settings)
    runner.slots.resize(runner.settings.maxConcurrentActions)
  }

  /** While on, each start of a handler and each end of a run is written to `console.debug`. */
  setDebugMode(on: boolean): void {
    if (!isFlag(on)) throw mistake('bad-argument', 'setDebugMode', on)
    this.#runner.debug = on
  }

  /** @param receives How many of the run's failures the caller is going to be given. */
  #submit(name: string, payload: unknown, given: DispatchOptions, receives: number): Promise<PipelineResult> {
    checkName('dispatch', name)
    checkDispatchOptions(name, given)
    const options = { ...given }
    const createRun = (): Run => new Run(this.#runner, name, payload, options)
    return new Promise((settle) => {
      this.#runner.submit(name, { createRun, signal: options.signal, receives, settle }, options)
    })
  }
}

hideFromVue(ActionRegister)
