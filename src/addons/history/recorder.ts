import { mistake } from '../../errors/mistake.js'
import { type AnyStore, storeActions } from '../../index.js'
import { readKey } from '../../values/keys.js'
import { isInObserver } from './as-observer.js'
import { type Direction, type Snapshot, Timeline } from './timeline.js'

/**
 * Sorts a store's commits into the steps of a timeline.
 *
 * It needs both middleware and an observer. Observers hear of a batch as one change, so only middleware sees a load in
 * the middle of it. Middleware cannot see where a batch ends, and misses time travel and perhaps a host's actions.
 */
export class Recorder {
  readonly timeline: Timeline
  readonly stop: () => void
  readonly #store: AnyStore
  readonly #keys: readonly string[]
  /** The loads that this history dispatched, by the states that they carry. */
  readonly #moves = new WeakMap<object, Direction>()
  /** The last root that the timeline has taken in. */
  #recorded: unknown
  /** The last root that observers were told of. While it lags, a batch or a round of answers is still going on. */
  #announced: unknown
  /** The action on its way through the middleware, until its commit is recorded. */
  #inFlight: unknown
  /** Set by a move or a new baseline, whose answers are no step. */
  #absorbing = false
  /** Whether the last dispatch that was looked into came from an observer. */
  #answering = false

  /** @param onChange Called when the timeline may have changed, though not for each commit of a batch. */
  constructor(store: AnyStore, keys: readonly string[], limit: number, onChange: () => void) {
    this.#store = store
    this.#keys = keys
    this.#recorded = this.#announced = store.getState()
    this.timeline = new Timeline(this.#snapshot(), limit)

    const stopObserving = store.observe([], (root: unknown, _previous, { action, depth }) => {
      if (root === this.#recorded) this.#catchUp(false)
      else this.#catchUp(depth === 0, root === store.getState() ? action : undefined)
      this.#announced = root
      onChange()
    })
    const removeMiddleware = store.addMiddleware(() => (next) => (action) => {
      const result = this.#follow(action, next)
      // An action that keeps the root, as a reset may, reaches no observer.
      if (this.#announced === this.#recorded) onChange()
      return result
    })
    this.stop = () => {
      stopObserving()
      removeMiddleware()
    }
  }

  /** Takes in the latest commit. An observer that was added before this one gets to see it first. */
  update(): void {
    this.#catchUp(true)
  }

  /** Loads the next snapshot in a direction. The timeline follows only once the store has taken the load. */
  move(direction: Direction): boolean {
    try {
      this.#store.getState()
    } catch {
      // Redux refuses that only while a reducer runs, in words that would not lead anyone here.
      throw mistake('inside-commit', `history.${direction}`)
    }
    this.update()
    const { present } = this.timeline
    const target = this.timeline.target(direction)
    if (!target) return false
    const states = Object.fromEntries(
      this.#keys.flatMap((key, index) => (Object.is(target[index], present[index]) ? [] : [[key, target[index]]])),
    )
    this.#moves.set(states, direction)
    this.#store.load(states)
    return !this.#moves.has(states)
  }

  #follow(action: unknown, next: (action: unknown) => unknown): unknown {
    this.update()
    // Asking the store is not free inside a batch, so it is asked only where the answer can have changed.
    if (this.#announced === this.#recorded || (this.#absorbing && !this.#answering)) {
      this.#answering = isInObserver(this.#store)
      if (!this.#answering) this.#beginStep()
    }
    const outer = this.#inFlight
    this.#inFlight = action
    try {
      const result = next(action)
      this.update()
      // A load or reset counts even where it changes nothing.
      if (this.#inFlight !== undefined && !this.#isRefusedMove(action)) this.#record(action)
      return result
    } finally {
      this.update()
      this.#inFlight = outer
    }
  }

  /** @param direct Whether a commit that bypassed the middleware is taken as made outside any observer. */
  #catchUp(direct: boolean, action?: unknown): void {
    if (this.#store.getState() === this.#recorded) return
    const bypassed = this.#inFlight === undefined
    if (bypassed && direct && (this.#announced === this.#recorded || this.#absorbing)) this.#beginStep()
    this.#record(bypassed ? action : this.#inFlight)
  }

  /** A move carries only states that differ, so one that left the root as it was has been stopped by middleware. */
  #isRefusedMove(action: unknown): boolean {
    return storeActions.load.match(action) && this.#moves.has(action.payload.state) && action.payload.keys.length > 0
  }

  #beginStep(): void {
    this.timeline.close()
    this.#absorbing = this.#answering = false
  }

  #record(action: unknown): void {
    const { timeline } = this
    const snapshot = this.#snapshot()
    this.#recorded = this.#store.getState()
    this.#inFlight = undefined

    // Undo can neither mount nor unmount, so a leaf that comes or goes does so in every step.
    const mounted = storeActions.mount.match(action) ? action.payload.keys : []
    for (const [index, state] of snapshot.entries()) {
      const before = timeline.present[index]
      if (Object.is(before, state)) continue
      if (before === undefined || state === undefined || mounted.includes(this.#keys[index]!))
        timeline.pin(index, state)
    }

    const direction = storeActions.load.match(action) && this.#moves.get(action.payload.state)
    if (direction) {
      this.#moves.delete(action.payload.state)
      timeline.move(direction, snapshot)
      this.#absorbing = true
    } else if (this.#setsBaseline(action, snapshot)) {
      timeline.restart(snapshot)
      this.#absorbing = true
    } else if (this.#absorbing) timeline.absorb(snapshot)
    else timeline.extend(snapshot)
  }

  #setsBaseline(action: unknown, snapshot: Snapshot): boolean {
    if (storeActions.reset.match(action) && action.payload.all) return true
    if (!storeActions.reset.match(action) && !storeActions.load.match(action)) return false
    return this.#keys.some((key, index) => snapshot[index] !== undefined && action.payload.keys.includes(key))
  }

  #snapshot(): Snapshot {
    const root: unknown = this.#store.getState()
    // State that waits at a key for its leaf is not the history's to change.
    return this.#keys.map((key) => (this.#store.initial(key) === undefined ? undefined : readKey(root, key)))
  }
}
