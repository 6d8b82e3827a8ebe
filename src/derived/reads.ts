// Whatever a computed value can depend on reports each read here. No proxy is involved, since a proxy cannot see `===`.

/** Tells which of a store's states is being read. */
export interface Clock {
  /**
   * A number that stays the same for as long as every read would give the same value. It is `undefined` inside an action,
   * where a draft can change at any time.
   */
  now(): number | undefined
  /**
   * The number of the outermost dispatch, where other roots of it may still be read. It is `undefined` where the root that
   * is being read is the only one left.
   */
  unsettledStep(): number | undefined
}

/** Something that a computed value has read. */
export interface Source {
  /** The clock that covers it. It is missing where it depends on several stores. */
  readonly clock: Clock | undefined
  hasChanged(seen: unknown): boolean
}

/** Hears of what some code reads while it runs. */
export interface Reader {
  add(source: Source, seen: unknown): void
}

// Getters and selectors read through the user's own code, so there is no argument by which these could be passed along.
let reader: Reader | undefined
let selector: object | undefined

export const currentReader = (): Reader | undefined => reader

/** Makes this the reader, and returns the one before it, which the caller must put back. */
export function swapReader(next: Reader | undefined): Reader | undefined {
  const outer = reader
  reader = next
  return outer
}

export const currentSelector = (): object | undefined => selector

/** As `swapReader`, for the selector that is running. */
export function swapSelector(next: object | undefined): object | undefined {
  const outer = selector
  selector = next
  return outer
}

/** Returns the value, after telling the current reader that it depends on it. */
export function noteRead<T>(source: Source, value: T): T {
  reader?.add(source, value)
  return value
}

/** Calls the function. A computed value that is running then depends on its result, and on nothing else that it reads. */
export function readTracked<T>(clock: Clock, read: () => T): T {
  const value = read()
  reader?.add({ clock, hasChanged: (seen) => !Object.is(read(), seen) }, value)
  return value
}

interface Read {
  readonly source: Source
  readonly seen: unknown
  next: Read | undefined
}

/** What one run of a computed value has read, in order. */
export class Reads implements Reader {
  /** The clock that covers all of it, unless some of it is in another store. */
  clock: Clock | undefined
  #first: Read | undefined
  #last: Read | undefined

  constructor(clock: Clock) {
    this.clock = clock
  }

  add(source: Source, seen: unknown): void {
    const last = this.#last
    if (last?.source === source && last.seen === seen) return
    if (source.clock !== this.clock) this.clock = undefined
    const read = (this.#last = { source, seen, next: undefined })
    if (last) last.next = read
    else this.#first = read
  }

  /** Stops at the first change, so that it never computes a source which a new run would not read. */
  haveChanged(): boolean {
    try {
      for (let read = this.#first; read; read = read.next) {
        if (read.source.hasChanged(read.seen)) return true
        if (read.source.clock !== this.clock) this.clock = undefined
      }
      return false
    } catch {
      // The new run meets the same error, and may catch it.
      return true
    }
  }
}
