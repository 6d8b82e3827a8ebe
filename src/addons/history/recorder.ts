import type { UnknownAction } from 'redux'
import { looksEqual } from '../../changes/looks-equal.js'
import { differingKeys, pick, revert, type States } from '../../changes/roots.js'
import type { JournalCommit, Rewrite } from '../../journal/followers.js'
import { type Journal, journalOf } from '../../journal/journal.js'
import type { Span } from '../../journal/spans.js'
import type { StorePort } from '../../store/port.js'
import { storeActions } from '../../store/store-actions.js'
import { Grouping } from './grouping.js'
import { NextStep } from './next-step.js'
import type { Recording } from './options.js'
import { type Direction, type Step, Timeline } from './timeline.js'

/** An undo or a redo that the store has not yet taken. Under `apply`, `made` is what that has dispatched so far. */
interface Move {
  readonly direction: Direction
  readonly step: Step
  readonly spans: readonly Span[]
  made?: Span
  isApplying?: boolean
}

/** Sorts a store's commits into the steps of a timeline. */
export class Recorder {
  readonly grouping: Grouping
  readonly #timeline: Timeline
  readonly #next: Record<Direction, NextStep>
  readonly #port: StorePort
  readonly #journal: Journal
  readonly #options: Recording
  readonly #ignores: (action: UnknownAction) => unknown
  #move: Move | undefined
  /** The states that an `apply` was given, and has yet to bring about. */
  #awaited: States | undefined
  /** What the observers are hearing of, in which of the store's steps. What they dispatch is treated as that was. */
  #cause: { readonly kind: 'edit' | 'move' | 'ignored'; readonly step: number } | undefined

  constructor(port: StorePort, options: Recording) {
    // An option that throws must not cost the user a step.
    const guarded = (ask: (action: UnknownAction) => unknown) => (action: UnknownAction) => {
      try {
        return ask(action)
      } catch (error) {
        return port.afterObservers(() => {
          throw error
        })
      }
    }
    const timeline = (this.#timeline = new Timeline(options.limit, port.atomic))
    this.#next = {
      undo: new NextStep(timeline, 'undo', port.atomic),
      redo: new NextStep(timeline, 'redo', port.atomic),
    }
    this.grouping = new Grouping(guarded(options.groupOf), options.groupWithin)
    this.#port = port
    this.#journal = journalOf(port)
    this.#options = options
    this.#ignores = guarded(options.ignores)
  }

  get spans(): Span[] {
    return this.#timeline.steps.flatMap((step) => step.spans)
  }

  nextStep(direction: Direction): Step | undefined {
    return this.#next[direction].find(this.#journal.shown)
  }

  clear(): void {
    this.#timeline.clear()
    this.#forgetNext()
  }

  replayed(rewrite: Rewrite, rolledBack: ReadonlySet<number>): void {
    this.#timeline.replayed(rewrite, rolledBack)
    this.#forgetNext()
  }

  /** Dispatches an undo or a redo. The timeline follows only once the store has taken it. */
  move(direction: Direction): boolean {
    const port = this.#port
    port.requireIdle(`history.${direction}`)
    const root = this.#journal.shown
    this.#forgetNext()
    const step = this.nextStep(direction)
    if (!step) return false
    const reverted = revert(step.spans, root, port.atomic)
    const move = (this.#move = { direction, step, spans: step.spans })
    if (this.#options.apply) port.batch(() => this.#apply(move, root, reverted))
    else this.#journal.revert(step.spans, pick(reverted, differingKeys(root, reverted)))
    return this.#move !== move
  }

  record(commit: JournalCommit): void {
    const timeline = this.#timeline
    const { step, effect: action = commit.action } = commit
    const span = this.#spanOf(commit)
    const isChange = differingKeys(span.before, span.after).length > 0
    const move = this.#move
    const cause = this.#cause?.step === step ? this.#cause.kind : undefined
    const inherited = commit.depth > 0 ? cause : undefined

    if (move?.isApplying) {
      move.made = {
        ...span,
        before: (move.made ?? span).before,
        isAbove: span.isAbove || move.made?.isAbove,
        serials: [...(move.made?.serials ?? []), commit.serial],
      }
      this.#cause = { kind: 'move', step }
    } else if (move && commit.spans === move.spans) {
      this.#finish(move, span)
      this.#cause = { kind: 'move', step }
    } else if (isChange && this.#isAwaited(span)) {
      timeline.skip()
      this.#cause = { kind: 'move', step }
    } else if (this.#isBaseline(commit)) {
      this.clear()
      this.#cause = { kind: 'ignored', step }
    } else if (commit.origin === 'external' || inherited === 'ignored' || (action && this.#ignores(action))) {
      if (isChange || commit.shown) timeline.skip()
      if (isChange) for (const next of Object.values(this.#next)) next.changed(span)
      this.#cause = { kind: cause ?? 'ignored', step }
      return
    } else if (inherited === 'move') {
      if (isChange) timeline.absorb(span)
    } else {
      this.grouping.see({ ...commit, action })
      if (isChange && !this.grouping.joins()) timeline.close()
      if (isChange) timeline.extend(span, action)
      this.#cause = { kind: 'edit', step }
    }
    if (isChange) this.#forgetNext()
  }

  #apply(move: Move, root: States, reverted: States): void {
    const keys = this.#options.keys.filter((key) => key in root && this.#port.leaf(key))
    const [previous, next] = [pick(root, keys), pick(reverted, keys)]
    move.isApplying = true
    try {
      this.#options.apply!({ previous, next })
      this.#port.currentRoot()
    } finally {
      move.isApplying = false
      this.#timeline.skip()
      this.#forgetNext()
    }
    const isMade = move.made && differingKeys(move.made.before, move.made.after).length > 0
    this.#finish(move, isMade ? move.made! : { serials: [], before: previous, after: next })
    this.#awaited = isMade ? undefined : next
  }

  /** Whether a change is the one that an `apply` makes later, as after an `await`. Any other change ends the wait for that. */
  #isAwaited({ after }: Span): boolean {
    const awaited = this.#awaited
    this.#awaited = undefined
    return awaited !== undefined && looksEqual(awaited, after, this.#port.atomic)
  }

  #finish({ direction, step }: Move, span: Span): void {
    this.#move = undefined
    this.#timeline.move(direction, step, span)
    this.#forgetNext()
  }

  #forgetNext(): void {
    for (const next of Object.values(this.#next)) next.forget()
  }

  /** What a commit did to the listed leaves. Undo can neither mount nor unmount, so one that came or went is forgotten. */
  #spanOf(commit: JournalCommit): Span {
    const { action, serial, previous, next, shown } = commit
    const mounted = storeActions.mount.match(action) ? action.payload.keys : []
    const keys = this.#options.keys.filter((key) => {
      const comesOrGoes = mounted.includes(key) || !(key in previous && key in next)
      if (comesOrGoes && !Object.is(previous[key], next[key])) {
        this.#timeline.forget(key)
        this.#forgetNext()
      }
      if (comesOrGoes && (key in previous || key in next)) this.#timeline.skip()
      // State that waits at a key for its leaf is not the history's to change.
      return !comesOrGoes && this.#port.leaf(key)
    })
    const logged = { serials: [serial], before: pick(previous, keys), after: pick(next, keys) }
    // An ordinary commit is recorded as the log has it, even beneath an overlay, so that replays keep its step right.
    if (!shown || !(commit.effect || commit.origin === 'external' || this.#move?.isApplying || this.#awaited))
      return logged
    const isAbove = keys.some((key) => shown.before[key] !== previous[key] || shown.after[key] !== next[key])
    return { ...logged, before: pick(shown.before, keys), after: pick(shown.after, keys), isAbove }
  }

  #isBaseline({ action, replaced }: JournalCommit): boolean {
    if (storeActions.reset.match(action) && action.payload.all) return true
    return replaced.some((key) => this.#options.keys.includes(key) && this.#port.leaf(key))
  }
}
