import type { Map } from 'immutable'

export const lanes = ['Now', 'Next', 'Later'] as const

export type Lane = (typeof lanes)[number]

export interface Task {
  number: number
  title: string
  lane: Lane
  done: boolean
  /** The highest comes first in its lane. */
  rank: number
}

export interface TasksState {
  byId: Map<string, Task>
  /** The highest number or rank that has been given out. */
  last: number
}
