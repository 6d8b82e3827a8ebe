import { abortError } from '../../errors/stop-errors.js'
import type { Journal } from '../../journal/journal.js'
import type { MutationEntry, OutboxState } from './queue.js'
import { RejectedError } from './rejected-error.js'

interface Call {
  readonly type: string
  resolve(result: unknown): void
  reject(error: unknown): void
  /** That of the commit which queued it, once there is one. */
  serial?: number
}

/** The calls that were made in this tab, and whose mutations have not left the queue. */
export class Calls {
  readonly #journal: Journal
  readonly #byId = new Map<string, Call>()

  constructor(journal: Journal) {
    this.#journal = journal
  }

  has(id: string): boolean {
    return this.#byId.has(id)
  }

  /** The promise rejects with what `enqueue` throws, unless the mutation was queued all the same. */
  open({ id, type }: MutationEntry, enqueue: () => void): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const call: Call = { type, resolve, reject }
      this.#byId.set(id, call)
      try {
        enqueue()
      } catch (error) {
        if (call.serial === undefined) this.reject(id, error)
        // A Redux subscriber has thrown after the commit.
        else
          queueMicrotask(() => {
            throw error
          })
      }
    })
  }

  queued(id: string, serial: number): void {
    const call = this.#byId.get(id)
    if (call) call.serial = serial
  }

  resolve(id: string, result: unknown): void {
    this.#byId.get(id)?.resolve(result)
    this.#byId.delete(id)
  }

  reject(id: string, error: unknown): void {
    const call = this.#byId.get(id)
    this.#byId.delete(id)
    call?.reject(error)
    if (call?.serial !== undefined) this.#journal.forgetEffect(call.serial)
  }

  /** Ends the calls whose mutations were discarded or reset, or were sent by another tab. */
  endThoseGone({ queue, rejected, outcomes }: OutboxState): void {
    if (this.#byId.size === 0) return
    const waiting = new Set(queue.map(({ id }) => id))
    for (const [id, { type, serial }] of this.#byId) {
      if (serial === undefined || waiting.has(id)) continue
      const outcome = outcomes.findLast((each) => each.id === id)
      const reason = outcome?.kind === 'rejected' ? outcome.error : rejected.find((each) => each.id === id)?.error
      if (outcome?.kind === 'fulfilled') this.resolve(id, outcome.result)
      else this.reject(id, reason === undefined ? abortError(type) : new RejectedError(reason))
    }
  }
}
