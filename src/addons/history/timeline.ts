import { differingKeys, pick } from '../../changes/roots.js'
import { rebaseSpans, revert } from '../../changes/spans.js'
import type { Rebased, Root, Span } from '../../store/commit.js'
import type { Class } from '../../values/kind.js'

export type Direction = 'undo' | 'redo'

/** What one undo or redo takes back. It has several spans where changes that are no step came between them. */
export interface Step {
  spans: readonly Span[]
}

/** From so many spans on, a step is not expected to come to nothing. */
const LONG = 4

/** The steps in both directions. To redo is to take back an undo, so both are alike. It knows nothing of the store. */
export class Timeline {
  /** The next step in each direction is the last of its list. */
  #stacks: Record<Direction, Step[]> = { undo: [], redo: [] }
  /** The step being made. It drops the redo only when it is closed, since it may yet come to nothing. */
  #open: Step | undefined
  /** The serial of the last commit that no span may reach across. */
  #gap = 0
  readonly #limit: number
  readonly #atomic: readonly Class[]

  constructor(limit: number, atomic: readonly Class[]) {
    this.#limit = limit
    this.#atomic = atomic
  }

  /** The nearest step in a direction that has something left to take back, and the states that doing so changes. */
  target(direction: Direction, root: Root): { readonly step: Step; readonly states: Root } | undefined {
    const open = this.#open && this.#counts(this.#open) ? this.#open : undefined
    if (open && direction === 'redo') return undefined
    const stack = this.#stacks[direction]
    const nearest = open ? stack.length : stack.length - 1
    for (let index = nearest; index >= 0 && index > nearest - this.#limit; index--) {
      const step = stack[index] ?? open!
      const reverted = revert(step.spans, root, this.#atomic)
      const keys = differingKeys(root, reverted)
      if (keys.length > 0) return { step, states: pick(reverted, keys) }
    }
    return undefined
  }

  /** Whether there is a target. Reverting a long step costs a merge for each span, so its last one may answer for it. */
  has(direction: Direction, root: Root): boolean {
    const { spans = [] } = (direction === 'undo' && this.#open) || {}
    if (spans.length > LONG && differingKeys(root, revert(spans.slice(-1), root, this.#atomic)).length > 0) return true
    return this.target(direction, root) !== undefined
  }

  /** Makes a change a part of the open step. */
  extend(span: Span): void {
    this.#append((this.#open ??= { spans: [] }), span)
  }

  /** Takes in an answer to an undo or a redo. It is no step, and the next move in either direction takes it back. */
  absorb(span: Span): void {
    for (const stack of Object.values(this.#stacks)) if (stack.length > 0) this.#append(stack[stack.length - 1]!, span)
  }

  /** Notes a commit that belongs to no step. */
  skip(serial: number): void {
    this.#gap = serial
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
    this.#stacks[direction === 'undo' ? 'redo' : 'undo'].push({ spans: [span] })
    this.skip(span.last)
  }

  clear(): void {
    this.#stacks = { undo: [], redo: [] }
    this.#open = undefined
  }

  /** Makes the steps what their commits became in a replay. */
  rebase(history: readonly Rebased[]): void {
    this.#rewrite((spans) => rebaseSpans(spans, history))
  }

  /** Takes a leaf out of every step. */
  forget(key: string): void {
    const others = (states: Root): Root =>
      pick(
        states,
        Object.keys(states).filter((other) => other !== key),
      )
    this.#rewrite((spans) => spans.map((span) => ({ ...span, before: others(span.before), after: others(span.after) })))
  }

  #rewrite(change: (spans: readonly Span[]) => Span[]): void {
    const { undo, redo } = this.#stacks
    for (const step of [...undo, ...redo, ...(this.#open ? [this.#open] : [])]) step.spans = change(step.spans)
    const counts = (step: Step): boolean => this.#counts(step)
    this.#stacks = { undo: undo.filter(counts), redo: redo.filter(counts) }
  }

  #append(step: Step, span: Span): void {
    const last = step.spans[step.spans.length - 1]
    step.spans =
      last && last.last > this.#gap
        ? [...step.spans.slice(0, -1), { ...last, last: span.last, after: span.after }]
        : [...step.spans, span]
  }

  /** Whether a step changed anything, all in all. */
  #counts({ spans }: Step): boolean {
    if (spans.length > LONG) return spans.some(({ before, after }) => differingKeys(before, after).length > 0)
    const { after } = spans[spans.length - 1]!
    return differingKeys(after, revert(spans, after, this.#atomic)).length > 0
  }
}
