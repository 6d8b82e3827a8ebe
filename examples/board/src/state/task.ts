export const lanes = ['Now', 'Next', 'Later'] as const

export type Lane = (typeof lanes)[number]

export interface Task {
  title: string
  lane: Lane
  done: boolean
}

export interface TasksState {
  byId: Record<number, Task>
  /** The ids, with the one last added or moved first. */
  order: number[]
  lastId: number
}
