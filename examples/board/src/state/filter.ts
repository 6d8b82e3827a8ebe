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

  @ActionCommand()
  show(status: Status) {
    this.draft.status = status
  }

  @ActionCommand()
  match(text: string) {
    this.draft.text = text
  }

  /** A task that was just added should be in sight. */
  @ActionCommand({ on: 'tasks.add' })
  reveal() {
    this.draft.text = ''
    if (this.draft.status === 'done') this.draft.status = 'all'
  }

  /** The ids of the matching tasks in each lane. */
  @Computed()
  get matches() {
    const { status, text } = this.state
    return this.#lanes(this.peer(Tasks).state.byId, status, text.trim().toLowerCase())
  }
}
