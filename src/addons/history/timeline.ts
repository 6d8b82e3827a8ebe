import type { UnknownAction } from 'redux'
import { differingKeys, pick, revert, type States } from '../../changes/roots.js'
import type { Rewrite } from '../../journal/followers.js'
import type { Span } from '../../journal/spans.js'
import type { Class } from '../../values/kind.js'
import { haveSameItems } from '../../values/shallow-equal.js'

export type Direction = 'undo' | 'redo'

/** What one undo or redo takes back. It has several spans where changes that are no step came between its commits. */
export interface Step {
  spans: readonly Span[]
  /** The actions that made it, by the serials of their commits. An undo hands them on to its redo. */
  readonly actions: Map<number, UnknownAction>
  /** For an undo or a redo: the step that it took back, which returns if its own commits are rolled back. */
  readonly undone?: Step | undefined
  /** Those actions as users get them, which is the same list until they change. */
  list?: readonly UnknownAction[] | undefined
}

/** From so many spans on, a step is not expected to come to nothing. */
const LONG = 4

/** The steps in both directions. To redo is to take back an undo, so both are alike. It knows nothing of the store. */
export class Timeline {
  /** The next step in each direction is the last of its list. */
  #stacks: Record<Direction, Step[]> = { undo: [], redo: [] }
  /** The step being made. It drops the redo only when it is closed, since it may yet come to nothing. */
  #open: Step | undefined
  /** The spans that end at the latest commit, and so can take in the next. */
  #growing = new Set<Span>()
  readonly #limit: number
  readonly #atomic: readonly Class[]

  constructor(limit: number, atomic: readonly Class[]) {
    this.#limit = limit
    this.#atomic = atomic
  }

  get steps(): Step[] {
    return [...this.#stacks.undo, ...this.#stacks.redo, ...(this.#open ? [this.#open] : [])]
  }

  /** The steps in a direction, nearest first. */
  *candidates(direction: Direction): Generator<Step> {
    const open = this.#open && this.#counts(this.#open) ? this.#open : undefined
    if (open && direction === 'redo') return
    const stack = this.#stacks[direction]
    const nearest = open ? stack.length : stack.length - 1
    for (let index = nearest; index >= 0 && index > nearest - this.#limit; index--) yield stack[index] ?? open!
  }

  /** Whether a step has something left to take back. That costs a merge for each span, so a long step first tries its last span alone. */
  hasEffect({ spans }: Step, root: States): boolean {
    return (spans.length > LONG && this.#differs(spans.slice(-1), root)) || this.#differs(spans, root)
  }

  /** Makes a change a part of the open step. */
  extend(span: Span, action: UnknownAction | undefined): void {
    const step: Step = (this.#open ??= { spans: [], actions: new Map() })
    this.#append([step], span)
    if (action) step.actions.set(span.serials[0]!, action)
    step.list = undefined
  }

  /** Takes in what an observer did about an undo or a redo. It is no step, and the next move in either direction takes it back. */
  absorb(span: Span): void {
    this.#append(
      Object.values(this.#stacks).flatMap((stack) => stack.slice(-1)),
      span,
    )
  }

  /** Notes a commit that belongs to no step. */
  skip(): void {
    this.#growing.clear()
  }

  /** Ends the open step, so that the next change begins another. */
  close(): void {
    const open = this.#open
    this.#open = undefined
    if (!open || !this.#counts(open)) return
    const { undo } = this.#stacks
    if (undo.push(open) > this.#limit) undo.shift()
    this.#stacks.redo = []
  }

  /** Notes that the store has taken back a step, in that span. The steps that were passed over go with it. */
  move(direction: Direction, step: Step, span: Span): void {
    this.close()
    const stack = this.#stacks[direction]
    if (stack.includes(step)) stack.length = stack.indexOf(step)
    this.#stacks[direction === 'undo' ? 'redo' : 'undo'].push({
      ...step,
      spans: [span],
      undone: { ...step, undone: undefined },
    })
    this.skip()
  }

  clear(): void {
    this.#stacks = { undo: [], redo: [] }
    this.#open = undefined
    this.skip()
  }

  /** Makes the steps what their commits became in a replay. */
  replayed(rewrite: Rewrite, rolledBack: ReadonlySet<number>): void {
    for (const [stack, other] of [
      [this.#stacks.undo, this.#stacks.redo],
      [this.#stacks.redo, this.#stacks.undo],
    ] as const) {
      const isRefused = (step: Step | undefined): boolean =>
        !!step?.undone && !!step.spans[0]?.serials.some((serial) => rolledBack.has(serial))
      while (isRefused(stack.at(-1))) other.push(stack.pop()!.undone!)
    }
    for (const step of this.steps) {
      for (const serial of rolledBack.size > 0 ? step.actions.keys() : []) {
        if (rolledBack.has(serial) && step.actions.delete(serial)) step.list = undefined
      }
    }
    this.#rewrite(rewrite)
  }

  /** Takes a leaf out of every step. */
  forget(key: string): void {
    const others = (states: States): States =>
      pick(
        states,
        Object.keys(states).filter((other) => other !== key),
      )
    this.#rewrite((spans) => spans.map((span) => ({ ...span, before: others(span.before), after: others(span.after) })))
  }

  #rewrite(rewrite: Rewrite): void {
    const emptied = new Set<Step>()
    for (const step of this.steps) {
      const spans = rewrite(step.spans)
      if (haveSameItems(spans, step.spans)) continue
      step.spans = spans
      if (!this.#counts(step)) emptied.add(step)
    }
    const { undo, redo } = this.#stacks
    this.#stacks = { undo: undo.filter((step) => !emptied.has(step)), redo: redo.filter((step) => !emptied.has(step)) }
    this.skip()
  }

  #append(steps: readonly Step[], span: Span): void {
    const growing = new Set<Span>()
    for (const step of steps) {
      const last = step.spans.at(-1)
      const isJoined = last !== undefined && this.#growing.has(last) && !last.isAbove && !span.isAbove
      if (isJoined) last.serials.push(...span.serials)
      const joined = isJoined ? { ...last, after: span.after } : { ...span, serials: [...span.serials] }
      step.spans = [...(isJoined ? step.spans.slice(0, -1) : step.spans), joined]
      growing.add(joined)
    }
    this.#growing = growing
  }

  /** Whether a step changed anything, all in all. */
  #counts({ spans }: Step): boolean {
    if (spans.length > LONG) return spans.some(({ before, after }) => differingKeys(before, after).length > 0)
    return spans.length > 0 && this.#differs(spans, spans.at(-1)!.after)
  }

  #differs(spans: readonly Span[], root: States): boolean {
    return differingKeys(root, revert(spans, root, this.#atomic)).length > 0
  }
}
