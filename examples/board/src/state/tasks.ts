import { ActionCommand, ActionFactory, ActionThunk, Computed, optimistic } from 'leafdux'
import { query } from 'leafdux/query'
import { Outage } from './outage.js'
import { sampleTasks } from './sample-tasks.js'
import { size } from './size.js'
import type { Lane, Task } from './task.js'

/** Every task. Edit a method while the demo runs: the state stays. */
export class Tasks extends ActionFactory.of(sampleTasks(size)) {
  #countDone = query((task: Task) => task.done).count()

  /** The id is made outside the action, which may run again over another tab's tasks. */
  create(title: string, lane: Lane) {
    this.add(Math.random().toString(36).slice(2), title, lane)
  }

  /** The card moves at once, and moves back if the server refuses. */
  move(id: string, lane: Lane) {
    return optimistic(
      this,
      () => this.place(id, lane),
      () => this.saveMove(id, lane),
    )
  }

  @ActionThunk({ concurrency: 'queue', key: (id: string) => id, timeout: 5000 })
  async saveMove(id: string, lane: Lane) {
    const { signal, wait } = this.task
    const parameters = new URLSearchParams({ id, lane, outage: String(this.peer(Outage).state) })
    const response = await wait(fetch(`/api/moves?${parameters}`, { method: 'POST', keepalive: true, signal }))
    if (!response.ok) throw new Error(`The server answered ${response.status}.`)
  }

  @ActionCommand()
  add(id: string, title: string, lane: Lane) {
    const number = ++this.draft.last
    this.draft.byId = this.draft.byId.set(id, { title, lane, done: false, number, rank: number })
  }

  @ActionCommand()
  place(id: string, lane: Lane) {
    this.#change(id, { lane, rank: ++this.draft.last })
  }

  @ActionCommand()
  rename(id: string, title: string) {
    this.#change(id, { title })
  }

  @ActionCommand()
  mark(id: string, done: boolean) {
    this.#change(id, { done })
  }

  @ActionCommand()
  remove(id: string) {
    this.draft.byId = this.draft.byId.delete(id)
  }

  @Computed()
  get counts() {
    const { byId } = this.state
    const done = this.#countDone(byId)
    return { all: byId.size, open: byId.size - done, done }
  }

  #change(id: string, fields: Partial<Task>) {
    const { byId } = this.draft
    const task = byId.get(id)
    if (task) this.draft.byId = byId.set(id, { ...task, ...fields })
  }
}
