/** The state of each of the history's leaves, in the order of its keys. One that is not mounted has `undefined`. */
export type Snapshot = readonly unknown[]

export type Direction = 'undo' | 'redo'

const same = (a: Snapshot, b: Snapshot): boolean => a.every((state, index) => Object.is(state, b[index]))

/** The snapshots that undo and redo lead to. It knows nothing of the store. */
export class Timeline {
  #present: Snapshot
  /** Where the open step began. That step counts only while it differs from the present, as it may yet be reverted. */
  #start: Snapshot
  /** The next snapshot in each direction is the last of its list. */
  #stacks: Record<Direction, Snapshot[]> = { undo: [], redo: [] }
  readonly #limit: number

  constructor(present: Snapshot, limit: number) {
    this.#start = this.#present = present
    this.#limit = limit
  }

  get present(): Snapshot {
    return this.#present
  }

  /** Where a move would lead, if there is a step in that direction. */
  target(direction: Direction): Snapshot | undefined {
    if (same(this.#start, this.#present)) return this.#stacks[direction].at(-1)
    return direction === 'undo' ? this.#start : undefined
  }

  /** Makes a change a part of the open step. */
  extend(present: Snapshot): void {
    this.#present = present
  }

  /** Takes in a change that is no step. */
  absorb(present: Snapshot): void {
    this.#start = this.#present = present
  }

  /** Ends the open step, so that the next change begins another. */
  close(): void {
    if (same(this.#start, this.#present)) return
    const { undo } = this.#stacks
    if (undo.push(this.#start) > this.#limit) undo.shift()
    this.#stacks.redo = []
    this.#start = this.#present
  }

  /** Notes that the store has gone one step in that direction. */
  move(direction: Direction, arrived: Snapshot): void {
    this.close()
    this.#stacks[direction].pop()
    this.#stacks[direction === 'undo' ? 'redo' : 'undo'].push(this.#present)
    this.absorb(arrived)
  }

  /** Forgets every step. */
  restart(present: Snapshot): void {
    this.#stacks = { undo: [], redo: [] }
    this.absorb(present)
  }

  /** Makes it as if one leaf had always had this state, and drops the steps that changed nothing else. */
  pin(index: number, state: unknown): void {
    const pinned = (snapshot: Snapshot): Snapshot => snapshot.with(index, state)
    const start = (this.#start = pinned(this.#start))
    const prune = (stack: Snapshot[]): Snapshot[] =>
      stack.map(pinned).filter((snapshot, place, all) => !same(snapshot, all[place + 1] ?? start))
    this.#present = pinned(this.#present)
    this.#stacks = { undo: prune(this.#stacks.undo), redo: prune(this.#stacks.redo) }
  }
}
