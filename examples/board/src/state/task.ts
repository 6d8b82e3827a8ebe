// What the page and the server both know.

export const lanes = ['Now', 'Next', 'Later'] as const

export const MOST_TASKS = 100_000

export type Lane = (typeof lanes)[number]

export interface Task {
  id: string
  title: string
  lane: Lane
  done: boolean
  /** The highest comes first in its lane. */
  rank: number
  /** An earlier release of the board showed this in place of the id. */
  number?: number
}

/** What the page asks of the server. */
export type Edit = { id: string } & ({ task: Task } | { fields: Partial<Task> } | { deletes: true })

/** What the server has made of an edit. It numbers its changes from 1, and a deleted task is `null`. */
export interface Change {
  revision: number
  id: string
  task: Task | null
}
