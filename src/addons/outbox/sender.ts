// Sends the first entry of the queue until the server has taken or rejected it, and then the next.

import type { UnknownAction } from 'redux'
import { mistake } from '../../errors/mistake.js'
import { abortError, timeoutError } from '../../errors/stop-errors.js'
import { warnOnce } from '../../errors/warn-once.js'
import type { Saver } from '../../journal/followers.js'
import { journalOf } from '../../journal/journal.js'
import type { StorePort } from '../../store/port.js'
import { startAttempt } from '../../tasks/attempt.js'
import { summarise } from '../../tasks/run.js'
import { delayAfter, runAttempts } from '../../timing/attempts.js'
import { Cancellation } from '../../timing/cancellation.js'
import { Page } from '../../timing/page.js'
import type { Calls } from './calls.js'
import { type Mutation, mutationOf } from './mutation.js'
import { type Entry, entryIn, type MutationEntry, type OutboxState, type Outcome } from './queue.js'
import { RejectedError } from './rejected-error.js'
import { savedCopy } from './saving.js'
import { takeTurn } from './turn.js'

/** What is left of an entry in the state, once it has left the queue. */
export type Ending =
  | { readonly kind: 'result'; readonly action: UnknownAction }
  | { readonly kind: 'effect' | 'nothing' }
  | { readonly kind: 'rejected'; readonly error: string }

/**
 * The milliseconds for which a tab keeps its turn after its last mutation. `localStorage` reaches other tabs later than a
 * lock does, and they would send that mutation again.
 */
const LINGER = 1000

export class Sender {
  readonly #port: StorePort
  readonly #key: string
  readonly #state: () => OutboxState
  readonly #calls: Calls
  #page = new Page()
  #stopFollowingPage: (() => void) | undefined
  #saver: Saver | undefined
  /** Set from when it asks for its turn until it has given that up. */
  #turn: Cancellation | undefined
  /** Called at each change of the queue, by whatever the turn is waiting for. */
  #onChange: (() => void) | undefined
  /** The entries that a stopped `persist` has saved. They are left to whoever loads them next. */
  #leftInStorage = new Set<string>()
  /** The entries that were there when the saved state had loaded. Their callers are presumably gone. */
  #inherited: ReadonlySet<string> | undefined
  readonly #reportedTypes = new Set<string>()
  #isWakeDue = false

  constructor(port: StorePort, key: string, state: () => OutboxState, calls: Calls) {
    this.#port = port
    this.#key = key
    this.#state = state
    this.#calls = calls
  }

  /** Tells it that the queue may have changed. It does nothing before the next microtask, so it is safe inside a commit. */
  wake(): void {
    if (this.#isWakeDue) return
    this.#isWakeDue = true
    void Promise.resolve().then(() => {
      this.#isWakeDue = false
      if (this.#turn) this.#onChange?.()
      else if (this.#next()) void this.#runTurn()
    })
  }

  changeSaver(): void {
    const saver = journalOf(this.#port).saverOf(this.#key)
    if (saver === this.#saver) return
    this.#saver = saver
    this.#leftInStorage = new Set(saver ? [] : this.#state().queue.map(({ id }) => id))
    this.#inherited = undefined
    this.#stopFollowingPage?.()
    const page = (this.#page = new Page())
    // A page in the back/forward cache would keep every other tab waiting for its turn.
    this.#stopFollowingPage =
      saver && page.follow({ onHide: () => page.isLeft && this.#endTurn(), onReturn: () => this.wake() })
    void saver?.loaded().then(() => (this.#inherited = new Set(this.#state().queue.map(({ id }) => id))))
    this.#endTurn()
    this.wake()
  }

  #endTurn(): void {
    this.#turn?.abort(abortError(this.#key))
  }

  /** The first entry, if this tab can deal with it. */
  #next(): Entry | undefined {
    const [entry] = this.#state().queue
    if (!entry || this.#page.isLeft || this.#leftInStorage.has(entry.id)) return undefined
    if (entry.kind === 'edits') return entry
    const { type } = entry.kind === 'mutation' ? entry : entry.action
    if (entry.kind === 'mutation' ? mutationOf(this.#port, type) : this.#port.hasMethodsFor(type)) return entry
    if (!this.#reportedTypes.has(type)) this.#report(mistake('unknown-mutation', type, entry.id))
    this.#reportedTypes.add(type)
    return undefined
  }

  async #runTurn(): Promise<void> {
    const turn = (this.#turn = new Cancellation())
    const saver = this.#saver
    try {
      this.#onChange = () => this.#next() || this.#endTurn()
      const hasLock = saver && (await turn.race(takeTurn(saver.name, turn)))
      this.#onChange = undefined
      if (saver) await turn.race(saver.load())
      do {
        const id = this.#next()?.id
        // This saves the entry before it is sent, and how the last one ended before another tab has its turn.
        if (saver) await turn.race(saver.save())
        const entry = this.#next()
        if (entry?.id !== id) continue
        if (entry?.kind === 'mutation') await this.#send(entry, turn)
        else if (entry) this.#settle(entry, [{ kind: 'effect' }, { kind: 'nothing' }])
        else if (hasLock) await this.#pause(LINGER, turn, () => this.#next())
        if (!entry && !this.#next()) break
      } while (!turn.aborted)
    } catch (error) {
      // Middleware has refused one of the outbox's own actions, and may go on doing so.
      if (!turn.aborted) this.#report(error)
      if (!turn.aborted) await this.#pause(LINGER, turn, () => false)
    } finally {
      this.#endTurn()
      this.#turn = this.#onChange = undefined
      this.wake()
    }
  }

  /** Makes one attempt, and waits for the time of the next if it fails. */
  async #send(entry: MutationEntry, turn: Cancellation): Promise<void> {
    const { id, type } = entry
    const mutation = mutationOf(this.#port, type)!
    const { retries } = this.#state()
    const request = new Cancellation()
    const unlink = turn.onAbort((reason) => request.abort(reason))
    const isGone = (): boolean => !entryIn(this.#state(), id)
    this.#onChange = () => isGone() && request.abort(abortError(type))
    const reply = await attempt(entry, mutation, request)
    unlink()
    if (request.aborted) return
    if ('result' in reply) return this.#fulfil(entry, mutation, reply.result)
    if (reply.error instanceof RejectedError) return this.#reject(entry, reply.error)

    if (process.env.NODE_ENV !== 'production' && entry.attempts === 0) {
      const warning = `${type} failed with "${String(reply.error)}". It will be retried until it succeeds, and later mutations wait for it. Throw a RejectedError where trying again cannot help.`
      warnOnce(request, warning)
    }
    this.#dispatch('noteFailure', id, summarise(reply.error).message)
    const delay = delayAfter(mutation.retryDelay, entry.attempts + 1, reply.error)
    await this.#pause(delay, turn, () => isGone() || this.#state().retries !== retries)
  }

  #fulfil(entry: MutationEntry, mutation: Mutation, result: unknown): void {
    const action = mutation.result && { type: mutation.result, payload: [result] }
    const endings: Ending[] = [{ kind: 'effect' }, { kind: 'nothing' }]
    this.#settle(entry, action ? [{ kind: 'result', action }, ...endings] : endings, () => {
      try {
        return { kind: 'fulfilled', result: savedCopy(this.#saver, result) }
      } catch {
        return { kind: 'fulfilled' }
      }
    })
    this.#calls.resolve(entry.id, result)
  }

  #reject(entry: MutationEntry, error: RejectedError): void {
    const { id } = entry
    const rejection = { kind: 'rejected', error: error.message } as const
    const hasCaller = this.#calls.has(id)
    this.#port.batch(() => {
      this.#settle(entry, [rejection], () => rejection)
      this.#calls.reject(id, error)
    })
    if (!hasCaller && this.#inherited?.has(id)) this.#report(error)
  }

  /** Takes an entry out of the queue with the first of the endings that does not throw. */
  #settle({ id }: Entry, endings: Ending[], describe?: () => DistributedOmit<Outcome, 'id' | 'at'>): void {
    const outcome = describe && !this.#calls.has(id) ? { id, at: Date.now(), ...describe() } : undefined
    for (const ending of endings) {
      try {
        return this.#dispatch('settle', id, ending, outcome)
      } catch (error) {
        if (ending === endings.at(-1) && entryIn(this.#state(), id)) throw error
        this.#report(error)
      }
    }
  }

  /** Waits for that long, or until the browser is online again, or until a change of the queue makes the condition true. */
  #pause(delay: number, turn: Cancellation, isOver: () => unknown): Promise<void> {
    return new Promise((resolve) => {
      const end = (): void => {
        clearTimeout(timer)
        stopListening()
        void Promise.resolve().then(() => unlink())
        this.#onChange = undefined
        resolve()
      }
      const timer = setTimeout(end, delay)
      const stopListening = this.#page.whenOnline(end)
      this.#onChange = () => isOver() && end()
      const unlink = turn.onAbort(end)
      this.wake()
    })
  }

  #dispatch(name: string, ...payload: unknown[]): void {
    this.#port.dispatch({ type: `${this.#key}.${name}`, payload })
  }

  /** With no `onError` it goes to the console. An uncaught error would end a Node process at every start. */
  #report(error: unknown): void {
    if (this.#port.hasErrorHandler) this.#port.report(error, { source: 'thunk', action: undefined })
    else console.error(error)
  }
}

type DistributedOmit<T, Key extends PropertyKey> = T extends unknown ? Omit<T, Key> : never

function attempt(
  { id, type, args }: MutationEntry,
  mutation: Mutation,
  request: Cancellation,
): Promise<{ result: unknown } | { error: unknown }> {
  const { store, timeout } = mutation
  const send = (cancellation: Cancellation): unknown =>
    startAttempt({ thunk: { type, store }, run: { idempotencyKey: id }, cancellation }, () => mutation.send([...args]))
  return runAttempts(send, { timeout }, request, () => timeoutError(type, timeout)).then(
    (result) => ({ result }),
    (error: unknown) => ({ error }),
  )
}
