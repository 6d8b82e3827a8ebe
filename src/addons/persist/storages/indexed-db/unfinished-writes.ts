// A browser now and then drops a transaction of a page that is going, even a committed one, but keeps what that page
// puts in localStorage. So such writes are copied there, for the next reader to make. Making one twice does no harm,
// since its number is taken by then.

import { isPlain } from '../../../../values/kind.js'
import type { Page } from '../../../../timing/page.js'
import { isWhole } from '../../format/record.js'
import { isHead, type Write } from './tables.js'

/** Longer writes would hold up the page, and crowd out the application's own use of `localStorage`. */
const LONGEST = 200_000

const isWrite = (value: unknown): value is Write =>
  isPlain(value) && typeof value.text === 'string' && ('replaces' in value ? isHead(value.head) : isWhole(value.number))

export class UnfinishedWrites {
  readonly #key: string
  readonly #page: Page
  readonly #removers: (() => void)[]
  readonly #underWay = new Set<Write>()
  #isCopied = false

  /** @param onLeft Called when another page has left writes behind. */
  constructor(name: string, page: Page, onLeft: () => void) {
    this.#key = `leafdux:${name}`
    this.#page = page
    this.#removers = [
      page.follow({ onHide: () => this.#copy() }),
      page.followItem(this.#key, (isRemoved) => isRemoved || onLeft()),
    ]
  }

  /** Looks after a write until its outcome is known. */
  async track<T>(write: Write, send: () => Promise<T>): Promise<T> {
    this.#underWay.add(write)
    this.#copy()
    try {
      return await send()
    } finally {
      this.#underWay.delete(write)
      if (this.#isCopied && this.#underWay.size === 0) this.remove()
    }
  }

  /** The writes that a page has left behind, in their order. */
  left(): Write[] {
    const writes: unknown = this.#tryTo(() => JSON.parse(localStorage.getItem(this.#key)!) as unknown)
    return Array.isArray(writes) ? writes.filter(isWrite) : []
  }

  remove(): void {
    this.#isCopied = false
    this.#tryTo(() => localStorage.removeItem(this.#key))
  }

  close(): void {
    for (const remove of this.#removers) remove()
  }

  #copy(): void {
    if (!this.#page.isLeft) return
    const writes = [...this.#underWay]
    if (writes.length === 0 || writes.reduce((length, { text }) => length + text.length, 0) > LONGEST) return
    this.#isCopied = true
    this.#tryTo(() => localStorage.setItem(this.#key, JSON.stringify(writes)))
  }

  /** It is only a second chance, so a `localStorage` that is missing, refused or full is no failure. */
  #tryTo(work: () => unknown): unknown {
    try {
      return typeof window === 'undefined' ? undefined : work()
    } catch {
      return undefined
    }
  }
}
