import type { UnknownAction } from 'redux'
import type { JournalCommit } from '../../journal/followers.js'

/** Decides whether a change goes on with the open step: by its batch, by a hold, or by its group. */
export class Grouping {
  readonly #groupOf: (action: UnknownAction) => unknown
  readonly #within: number
  readonly #holds = new Set<object>()
  /** Stands for the time from the first hold until none is left. */
  #held: object | undefined
  /** The first action of the store's latest step. */
  #first: Pick<JournalCommit, 'step' | 'action'> | undefined
  /** The last change. */
  #last: { readonly step: number; readonly group: unknown; readonly time: number } | undefined

  constructor(groupOf: (action: UnknownAction) => unknown, within: number) {
    this.#groupOf = groupOf
    this.#within = within
  }

  hold(): () => void {
    const hold = {}
    this.#holds.add(hold)
    this.#held ??= hold
    return () => {
      this.#holds.delete(hold)
      if (this.#holds.size === 0) this.#held = undefined
    }
  }

  /** Takes in every commit that is not ignored, whether or not it changed a listed leaf. */
  see({ step, action }: JournalCommit): void {
    if (this.#first?.step !== step) this.#first = { step, action }
  }

  /** Takes in the commit that was last seen as a change, and tells whether it joins the change before it. */
  joins(): boolean {
    const { step, action } = this.#first!
    const last = this.#last
    const time = Date.now()
    const group = this.#held ?? (last?.step === step ? last.group : action && this.#groupOf(action))
    this.#last = { step, group, time }
    if (last?.step === step) return true
    return group !== undefined && Object.is(group, last?.group) && (!!this.#held || time - last!.time < this.#within)
  }
}
