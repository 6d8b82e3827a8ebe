interface Ticket {
  readonly start: () => void
}

/** Lets only so many runs go at once, and the others in the order in which they came. */
export class Slots {
  #limit = Infinity
  readonly #running = new Set<Ticket>()
  readonly #waiting = new Set<Ticket>()
  /** Kept between turns, because a new iterator would step over every entry that was deleted before it. */
  #line: Iterator<Ticket, undefined> | undefined

  get running(): number {
    return this.#running.size
  }

  get waiting(): number {
    return this.#waiting.size
  }

  resize(limit: number): void {
    this.#limit = limit
    this.#admit()
  }

  /** Calls `start` now or at its turn. Returns the function that gives up the slot, or the place in line. */
  take(start: () => void): () => void {
    const ticket = { start }
    this.#waiting.add(ticket)
    this.#admit()
    return () => {
      this.#waiting.delete(ticket)
      this.#running.delete(ticket)
      this.#admit()
    }
  }

  #admit(): void {
    while (this.#waiting.size > 0 && this.#running.size < this.#limit) {
      const ticket = (this.#line ??= this.#waiting.values()).next().value!
      this.#waiting.delete(ticket)
      this.#running.add(ticket)
      ticket.start()
    }
    if (this.#waiting.size === 0) this.#line = undefined
  }
}
