import type { UnknownAction } from 'redux'
import { journalOf } from '../../journal/journal.js'
import type { StorePort } from '../../store/port.js'
import { summarise } from '../../tasks/run.js'
import type { Calls } from './calls.js'
import type { Mutation } from './mutation.js'
import { type Entry, entryIn, type MutationEntry, type OutboxState, type Outcome } from './queue.js'
import type { RejectedError } from './rejected-error.js'
import { savedCopy } from './saving.js'

/** What is left of an entry in the state, once it has left the queue. */
export type Ending =
  | { readonly kind: 'result'; readonly action: UnknownAction }
  | { readonly kind: 'effect' | 'nothing' }
  | { readonly kind: 'rejected'; readonly error: string }

type DistributedOmit<T, Key extends PropertyKey> = T extends unknown ? Omit<T, Key> : never

/** Tells the store, and the caller, how an attempt has ended. */
export class Settlement {
  readonly #port: StorePort
  readonly #key: string
  readonly #state: () => OutboxState
  readonly #calls: Calls

  constructor(port: StorePort, key: string, state: () => OutboxState, calls: Calls) {
    this.#port = port
    this.#key = key
    this.#state = state
    this.#calls = calls
  }

  /** Confirms an ordinary action, now that no mutation is before it. */
  confirm(entry: Entry): void {
    this.#settle(entry, [{ kind: 'effect' }, { kind: 'nothing' }])
  }

  noteFailure({ id }: Entry, error: unknown): void {
    this.#dispatch('noteFailure', id, summarise(error).message)
  }

  fulfil(entry: MutationEntry, mutation: Mutation, result: unknown): void {
    const action = mutation.result && { type: mutation.result, payload: [result] }
    const endings: Ending[] = [{ kind: 'effect' }, { kind: 'nothing' }]
    this.#settle(entry, action ? [{ kind: 'result', action }, ...endings] : endings, () => {
      try {
        return { kind: 'fulfilled', result: savedCopy(journalOf(this.#port).saverOf(this.#key), result) }
      } catch {
        return { kind: 'fulfilled' }
      }
    })
    this.#calls.resolve(entry.id, result)
  }

  /** @param isInherited Whether it was queued before this tab started, so that no caller is left to report it. */
  reject(entry: MutationEntry, error: RejectedError, isInherited: boolean): void {
    const { id } = entry
    const rejection = { kind: 'rejected', error: error.message } as const
    const hasCaller = this.#calls.has(id)
    this.#port.batch(() => {
      this.#settle(entry, [rejection], () => rejection)
      this.#calls.reject(id, error)
    })
    if (!hasCaller && isInherited) this.report(error)
  }

  /** Takes an entry out of the queue with the first of the endings that does not throw. */
  #settle({ id }: Entry, endings: Ending[], describe?: () => DistributedOmit<Outcome, 'id' | 'at'>): void {
    const outcome = describe && !this.#calls.has(id) ? { id, at: Date.now(), ...describe() } : undefined
    for (const ending of endings) {
      try {
        return this.#dispatch('settle', id, ending, outcome)
      } catch (error) {
        if (ending === endings.at(-1) && entryIn(this.#state(), id)) throw error
        this.report(error)
      }
    }
  }

  #dispatch(name: string, ...payload: unknown[]): void {
    this.#port.dispatch({ type: `${this.#key}.${name}`, payload })
  }

  /** With no `onError` it goes to the console. An uncaught error would end a Node process at every start. */
  report(error: unknown): void {
    if (this.#port.hasErrorHandler) this.#port.report(error, { source: 'thunk', action: undefined })
    else console.error(error)
  }
}
