import { ActionCommand, ActionFactory, Computed } from 'leafdux'
import type { Lane } from './task.js'
import { Tasks } from './tasks.js'

export type Status = 'all' | 'open' | 'done'

/** Which tasks the board shows. */
export class Filter extends ActionFactory.of<{ status: Status; text: string }>({ status: 'all', text: '' }) {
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
    const { status } = this.state
    const text = this.state.text.trim().toLowerCase()
    const ids: Record<Lane, number[]> = { Now: [], Next: [], Later: [] }
    const { byId, order } = this.peer(Tasks).state
    for (const id of order) {
      const { title, lane, done } = byId[id]!
      if ((status === 'all' || done === (status === 'done')) && title.toLowerCase().includes(text)) ids[lane].push(id)
    }
    return ids
  }
}
