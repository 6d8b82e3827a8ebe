import { ActionCommand, Computed, shallowEqual } from 'leafdux'
import { entityLeaf, type ImmutableRows } from 'leafdux/entities'
import { ActionMutation, RejectedError } from 'leafdux/outbox'
import { query } from 'leafdux/query'
import { Offline, Revision } from './connection.js'
import { sampleTasks } from './sample-tasks.js'
import { size } from './size.js'
import type { Change, Edit, Lane, Task } from './task.js'

type Rows = ImmutableRows<string, Task>

/** Every task. Edit a method while the demo runs: the state stays. */
export class Tasks extends entityLeaf<Task>({ initial: sampleTasks(size) }) {
  #countDone = query((task: Task) => task.done).count()

  /** The id and the rank are made here and not in an action, which runs again whenever the tasks beneath it change. */
  create(title: string, lane: Lane) {
    const id = crypto.getRandomValues(new BigUint64Array(1))[0]!.toString(36).slice(-8)
    return this.put({ id, title, lane, done: false, rank: Date.now() })
  }

  move(id: string, lane: Lane) {
    return this.edit(id, { lane, rank: Date.now() })
  }

  @ActionMutation({ optimistic: 'upsert', result: 'receive' })
  put(task: Task) {
    return this.#send({ id: task.id, task })
  }

  @ActionMutation({ optimistic: 'update', result: 'receive' })
  edit(id: string, fields: Partial<Task>) {
    return this.#send({ id, fields })
  }

  @ActionMutation({ optimistic: 'remove', result: 'receive' })
  delete(id: string) {
    return this.#send({ id, deletes: true })
  }

  /** Calls the mutations that make the one set of tasks into the other. */
  sendDifferences(previous: Rows, next: Rows) {
    for (const [id] of previous) if (!next.has(id)) void this.delete(id)
    for (const [id, task] of next) {
      const was = previous.get(id)
      if (!was) void this.put(task)
      else if (!shallowEqual(was, task)) {
        const fields = Object.entries(task).filter(([name, value]) => value !== was[name as keyof Task])
        void this.edit(id, Object.fromEntries(fields))
      }
    }
  }

  /** A reply can come after the push of a later change, and must not undo that. */
  @ActionCommand()
  receive({ revision, id, task }: Change) {
    if (revision <= (this.peer(Revision).state ?? 0)) return
    if (task) this.upsert(task)
    else this.remove(id)
  }

  @ActionCommand({ external: true })
  pushed(changes: Change[]) {
    for (const change of changes) this.receive(change)
    this.peer(Revision).update((heard) => Math.max(heard ?? 0, changes.at(-1)?.revision ?? 0))
  }

  @Computed()
  get progress() {
    return { all: this.state.size, done: this.#countDone(this.state) }
  }

  async #send(edit: Edit): Promise<Change> {
    const { signal, idempotencyKey } = this.task
    const headers = { 'content-type': 'application/json', 'idempotency-key': idempotencyKey }
    const response = await this.peer(Offline).fetch(
      'edits',
      {},
      { method: 'POST', headers, body: JSON.stringify(edit), signal },
    )
    if (response.status === 422) throw new RejectedError(await response.json())
    if (!response.ok) throw new Error(`The server answered ${response.status}.`)
    return response.json()
  }
}
