// Sends the first entry of the queue until the server has taken or rejected it, and then the next.

import { mistake } from '../../errors/mistake.js'
import { abortError, timeoutError } from '../../errors/stop-errors.js'
import { warnOnce } from '../../errors/warn-once.js'
import type { Saver } from '../../journal/followers.js'
import { journalOf } from '../../journal/journal.js'
import type { StorePort } from '../../store/port.js'
import { startAttempt } from '../../tasks/attempt.js'
import { delayAfter, runAttempts } from '../../timing/attempts.js'
import { Cancellation } from '../../timing/cancellation.js'
import { Page } from '../../timing/page.js'
import { type Mutation, mutationOf } from './mutation.js'
import { type Entry, entryIn, type MutationEntry, type OutboxState } from './queue.js'
import { RejectedError } from './rejected-error.js'
import type { Settlement } from './settlement.js'
import { takeTurn } from './turn.js'

/**
 * The milliseconds for which a tab keeps its turn after its last mutation. `localStorage` reaches other tabs later than a
 * lock does, and they would send that mutation again.
 */
const LINGER = 1000

export class Sender {
  readonly #port: StorePort
  readonly #key: string
  readonly #state: () => OutboxState
  readonly #settlement: Settlement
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
  #inherited = new Set<string>()
  readonly #reportedTypes = new Set<string>()
  #isWakeDue = false

  constructor(port: StorePort, key: string, state: () => OutboxState, settlement: Settlement) {
    this.#port = port
    this.#key = key
    this.#state = state
    this.#settlement = settlement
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
    if (!this.#reportedTypes.has(type)) this.#settlement.report(mistake('unknown-mutation', type, entry.id))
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
        else if (entry) this.#settlement.confirm(entry)
        else if (hasLock) await this.#pause(LINGER, turn, () => this.#next())
        if (!entry && !this.#next()) break
      } while (!turn.aborted)
    } catch (error) {
      // Middleware has refused one of the outbox's own actions, and may go on doing so.
      if (!turn.aborted) this.#settlement.report(error)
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
    if ('result' in reply) return this.#settlement.fulfil(entry, mutation, reply.result)
    if (reply.error instanceof RejectedError)
      return this.#settlement.reject(entry, reply.error, this.#inherited.has(id))

    if (process.env.NODE_ENV !== 'production' && entry.attempts === 0) {
      const warning = `${type} failed with "${String(reply.error)}". It will be retried until it succeeds, and later mutations wait for it. Throw a RejectedError where trying again cannot help.`
      warnOnce(request, warning)
    }
    this.#settlement.noteFailure(entry, reply.error)
    const delay = delayAfter(mutation.retryDelay, entry.attempts + 1, reply.error)
    await this.#pause(delay, turn, () => isGone() || this.#state().retries !== retries)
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
}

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
