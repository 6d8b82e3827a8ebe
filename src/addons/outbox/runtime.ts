import { mistake } from '../../errors/mistake.js'
import { warnOnce } from '../../errors/warn-once.js'
import type { JournalCommit } from '../../journal/followers.js'
import { type Journal, journalOf } from '../../journal/journal.js'
import type { StorePort } from '../../store/port.js'
import { storeActions } from '../../store/store-actions.js'
import { randomId } from '../../values/random-id.js'
import { Calls } from './calls.js'
import type { MutationEntry, OutboxState } from './queue.js'
import { savedCopy } from './saving.js'
import { Sender } from './sender.js'
import { Settlement } from './settlement.js'
import { Splitter } from './splitter.js'
import { Views } from './views.js'

/** The parts of one store's outbox, wired to its journal. */
export class Runtime {
  readonly key: string
  readonly #port: StorePort
  readonly #journal: Journal
  readonly #views: Views
  readonly #calls: Calls
  readonly #sender: Sender

  constructor(port: StorePort, key: string) {
    this.key = key
    this.#port = port
    const journal = (this.#journal = journalOf(port))
    const views = (this.#views = new Views(port, key))
    const splitter = new Splitter(port, key, views)
    this.#calls = new Calls(journal)
    const state = (): OutboxState => this.#state
    this.#sender = new Sender(port, key, state, new Settlement(port, key, state, this.#calls))
    port.whenConnected((isStarting) => {
      journal.follow({ keys: [key], onCommit: (commit) => this.#hear(commit), onConfirm: () => this.#sender.wake() })
      journal.showOnTop({
        beneath: (root) => views.of(root).beneath,
        split: (arrival) => splitter.split(arrival),
        onSaversChange: () => this.#sender.changeSaver(),
      })
      // A queue in the store's first state has its effects to show.
      if (isStarting && this.#state.queue.length > 0) port.load({ [key]: this.#state }, true)
      this.#sender.wake()
    })
  }

  /** Queues a mutation, and gives a promise of its outcome. Throws if it cannot be queued. */
  enqueue(type: string, given: unknown[]): Promise<unknown> {
    const saver = this.#journal.saverOf(this.key)
    if (
      process.env.NODE_ENV !== 'production' &&
      !saver &&
      this.#journal.saverOf(type.slice(0, type.lastIndexOf('.')))
    ) {
      warnOnce(
        this,
        `${type} waits in an outbox that is not saved, so a reload loses it. Add "${this.key}" to the leaves of persist().`,
      )
    }
    let args: unknown[]
    try {
      args = savedCopy(saver, given)
    } catch (cause) {
      throw mistake('cannot-queue', type, undefined, undefined, { cause })
    }
    const entry: MutationEntry = { kind: 'mutation', id: randomId(), type, args, attempts: 0 }
    return this.#calls.open(entry, () => this.#port.dispatch({ type: `${this.key}.enqueue`, payload: [entry] }))
  }

  get #state(): OutboxState {
    return this.#views.stateIn(this.#journal.confirmed)
  }

  #hear({ action, previous, next, serial }: JournalCommit): void {
    if (previous[this.key] === next[this.key] && !storeActions.mount.match(action)) return
    if (action?.type === `${this.key}.enqueue`) this.#calls.queued((action.payload as [MutationEntry])[0].id, serial)
    else if (action?.type !== `${this.key}.settle`) this.#calls.endThoseGone(this.#state)
    this.#sender.wake()
  }
}
