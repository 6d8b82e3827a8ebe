import { mistake } from '../errors/mistake.js'
import { type Clock, currentReader, Reads, type Source, swapReader } from './reads.js'

/** A computed getter or method of one mounted factory. */
export interface Formula {
  /** `<key>.<name>` */
  readonly type: string
  readonly clock: Clock
  readonly equals: ((previous: unknown, next: unknown) => boolean) | undefined
  compute(args: unknown[]): unknown
  /** Whether its factory has been swapped or unmounted. */
  isReplaced(): boolean
}

interface Result {
  readonly value: unknown
  readonly reads: Reads
  /** When it was last found to hold. It is negative if that was true of one read only, as it is inside an action. */
  checkedAt: number
  /** Whether it has only ever held inside an action, which may never be committed. */
  isTentative: boolean
}

/** Observers that dispatch leave several roots to be read in turn. A result is kept for this many of them. */
const MOST_ROOTS = 200

// These two describe the call stack, which runs through the user's getters and so cannot carry arguments.
/** The computed values that are being checked or run, outermost first. */
const stack: Derivation[] = []
/** Stands for the time during the outermost read, where a clock cannot tell it. It counts down from 0. */
let thisRead = 0

/** The cached result of a getter, or of a method for one list of arguments. It is checked when it is read. */
export class Derivation implements Source {
  clock: Clock | undefined
  readonly #formula: Formula
  readonly #args: unknown[]
  #latest: Result | undefined
  /** The results for other roots that may still be read, oldest first. */
  #others: Result[] | undefined
  /** The step whose roots those are. */
  #step: number | undefined
  /** An error is kept for one outermost read only, since its cause may be something that is not tracked. */
  #failure: { readonly error: unknown; readonly reads: Reads; readonly at: number } | undefined
  /** The time for which it is being checked or run. */
  #busyAt: number | undefined

  constructor(formula: Formula, args: unknown[]) {
    this.#formula = formula
    this.#args = args
  }

  read(): unknown {
    const reader = currentReader()
    if (!reader) thisRead--
    try {
      const value = this.#value()
      reader?.add(this, value)
      return value
    } catch (error) {
      reader?.add(this.#causeOfFailure(), error)
      throw error
    }
  }

  hasChanged(seen: unknown): boolean {
    return this.#formula.isReplaced() || !Object.is(this.#value(), seen)
  }

  #value(): unknown {
    const now = this.#formula.clock.now() ?? thisRead
    const latest = this.#latest
    return latest && (latest.checkedAt === now || latest.checkedAt === thisRead) ? latest.value : this.#refresh(now)
  }

  #refresh(now: number): unknown {
    const latest = this.#latest
    if (this.#failure?.at === thisRead) throw this.#failure.error
    this.#failure = undefined
    if (this.#busyAt === now) throw this.#cycleError()

    const busyAt = this.#busyAt
    this.#busyAt = now
    stack.push(this)
    try {
      const result =
        latest && !latest.reads.haveChanged()
          ? latest
          : (this.#others?.findLast(({ reads }) => !reads.haveChanged()) ?? this.#run())
      this.#keep(result, now)
      return result.value
    } finally {
      stack.pop()
      this.#busyAt = busyAt
    }
  }

  #run(): Result {
    const formula = this.#formula
    const reads = new Reads(formula.clock)
    const outer = swapReader(reads)
    try {
      let value = formula.compute(this.#args)
      if (formula.equals) {
        const previous = (this.#latest?.isTentative && this.#others?.at(-1)) || this.#latest
        if (previous && formula.equals(previous.value, value)) value = previous.value
      }
      return { value, reads, checkedAt: 0, isTentative: true }
    } catch (error) {
      this.#failure = { error, reads, at: thisRead }
      throw error
    } finally {
      swapReader(outer)
    }
  }

  #keep(result: Result, now: number): void {
    const latest = this.#latest
    this.clock = result.reads.clock
    this.#latest = result
    result.checkedAt = this.clock ? now : thisRead
    if (now > 0) {
      result.isTentative = false
      const step = this.#formula.clock.unsettledStep()
      if (step !== this.#step || step === undefined) this.#others = undefined
      this.#step = step
      if (step === undefined) return
    }
    if (!latest || latest === result) return
    const others = (this.#others ?? []).filter((other) => other !== result).slice(-MOST_ROOTS)
    this.#others = latest.isTentative ? others : [...others, latest]
  }

  /** A caller that catches the error depends on what led to it. */
  #causeOfFailure(): Source {
    const reads = this.#failure?.reads
    return { clock: reads?.clock, hasChanged: () => this.#formula.isReplaced() || !reads || reads.haveChanged() }
  }

  #cycleError(): Error {
    const members = [...stack.slice(stack.lastIndexOf(this)), this]
    return mistake('computed-cycle', members.map((member) => member.#formula.type).join(' → '))
  }
}
