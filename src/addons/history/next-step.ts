import { type Footprint, footprintOf, overlaps } from '../../changes/footprint.js'
import type { States, Transition } from '../../changes/roots.js'
import type { Class } from '../../values/kind.js'
import type { Direction, Step, Timeline } from './timeline.js'

/** Past this many spans to watch, the step is found afresh each time. */
const MOST_WATCHED = 100

/**
 * The step that an undo, or a redo, would take. Finding it can take a merge, so it is remembered for as long as the
 * changes that are no step keep clear of the steps that were looked at.
 */
export class NextStep {
  readonly #timeline: Timeline
  readonly #direction: Direction
  readonly #atomic: readonly Class[]
  #found: { readonly step: Step | undefined; readonly seen: readonly Step[]; footprints?: Footprint[] } | undefined

  constructor(timeline: Timeline, direction: Direction, atomic: readonly Class[]) {
    this.#timeline = timeline
    this.#direction = direction
    this.#atomic = atomic
  }

  /** The nearest step that has something left to take back. */
  find(root: States): Step | undefined {
    if (this.#found) return this.#found.step
    const seen: Step[] = []
    let step: Step | undefined
    for (const candidate of this.#timeline.candidates(this.#direction)) {
      seen.push(candidate)
      if (!this.#timeline.hasEffect(candidate, root)) continue
      step = candidate
      break
    }
    this.#found = { step, seen }
    return step
  }

  /** To be called when the timeline has changed. */
  forget(): void {
    this.#found = undefined
  }

  /** To be called for a change that is no step. */
  changed(change: Transition): void {
    const found = this.#found
    if (!found || found.seen.length === 0) return
    const footprint = ({ before, after }: Transition): Footprint => footprintOf(before, after, this.#atomic)
    const spans = found.seen.flatMap((step) => step.spans)
    const places = spans.length <= MOST_WATCHED ? footprint(change) : true
    if (places === true || (found.footprints ??= spans.map(footprint)).some((watched) => overlaps(watched, places)))
      this.forget()
  }
}
