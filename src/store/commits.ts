import type { UnknownAction } from 'redux'
import { type ErrorHandler, report } from '../errors/report.js'
import type { Observers } from '../observers/observers.js'
import type { Commit, CommitRecord, Reduction, Root } from './commit.js'
import type { Connection } from './connect.js'
import { type DevToolsEvent, watchDevTools } from './devtools.js'
import { storeActions } from './store-actions.js'

/** A change of the root that the reducer did not make as it stands. */
const unexplained = (action: Commit['action'], previous: Root, next: Root): Reduction => ({
  action,
  previous,
  next,
  changedKeys: undefined,
  touched: undefined,
})

/**
 * Publishes a store's commits, to its listeners and then to its observers. Running the reducer does not make a commit,
 * since DevTools replay it and a host may throw its result away or change it. What Redux then holds decides.
 */
export class Commits {
  /** Whether a listener is running. */
  isTelling = false
  /** The root of the last commit. */
  root: Root = {}
  readonly #observers: Observers
  readonly #isExternal: (action: UnknownAction) => boolean
  readonly #onError: ErrorHandler | undefined
  readonly #listeners = new Set<{ readonly since: number; readonly hear: (commit: CommitRecord) => void }>()
  /** What the reducer has made since Redux's state was last looked at. */
  readonly #proposed: Reduction[] = []
  /** The commits that wait for the observers of an earlier one, the next one last. */
  readonly #due: Reduction[] = []
  #connection: Connection | undefined
  #askDevTools: (() => DevToolsEvent) | undefined
  /** Redux's state when it was last looked at. */
  #seen: Root = {}
  #serial = 0

  constructor(observers: Observers, isExternal: (action: UnknownAction) => boolean, onError: ErrorHandler | undefined) {
    this.#isExternal = isExternal
    this.#observers = observers
    this.#onError = onError
  }

  get isHeard(): boolean {
    return this.#listeners.size > 0
  }

  /** Starts from the state that Redux has now. */
  follow(connection: Connection): void {
    this.#connection = connection
    this.#askDevTools = watchDevTools(connection.redux)
    this.#observers.root = this.root = this.#seen = connection.getState()
    this.#proposed.length = 0
    connection.redux.subscribe(() => this.publish())
  }

  /** Calls the listener for each later commit. Returns its remover. */
  listen(hear: (commit: CommitRecord) => void): () => void {
    const listener = { since: this.#serial, hear }
    this.#listeners.add(listener)
    return () => void this.#listeners.delete(listener)
  }

  propose(reduction: Reduction): void {
    this.#proposed.push(reduction)
  }

  /** A dispatch threw. The state will tell whether its action was taken, unless that changed nothing. */
  dispatchFailed(): void {
    const last = this.#proposed.pop()
    if (last && last.previous !== last.next) this.#proposed.push(last)
  }

  publish(): void {
    if (!this.#connection || this.isTelling) return
    const previous = this.#seen
    const root = (this.#seen = this.#connection.getState())
    const event = this.#askDevTools?.() ?? 'dispatch'
    const proposed = this.#proposed
    const due = this.#due
    const only = proposed[0]
    // A fast path for the usual case, in which Redux tells us of each action as it takes it.
    const isUsual = event === 'dispatch' && proposed.length === 1 && due.length === 0
    if (isUsual && only!.previous === previous && only!.next === root) return this.#commit(proposed.pop()!)

    if (event === 'dispatch') this.#confirm(previous, root)
    else if (event === 'jump' || root !== previous) due.unshift(unexplained(undefined, previous, root))
    proposed.length = 0
    for (let commit; (commit = due.pop());) this.#commit(commit)
  }

  #commit(reduction: Reduction): void {
    const step = this.#observers.joinStep()
    const origin = this.#originOf(reduction.action)
    this.root = reduction.next
    if (this.isHeard) this.#tell(reduction, step, origin)
    this.#observers.committed(reduction, origin)
  }

  #originOf(action: Commit['action']): Commit['origin'] {
    if (!action) return this.#askDevTools ? 'travel' : 'local'
    return (storeActions.load.match(action) ? action.payload.external : this.#isExternal(action)) ? 'external' : 'local'
  }

  /** Makes due the reductions that lead from one root to the other. Several do where a host tells us late. */
  #confirm(previous: Root, root: Root): void {
    const proposed = this.#proposed
    let last = proposed.pop()
    while (last && last.next !== root && last.previous === root) last = proposed.pop()
    const chain: Reduction[] = []
    if (last?.next === root) chain.push(last)
    else if (root !== previous) chain.push(unexplained(last?.action, last?.previous ?? previous, root))
    let first = chain[0]
    while (first && (last = proposed.pop())) if (last.next === first.previous) chain.push((first = last))
    if (first && first.previous !== previous) chain[chain.length - 1] = unexplained(first.action, previous, first.next)
    this.#due.unshift(...chain)
  }

  #tell(
    { action, previous, next, changedKeys, touched, note }: Reduction,
    step: number,
    origin: Commit['origin'],
  ): void {
    const commit = { action, previous, next, changedKeys, touched, note, step, origin, depth: this.#observers.depth }
    const serial = ++this.#serial
    const errors: unknown[] = []
    this.isTelling = true
    for (const { since, hear } of this.#listeners) {
      try {
        if (since < serial) hear(commit)
      } catch (error) {
        errors.push(error)
      }
    }
    this.isTelling = false
    // `onError` may dispatch, which it cannot until this commit is on its way to the observers.
    for (const error of errors) {
      this.#observers.afterwards(() => report(this.#onError, error, { source: 'observer', action }))
    }
  }
}
