// Decides where each action goes while mutations are waiting: beneath their effects, or into the queue behind them.

import type { UnknownAction } from 'redux'
import { looksEqual } from '../../changes/looks-equal.js'
import { differingKeys, mergeRoots, revert, type States, withStatesOf, withWritten } from '../../changes/roots.js'
import { withIdentitiesOf } from '../../journal/confirmed-state.js'
import { type Journal, journalOf } from '../../journal/journal.js'
import { hasIterator, KeptAction, snapshotOf } from '../../journal/kept-action.js'
import type { Arrival, Split } from '../../journal/overlay.js'
import type { StorePort } from '../../store/port.js'
import { isStoreAction, storeActions } from '../../store/store-actions.js'
import { randomId } from '../../values/random-id.js'
import { editsOf } from './edits.js'
import { withEffect } from './effects.js'
import { actionOf } from './mutation.js'
import type { Entry } from './queue.js'
import { savedCopy } from './saving.js'
import type { View, Views } from './views.js'

/** An ordinary action, once it has been confirmed or queued. */
type Placed = Omit<Split, 'shown'> & { readonly view: View }

export class Splitter {
  readonly #port: StorePort
  readonly #journal: Journal
  readonly #key: string
  readonly #views: Views

  constructor(port: StorePort, key: string, views: Views) {
    this.#port = port
    this.#journal = journalOf(port)
    this.#key = key
    this.#views = views
  }

  split(arrival: Arrival): Split | undefined {
    const { action, root, isExternal, undone } = arrival
    const view = this.#views.of(root)
    const isOwn = action.type.startsWith(`${this.#key}.`) && this.#port.hasMethodsFor(action.type)
    if (isOwn) return this.#own(action, view)
    const isStoreOwn = isStoreAction(action)
    const mayBringQueue = isStoreOwn && (!storeActions.load.match(action) || action.payload.keys.includes(this.#key))
    if (view.queue.length === 0 && !mayBringQueue) return undefined
    return isExternal || (isStoreOwn && !undone) ? this.#beneath(arrival, view) : this.#ordinary(arrival, view)
  }

  #own(action: UnknownAction, view: View): Split {
    const { next, touched } = this.#port.reduce(view.beneath, action)
    const added = action.type === `${this.#key}.enqueue` ? this.#views.stateIn(next).queue.at(-1) : undefined
    const { shown } = this.#views.keep(this.#views.over(next, view, { isStrict: added !== undefined }))
    return { shown, logged: { action, touched }, isOwn: true, effect: added && actionOf(this.#port, added) }
  }

  /** What happened elsewhere, and a load, a reset or a mount, goes beneath the effects, which are then made again. */
  #beneath({ action, prepare }: Arrival, view: View): Split {
    const prepared = prepare(view.beneath)
    const { next, touched } = prepared?.next
      ? { next: prepared.next, touched: undefined }
      : this.#port.reduce(view.beneath, action)
    // Other methods may give the same entries other effects.
    const isAfresh = storeActions.mount.match(action) || storeActions.unmount.match(action)
    return {
      shown: this.#views.keep(this.#views.over(next, view, { isAfresh })).shown,
      logged: { action, touched, note: prepared?.note },
    }
  }

  #ordinary({ action, undone }: Arrival, view: View): Split {
    const port = this.#port
    const snapshot = snapshotOf(action)
    const { next: wanted, touched } = port.reduce(view.shown, action)
    const changed = differingKeys(view.shown, wanted)
    if (![...changed, ...touched!].some((key) => view.touched.has(key) || key === this.#key)) {
      const beneath = withStatesOf(view.beneath, changed, wanted)
      const { shown } = this.#views.keep({ ...view, shown: wanted, beneath })
      return { shown, logged: { action, touched, note: { snapshot } } }
    }

    const { atomic } = port
    const kept = new KeptAction(action, snapshot, wanted, changed)
    const confirmed = (beneath: States, seen?: Set<string>): Placed => ({
      view: this.#views.over(beneath, view),
      logged: { action, touched: seen, note: { snapshot } },
    })
    const mergeBeneath = (): Placed =>
      confirmed(
        undone
          ? revert(undone, view.beneath, atomic)
          : mergeRoots({ before: view.shown, after: wanted }, view.beneath, { atomic, prefer: 'changed' }),
      )
    const runBeneath = (): Placed => {
      const running = { methods: true, reducerOf: () => true, touched: new Set<string>() }
      const written = port.run(() => kept.remake(wanted), view.beneath, running)
      return confirmed(withWritten(view.beneath, written), running.touched)
    }

    // A plain reducer knows only its own state, so what it did depends on no mutation.
    const ofReducers = changed.filter((key) => port.leaf(key)?.hasReducer && !touched!.has(key))
    const [shown, beneath] = [view.shown, view.beneath].map((root) => withStatesOf(root, ofReducers, wanted)) as [
      States,
      States,
    ]
    const queue = (entry: Entry): Placed => ({ ...this.#queued(entry, { ...view, shown, beneath }), effect: action })
    const queueAction = (): Placed => {
      let again = action
      port.tryOut(view.shown, new Set(), () => (again = kept.remake(wanted)))
      return queue({ kind: 'action', id: randomId(), action: again })
    }
    const queueEdits = (): Placed =>
      queue({
        kind: 'edits',
        id: randomId(),
        edits: differingKeys(shown, wanted).flatMap((key) => editsOf(shown[key], wanted[key], atomic, [key])),
      })

    // The queue is shared between tabs, so what an action does to leaves that are not saved stays out of it if it can.
    const isPrivate = this.#journal.saverOf(this.#key) && !changed.some((key) => this.#journal.saverOf(key))
    const reruns = undone || hasIterator(action) ? [] : [runBeneath, ...(isPrivate ? [mergeBeneath] : []), queueAction]
    const { view: next, ...split } =
      this.#firstThatShows(wanted, [...reruns, mergeBeneath, queueEdits]) ?? mergeBeneath()
    const kin = withStatesOf(withIdentitiesOf(wanted, next.shown, atomic), [this.#key], next.shown)
    return { ...split, shown: this.#views.keep({ ...next, shown: kin }).shown }
  }

  /** The first of the ways to take an action that shows what the action did. */
  #firstThatShows(wanted: States, placements: (() => Placed)[]): Placed | undefined {
    for (const place of placements) {
      try {
        const placed = place()
        const { shown } = placed.view
        const isSame = (key: string): boolean =>
          key === this.#key || looksEqual(wanted[key], shown[key], this.#port.atomic)
        if (differingKeys(wanted, shown).every(isSame)) return placed
      } catch {
        // The action cannot run without the effects, or what it needs cannot be saved.
      }
    }
    return undefined
  }

  #queued(given: Entry, view: View): Placed {
    const port = this.#port
    const entry = savedCopy(this.#journal.saverOf(this.#key), given)
    const action = { type: `${this.#key}.enqueue`, payload: [entry] }
    const state = port.tryOut(view.beneath, new Set(), () => port.join(action)).get(this.#key)
    const touched = new Set(view.touched)
    const withQueue = (root: States): States => ({ ...root, [this.#key]: state })
    const beneath = withQueue(view.beneath)
    const shown = withQueue(withEffect(port, view.shown, entry, touched))
    touched.delete(this.#key)
    return {
      view: { shown, beneath, queue: this.#views.stateIn(beneath).queue, touched },
      logged: { action, touched: new Set([this.#key]) },
    }
  }
}
