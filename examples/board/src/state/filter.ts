import { ActionCommand, ActionFactory, Computed } from 'leafdux'
import { query } from 'leafdux/query'
import type { Task } from './task.js'
import { Tasks } from './tasks.js'

export type Status = 'all' | 'open' | 'done'

const isMatch = ({ title, done }: Task, status: Status, text: string) =>
  (status === 'all' || done === (status === 'done')) && title.toLowerCase().includes(text)

/** Which tasks the board shows. */
export class Filter extends ActionFactory.of<{ status: Status; text: string }>({ status: 'all', text: '' }) {
  #lanes = query(isMatch)
    .sortBy((task) => task.rank, 'desc')
    .groupBy((task) => task.lane)
    .keys()
  #byDone = query((task: Task, text: string) => isMatch(task, 'all', text))
    .groupBy((task) => task.done)
    .count()

  @ActionCommand()
  show(status: Status) {
    this.draft.status = status
  }

  @ActionCommand()
  match(text: string) {
    this.draft.text = text
  }

  /** A task that was just added should be in sight. */
  @ActionCommand()
  reveal() {
    this.draft.text = ''
    if (this.draft.status === 'done') this.draft.status = 'all'
  }

  /** The ids of the matching tasks in each lane. */
  @Computed()
  get matches() {
    return this.#lanes(this.peer(Tasks).state, this.state.status, this.#text)
  }

  /** How many tasks each status would show. */
  @Computed()
  get counts() {
    const byDone = this.#byDone(this.peer(Tasks).state, this.#text)
    const [open, done] = [byDone.get(false) ?? 0, byDone.get(true) ?? 0]
    return { all: open + done, open, done }
  }

  get #text() {
    return this.state.text.trim().toLowerCase()
  }
}
