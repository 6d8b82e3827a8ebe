import { copyProperties } from '../values/copy.js'
import { withClassOf } from '../values/keys.js'
import type { Draft } from './draft.js'

export const isDate = (value: object): value is Date => Object.prototype.toString.call(value) === '[object Date]'

/**
 * The Dates that a command has read. A Date is handed out as it is, since programs compare it and pass it to code that
 * takes no proxy. One that the command then changes is copied into the next state, and put back as it was.
 */
export class Dates {
  /** The committed objects that hold a changed Date, and keep it as it was. */
  readonly holders = new Set<unknown>()
  readonly #read = new Map<Date, { readonly time: number; readonly places: [holder: Draft, key: unknown][] }>()
  readonly #copies = new Map<unknown, Date>()

  add(date: Date, holder: Draft, key: unknown): void {
    const known = this.#read.get(date)
    if (known) known.places.push([holder, key])
    else this.#read.set(date, { time: date.getTime(), places: [[holder, key]] })
  }

  /** Copies the changed ones as they are now, and tells their holders. */
  copyChanged(): void {
    this.#copies.clear()
    for (const [date, { time, places }] of this.#read) {
      if (Object.is(date.getTime(), time)) continue
      this.#copies.set(date, copyProperties(date, withClassOf(date, new Date(date.getTime()))))
      for (const [holder, key] of places.splice(0)) {
        holder.changeDate(key)
        this.holders.add(holder.base)
      }
    }
  }

  copyOf(value: unknown): Date | undefined {
    return this.#copies.size > 0 ? this.#copies.get(value) : undefined
  }

  restore(): void {
    for (const [date, { time }] of this.#read) if (!Object.is(date.getTime(), time)) date.setTime(time)
  }
}
