import type { UnknownAction } from 'redux'
import { replacedKeys } from '../../changes/reach.js'
import { differingKeys, pick } from '../../changes/roots.js'
import type { CommitRecord, LoadNote, Root, Span } from '../../store/commit.js'
import { notedLoad } from '../../store/loads.js'
import { isStoreAction, storeActions } from '../../store/store-actions.js'
import type { StoreCore } from '../../store/store-core.js'
import { Grouping } from './grouping.js'
import { type Direction, type Step, Timeline } from './timeline.js'

export interface Recording {
  readonly keys: readonly string[]
  readonly limit: number
  readonly ignores: (action: UnknownAction) => unknown
  readonly groupOf: (action: UnknownAction) => unknown
  readonly groupWithin: number
}

/** Sorts a store's commits into the steps of a timeline. */
export class Recorder {
  readonly grouping: Grouping
  readonly #timeline: Timeline
  readonly #core: StoreCore
  readonly #keys: readonly string[]
  readonly #ignores: (action: UnknownAction) => unknown
  /** The undos and redos that this history has dispatched, and the store has not yet taken. */
  readonly #moves = new WeakMap<LoadNote, { readonly direction: Direction; readonly step: Step }>()
  #root: Root
  /** Working these out can take a merge, so they are kept until a listed leaf or the timeline changes. */
  #can: Partial<Record<Direction, boolean>> = {}
  /** What observers are answering, in which of the store's steps. Their answers are treated as that was. */
  #cause: { readonly kind: 'edit' | 'move' | 'ignored'; readonly step: number } | undefined

  constructor(core: StoreCore, { keys, limit, ignores, groupOf, groupWithin }: Recording) {
    // An option that throws must not cost the user a step.
    const guarded = (ask: (action: UnknownAction) => unknown) => (action: UnknownAction) => {
      try {
        return ask(action)
      } catch (error) {
        return core.observers.afterwards(() => {
          throw error
        })
      }
    }
    this.#timeline = new Timeline(limit, core.atomic)
    this.grouping = new Grouping(guarded(groupOf), groupWithin)
    this.#core = core
    this.#keys = keys
    this.#ignores = guarded(ignores)
    this.#root = core.getState()
  }

  can(direction: Direction): boolean {
    this.#core.catchUp()
    return (this.#can[direction] ??= this.#timeline.has(direction, this.#root))
  }

  clear(): void {
    this.#timeline.clear()
    this.#can = {}
  }

  /** Dispatches an undo or a redo. The timeline follows only once the store has taken it. */
  move(direction: Direction): boolean {
    this.#core.requireIdle(`history.${direction}`)
    this.#core.catchUp()
    const target = this.#timeline.target(direction, this.#root)
    if (!target) return false
    const note: LoadNote = { kind: 'revert', spans: target.step.spans }
    this.#moves.set(note, { direction, step: target.step })
    this.#core.dispatch(notedLoad(target.states, note))
    return !this.#moves.has(note)
  }

  record(commit: CommitRecord): void {
    const timeline = this.#timeline
    const { action, note, step, serial } = commit
    const span = this.#spanOf(commit)
    const isChange = differingKeys(span.before, span.after).length > 0
    const move = note && this.#moves.get(note)
    const cause = this.#cause?.step === step ? this.#cause.kind : undefined
    const answers = commit.depth > 0 ? cause : undefined
    if (isStoreAction(action) || this.#keys.some((key) => !Object.is(commit.previous[key], commit.next[key])))
      this.#can = {}
    this.#root = commit.next

    if (move) {
      this.#moves.delete(note)
      timeline.move(move.direction, move.step, span)
      this.#cause = { kind: 'move', step }
    } else if (this.#isBaseline(commit)) {
      timeline.clear()
      this.#cause = { kind: 'ignored', step }
    } else if (commit.origin === 'external' || answers === 'ignored' || (action && this.#ignores(action))) {
      if (note?.kind === 'withdrawal') timeline.rebase(note.history)
      timeline.skip(serial)
      this.#cause = { kind: cause ?? 'ignored', step }
    } else if (answers === 'move') {
      if (isChange) timeline.absorb(span)
    } else {
      this.grouping.see(commit)
      if (isChange && !this.grouping.joins()) timeline.close()
      if (isChange) timeline.extend(span)
      this.#cause = { kind: 'edit', step }
    }
  }

  /** What a commit did to the listed leaves. Undo can neither mount nor unmount, so one that came or went is forgotten. */
  #spanOf({ action, previous, next, serial }: CommitRecord): Span {
    const mounted = storeActions.mount.match(action) ? action.payload.keys : []
    const keys = this.#keys.filter((key) => {
      const comesOrGoes = mounted.includes(key) || !(key in previous && key in next)
      if (comesOrGoes && !Object.is(previous[key], next[key])) this.#timeline.forget(key)
      if (comesOrGoes && (key in previous || key in next)) this.#timeline.skip(serial)
      return !comesOrGoes && this.#isMounted(key)
    })
    return { first: serial, last: serial, before: pick(previous, keys), after: pick(next, keys) }
  }

  #isBaseline(commit: CommitRecord): boolean {
    const { action, note } = commit
    if (storeActions.reset.match(action) && action.payload.all) return true
    const isNoted = note?.kind === 'revert' || (note?.kind === 'rebase' && note.baseline)
    const keys = isNoted && storeActions.load.match(action) ? action.payload.keys : replacedKeys(commit)
    return keys.some((key) => this.#keys.includes(key) && this.#isMounted(key))
  }

  /** State that waits at a key for its leaf is not the history's to change. */
  #isMounted(key: string): boolean {
    return this.#core.table.leaves.has(key)
  }
}
