import { createDecorator } from '../../actions/metadata.js'
import { mistake } from '../../errors/mistake.js'
import { ActionFactory, ActionReducer, Computed, decorate } from '../../index.js'
import { portOf, portOfLeaf, type StorePort } from '../../store/port.js'
import { makeEffect } from './effects.js'
import {
  afterFailure,
  EMPTY,
  type Entry,
  entryIn,
  type MutationEntry,
  type OutboxState,
  type Outcome,
  withoutEntry,
} from './queue.js'
import { Runtime } from './runtime.js'
import type { Ending } from './settlement.js'

/** A mutation that is waiting, or was rejected. */
export interface QueuedMutation {
  /** Also its idempotency key. */
  readonly id: string
  /** `<key>.<method>` */
  readonly type: string
  readonly args: readonly unknown[]
  /** How many attempts have failed. */
  readonly attempts: number
  /** The message of the last failure. */
  readonly error: string | undefined
}

/** The leaf in which mutations wait until the server has taken them. Mount one, and save it with the data. */
export interface Outbox extends ActionFactory<OutboxState> {
  /** The waiting mutations, in the order in which they will be sent. */
  readonly pending: readonly QueuedMutation[]
  /** The mutations that were rejected and have not been discarded. */
  readonly rejected: readonly QueuedMutation[]
  /** Tries the first mutation now, whichever tab is sending. */
  retry(): void
  /** Removes a pending or a rejected mutation. A pending one is aborted and rolled back. */
  discard(id: string): void
}

type Updater = (state: OutboxState) => OutboxState

// Every action does nothing once its entry has left the queue. So it takes effect once, even if two tabs dispatch it.
class OutboxLeaf extends ActionFactory<OutboxState> implements Outbox {
  constructor() {
    super(EMPTY)
  }

  get pending(): readonly QueuedMutation[] {
    return this.queue.flatMap((entry) => (entry.kind === 'mutation' ? toQueued(entry) : []))
  }

  get rejected(): readonly QueuedMutation[] {
    return this.rejectedEntries.map(toQueued)
  }

  get queue(): OutboxState['queue'] {
    return this.state.queue
  }

  get rejectedEntries(): OutboxState['rejected'] {
    return this.state.rejected
  }

  retry(): void {
    this.countRetry()
  }

  discard(id: string): void {
    if (typeof id !== 'string') throw mistake('bad-argument', `${this.leaf()}.discard`, id, 'mutationId')
    this.drop(id, Date.now())
  }

  countRetry(): Updater {
    return (state) => ({ ...state, retries: state.retries + 1 })
  }

  enqueue(entry: Entry): Updater {
    return (state) => ({ ...state, queue: [...state.queue, entry] })
  }

  noteFailure(id: string, error: string): Updater {
    const noted = (entry: Entry): Entry => (entry.id === id ? afterFailure(entry as MutationEntry, error) : entry)
    return (state) => (entryIn(state, id) ? { ...state, queue: state.queue.map(noted) } : state)
  }

  /** Takes an entry out of the queue, and makes what it ends with a part of the same commit. */
  settle(id: string, ending: Ending, outcome: Outcome | undefined): Updater {
    const entry = entryIn(this.state, id)
    if (!entry) return (state) => state
    const port = portOf(this, 'settle')!
    if (ending.kind === 'result') port.join(ending.action)
    if (ending.kind === 'effect') makeEffect(port, entry)
    const rejected = ending.kind === 'rejected' ? [afterFailure(entry as MutationEntry, ending.error)] : undefined
    return (state) =>
      withoutEntry(rejected ? { ...state, rejected: [...state.rejected, ...rejected] } : state, id, outcome)
  }

  drop(id: string, at: number): Updater {
    return (state) => {
      if (entryIn(state, id)) return withoutEntry(state, id, { id, at, kind: 'discarded' })
      const rejected = state.rejected.filter((entry) => entry.id !== id)
      return rejected.length < state.rejected.length ? { ...state, rejected } : state
    }
  }

  /** Only a place for the decorator that starts the outbox's runtime when the leaf is mounted. */
  open(): void {}
}

const toQueued = ({ id, type, args, attempts, error }: MutationEntry): QueuedMutation => ({
  id,
  type,
  args,
  attempts,
  error,
})

/** Where a store keeps its runtime. That outlives a hot swap of the leaf, and so do its request and its callers. */
class Slot {
  runtime: Runtime | undefined
}

/** The runtime of the store's outbox, if one is mounted. */
export function runtimeOf(port: StorePort): Runtime | undefined {
  const { runtime } = port.part(Slot)
  return runtime && port.leaf(runtime.key) && runtime
}

function defineOutbox(): new () => Outbox {
  const external = ActionReducer({ external: true })
  return decorate(OutboxLeaf, {
    pending: Computed(),
    rejected: Computed(),
    queue: Computed(),
    rejectedEntries: Computed(),
    enqueue: ActionReducer(),
    countRetry: external,
    noteFailure: external,
    settle: external,
    drop: external,
    open: createDecorator({
      kind: 'thunk',
      attach({ leaf }) {
        const port = portOfLeaf(leaf)
        const { key } = (port.part(Slot).runtime ??= new Runtime(port, leaf.key))
        if (key !== leaf.key) throw mistake('two-outboxes', leaf.key, key)
        return { call() {} }
      },
    }),
  })
}

/** The leaf in which mutations wait until the server has taken them. Mount one, and save it with the data. */
export const Outbox: new () => Outbox = /* @__PURE__ */ defineOutbox()
