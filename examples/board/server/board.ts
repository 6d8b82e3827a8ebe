import { appendFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { sampleTasks } from '../src/state/sample-tasks.js'
import { type Change, type Edit, lanes, type Task } from '../src/state/task.js'

/** The answer to one idempotency key. */
export type Answer = { key: string } & ({ change: Change } | { refusal: string })

/** One board: the sample tasks, and a file with every answer that has been given since. */
export class Board {
  readonly changes: Change[] = []
  readonly listeners = new Set<(change: Change) => void>()
  readonly #answers = new Map<string, Answer>()
  readonly #file: string
  #tasks: ReturnType<typeof sampleTasks>

  constructor(folder: string, size: number) {
    mkdirSync(folder, { recursive: true })
    this.#file = join(folder, `${size}.jsonl`)
    this.#tasks = sampleTasks(size)
    const lines = existsSync(this.#file) ? readFileSync(this.#file, 'utf8').split('\n').slice(0, -1) : []
    for (const line of lines) this.#take(JSON.parse(line))
  }

  /** A key that it has seen gets the same answer again, and changes nothing. */
  answer(key: string, edit: Edit): Answer {
    const earlier = this.#answers.get(key)
    if (earlier) return earlier
    const task = this.#taskAfter(edit)
    const revision = this.changes.length + 1
    const answer = typeof task === 'string' ? { key, refusal: task } : { key, change: { revision, id: edit.id, task } }
    // The key and the change are stored in one write, so neither can last without the other.
    appendFileSync(this.#file, `${JSON.stringify(answer)}\n`)
    this.#take(answer)
    return answer
  }

  /** The task, or `null` once it is deleted, or the reason for refusing the edit. */
  #taskAfter({ id, ...edit }: Edit): Task | null | string {
    if ('deletes' in edit) return null
    const present = this.#tasks.get(id)
    if ('fields' in edit && !present) return 'Somebody has deleted this task.'
    const task = { ...('task' in edit ? edit.task : { ...present!, ...edit.fields }), id }
    if (typeof task.title !== 'string' || !task.title.trim() || !lanes.includes(task.lane))
      return 'A task needs a title and a lane.'
    if ('fields' in edit && present!.done && task.done && task.lane !== present!.lane)
      return 'A task that is done cannot be moved.'
    return task
  }

  #take(answer: Answer) {
    this.#answers.set(answer.key, answer)
    if (!('change' in answer)) return
    const { change } = answer
    this.#tasks = change.task ? this.#tasks.set(change.id, change.task) : this.#tasks.delete(change.id)
    this.changes.push(change)
    for (const listener of this.listeners) listener(change)
  }
}
