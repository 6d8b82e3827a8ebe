// Nobody unsubscribes from a computed method or a query, so which arguments are still in use has to be inferred. An entry
// that is asked for again after a change is in use, and is held. Any other is left to the garbage collector, and so lasts
// as long as its result, or the selector or computed value that asked for it.

import { currentReader, currentSelector } from './reads.js'

/** A node of a trie, with a level for each argument. */
interface Slot<Entry extends object> {
  readonly parent: Slot<Entry> | undefined
  readonly key: unknown
  children?: Map<unknown, Slot<Entry>> | undefined
  strong?: Entry | undefined
  weak?: WeakRef<Entry> | undefined
  /** The cache's age when the entry was made, and when it was last asked for. */
  madeAt: number
  askedAt: number
}

/** An entry is no longer held once it has not been asked for through this many changes. */
const PERIOD = 8

/** A Map would take -0 for 0. */
const MINUS_ZERO = {}

/** An entry for each list of arguments, compared by `Object.is`. */
export class ArgumentCache<Entry extends object> {
  readonly #create: (args: unknown[]) => Entry
  readonly #read: (entry: Entry) => unknown
  readonly #spared: number
  readonly #root: Slot<Entry> = { parent: undefined, key: undefined, madeAt: 0, askedAt: 0 }
  readonly #strong = new Set<Slot<Entry>>()
  readonly #weak = new Set<Slot<Entry>>()
  /** The held entries that have not been asked for after a change yet, the last asked last. */
  readonly #newcomers = new Set<Slot<Entry>>()
  /** Keeps each newcomer alive for as long as what asked for it, or its result, is. */
  #holders = new WeakMap<object, Set<Entry>>()
  #version: unknown
  /** How many versions it has seen. */
  #age = 0
  #weakLimit = 0
  #isReleaseDue = false

  /** @param spared How many of the latest newcomers are held all the same, until the data changes. */
  constructor(create: (args: unknown[]) => Entry, read: (entry: Entry) => unknown, spared: number) {
    this.#create = create
    this.#read = read
    this.#spared = spared
  }

  /** @param version Differs whenever the data behind the entries may have changed. */
  read(args: unknown[], version: unknown = this.#version): unknown {
    if (version !== this.#version) this.#grow(version)
    const slot = this.#slotFor(args)
    const entry = slot.strong ?? this.#hold(slot, args)
    if (slot.madeAt === this.#age) return this.#readNewcomer(slot, entry)
    if (slot.askedAt === slot.madeAt) this.#newcomers.delete(slot)
    slot.askedAt = this.#age
    return this.#read(entry)
  }

  #slotFor(args: unknown[]): Slot<Entry> {
    let slot = this.#root
    for (const arg of args) {
      const key = Object.is(arg, -0) ? MINUS_ZERO : arg
      let child = slot.children?.get(key)
      if (!child) (slot.children ??= new Map()).set(key, (child = { parent: slot, key, madeAt: 0, askedAt: 0 }))
      slot = child
    }
    return slot
  }

  #hold(slot: Slot<Entry>, args: unknown[]): Entry {
    const survivor = slot.weak?.deref()
    if (!survivor) slot.madeAt = slot.askedAt = this.#age
    slot.weak = undefined
    this.#weak.delete(slot)
    this.#strong.add(slot)
    return (slot.strong = survivor ?? this.#create(args))
  }

  #readNewcomer(slot: Slot<Entry>, entry: Entry): unknown {
    const newcomers = this.#newcomers
    newcomers.delete(slot)
    if (newcomers.add(slot).size > this.#spared && !this.#isReleaseDue) {
      this.#isReleaseDue = true
      void Promise.resolve().then(() => {
        this.#isReleaseDue = false
        const spared = [...newcomers].slice(-this.#spared).filter(({ madeAt }) => madeAt === this.#age)
        this.#release([...newcomers].filter((each) => !spared.includes(each)))
      })
    }
    const asker = currentReader() ?? currentSelector()
    if (asker) this.#holders.set(asker, (this.#holders.get(asker) ?? new Set()).add(entry))
    const result = this.#read(entry)
    // Many entries may share one result, such as a constant, which must not keep them all.
    if (typeof result === 'object' && result !== null) this.#holders.set(result, new Set([entry]))
    return result
  }

  #grow(version: unknown): void {
    this.#version = version
    if (++this.#age % PERIOD !== 0) return
    this.#holders = new WeakMap()
    const idle = []
    for (const slot of this.#strong) if (slot.askedAt < this.#age - PERIOD) idle.push(slot)
    this.#release(idle)
  }

  #release(slots: Slot<Entry>[]): void {
    for (const slot of slots) {
      slot.weak = new WeakRef(slot.strong!)
      slot.strong = undefined
      this.#strong.delete(slot)
      this.#newcomers.delete(slot)
      this.#weak.add(slot)
    }
    if (this.#weak.size <= this.#weakLimit) return
    for (const slot of this.#weak) if (!slot.weak!.deref()) this.#remove(slot)
    this.#weakLimit = this.#weak.size * 2
  }

  #remove(slot: Slot<Entry>): void {
    this.#weak.delete(slot)
    slot.weak = undefined
    for (; slot.parent && !slot.strong && !slot.weak && !slot.children?.size; slot = slot.parent) {
      slot.parent.children!.delete(slot.key)
    }
  }
}
