import { looksEqual } from '../../changes/looks-equal.js'
import { differingKeys, type States, withStates, withStatesOf } from '../../changes/roots.js'
import { withIdentitiesOf } from '../../journal/confirmed-state.js'
import type { StorePort } from '../../store/port.js'
import { withEffect, withEffects } from './effects.js'
import { EMPTY, type Entry, type OutboxState } from './queue.js'

/** A root that is shown, and the root that it was made from by the effects of the queue. */
export interface View {
  readonly shown: States
  readonly beneath: States
  readonly queue: readonly Entry[]
  /** The leaves that the effects have read or written. */
  readonly touched: ReadonlySet<string>
}

/** Works out what is shown, and remembers what lies beneath each root that it has made. */
export class Views {
  readonly #port: StorePort
  readonly #key: string
  /** By root, since DevTools and hosts give the reducer any of its earlier results. */
  readonly #byRoot = new WeakMap<States, View>()
  #latest: View | undefined

  constructor(port: StorePort, key: string) {
    this.#port = port
    this.#key = key
  }

  stateIn(root: States): OutboxState {
    return (this.#port.leaf(this.#key) && (root[this.#key] as OutboxState | undefined)) ?? EMPTY
  }

  of(root: States): View {
    const known = this.#byRoot.get(root)
    if (known) return known
    const latest = this.#latest
    if (!latest || latest.shown[this.#key] !== root[this.#key])
      return { shown: root, beneath: root, queue: [], touched: NONE }
    // A host has copied the root, and may have changed some leaves.
    const beneath = withStatesOf(latest.beneath, differingKeys(latest.shown, root), root)
    return this.keep({ ...latest, shown: root, beneath })
  }

  /** Remembers a view. It gets a root of its own if it shows the same as another with something else beneath. */
  keep(view: View): View {
    const twin = this.#byRoot.get(view.shown)
    if (twin?.beneath === view.beneath) return twin
    const isBare = view.queue.length === 0
    const shown = twin || (!isBare && view.shown === view.beneath) ? { ...view.shown } : view.shown
    const kept = { ...view, shown, beneath: isBare ? shown : view.beneath }
    this.#latest = isBare ? undefined : kept
    if (!isBare) this.#byRoot.set(shown, kept)
    return kept
  }

  /** The view of another root. If it `isStrict`, it throws where the effect of the last entry does. */
  over(beneath: States, last: View, { isStrict, isAfresh }: { isStrict?: boolean; isAfresh?: boolean } = {}): View {
    const port = this.#port
    const { queue } = this.stateIn(beneath)
    const done = isAfresh ? 0 : this.#stillShown(beneath, queue, last)
    const touched = new Set(done > 0 ? last.touched : [])
    const start = done > 0 ? withStatesOf(beneath, last.touched, last.shown) : beneath
    let shown = withEffects(port, start, queue.slice(done, isStrict ? -1 : undefined), touched)
    // The rows that the effects have made again must not look changed.
    if (done === 0 && last.queue.length > 0) shown = withIdentitiesOf(last.shown, shown, port.atomic)
    if (isStrict) shown = withEffect(port, shown, queue.at(-1)!, touched)
    touched.delete(this.#key)
    return {
      shown: withStates(shown, this.#key in beneath ? [this.#key] : [], (key) => beneath[key]),
      beneath,
      queue,
      touched,
    }
  }

  /**
   * A fast path: how many entries at the front of the queue need not be made again. That is all that the last view had,
   * where the only change beneath them is that the effects of the entries before them have become a part of the state.
   */
  #stillShown(beneath: States, queue: readonly Entry[], last: View): number {
    const gone = last.queue.findIndex(({ id }) => id === queue[0]?.id)
    const staying = last.queue.length - gone
    if (gone < 0 || staying > queue.length) return 0
    for (let at = 0; at < staying; at++) if (last.queue[gone + at]!.id !== queue[at]!.id) return 0
    const expected = withEffects(this.#port, last.beneath, last.queue.slice(0, gone), new Set())
    const isSame = (key: string): boolean =>
      gone === 0 ? Object.is(expected[key], beneath[key]) : looksEqual(expected[key], beneath[key], this.#port.atomic)
    return [...last.touched].every(isSame) ? staying : 0
  }
}

const NONE: ReadonlySet<string> = /* @__PURE__ */ new Set()
