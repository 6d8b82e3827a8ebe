import { MOST_TASKS } from './task.js'

export const USUAL_SIZE = 10_000

const asked = Number(new URLSearchParams(location.search).get('tasks') || NaN)

/** How many tasks a first visit has. The address can choose, as in `?tasks=100000`. */
export const size = Number.isInteger(asked) && asked >= 0 ? Math.min(asked, MOST_TASKS) : USUAL_SIZE
