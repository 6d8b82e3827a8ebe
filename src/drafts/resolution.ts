import { mistake } from '../errors/mistake.js'
import { shallowCopy } from '../values/copy.js'
import type { Class } from '../values/kind.js'
import { replaceParts, type Replacing } from '../values/replace.js'
import { brandOf } from './brand.js'
import type { Dates } from './dates.js'
import { Draft, type Resolver } from './draft.js'

/** The command whose drafts are taken out. */
export interface DraftOwner {
  readonly type: string
  readonly atomic: readonly Class[]
  readonly dates?: Dates | undefined
  /** What it has read and cannot draft. That was committed, and so needs no search. */
  readonly wholes?: ReadonlySet<object> | undefined
  /** Looks for the changes that no trap has seen. */
  settle?(): void
  onSnapshot?(draft: Draft, snapshot: object): void
}

interface Unfilled {
  readonly draft: Draft
  readonly result: object
  readonly next: Unfilled | undefined
}

/**
 * Takes the drafts out of one value. At a command's end their own copies become the state. Before that
 * those are copied again, so that the drafts stay live.
 */
export class Resolution implements Resolver, Replacing {
  readonly atomic: readonly Class[]
  inPlace: boolean
  readonly #isEnd: boolean
  readonly #owner: DraftOwner
  /** Each draft has its result before that is filled, which takes care of cycles and of any depth. */
  #unfilled: Unfilled | undefined
  #copies: Map<object, object> | undefined

  constructor(owner: DraftOwner, isEnd: boolean) {
    this.atomic = owner.atomic
    this.inPlace = this.#isEnd = isEnd
    this.#owner = owner
  }

  of(value: unknown, before?: unknown): unknown {
    this.#owner.settle?.()
    // Unlike a draft, a changed Date can be in committed objects too.
    if (this.#hasDates) this.inPlace = false
    const result = this.resolve(value, true, before)
    for (let due; (due = this.#unfilled);) {
      this.#unfilled = due.next
      due.draft.fill(due.result, this)
    }
    return result
  }

  resolve(part: unknown, isInserted: boolean, before?: unknown): unknown {
    if (typeof part !== 'object' || part === null) return part
    return this.#valueOf(part) ?? (isInserted ? replaceParts(part, this.#hasDates ? undefined : before, this) : part)
  }

  replacementOf(part: object): unknown {
    return (
      this.#valueOf(part) ??
      this.#copies?.get(part) ??
      (this.#owner.wholes?.has(part) || this.#owner.dates?.holders.has(part) ? part : undefined)
    )
  }

  onCopy(original: object, copy: object): void {
    ;(this.#copies ??= new Map()).set(original, copy)
  }

  refuse(): never {
    throw mistake('stray-draft', this.#owner.type)
  }

  get #hasDates(): boolean {
    return Boolean(this.#owner.dates?.holders.size)
  }

  /** What a draft or a changed Date stands for. */
  #valueOf(part: object): object | undefined {
    const draft = brandOf(part)
    if (!draft) return this.#owner.dates?.copyOf(part)
    if (!(draft instanceof Draft) || draft.scope !== (this.#owner as object)) return draft.snapshot()
    if (!draft.isChanged) return draft.base
    if (this.#isEnd) {
      if (!draft.isFinal) this.#unfilled = { draft, result: draft.copy!, next: this.#unfilled }
      draft.isFinal = true
      return draft.copy
    }
    if (!this.#copies?.has(draft)) {
      const snapshot = shallowCopy(draft.copy!, draft.kind)
      this.onCopy(draft, snapshot)
      this.#owner.onSnapshot?.(draft, snapshot)
      this.#unfilled = { draft, result: snapshot, next: this.#unfilled }
    }
    return this.#copies!.get(draft)
  }
}
