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
}

/**
 * Takes the drafts out of one value. At a command's end, `inPlace`, their own copies become the state. Before that
 * those are copied again, so that the drafts stay live.
 */
export class Resolution implements Resolver, Replacing {
  readonly atomic: readonly Class[]
  readonly inPlace: boolean
  readonly #owner: DraftOwner
  /** Each draft has its result before that is filled, which takes care of cycles and of any depth. */
  readonly #unfilled: Draft[] = []
  #copies: Map<object, object> | undefined

  constructor(owner: DraftOwner, inPlace: boolean) {
    this.atomic = owner.atomic
    this.inPlace = inPlace
    this.#owner = owner
  }

  of(value: unknown, before?: unknown): unknown {
    this.#owner.dates?.copyChanged()
    const result = this.resolve(value, true, before)
    for (let draft; (draft = this.#unfilled.pop());) draft.fill(this.#copies?.get(draft) ?? draft.copy!, this)
    return result
  }

  resolve(part: unknown, isInserted: boolean, before?: unknown): unknown {
    if (typeof part !== 'object' || part === null) return part
    return this.#valueOf(part) ?? (isInserted ? replaceParts(part, before, this) : part)
  }

  replacementOf(part: object): unknown {
    return this.#valueOf(part) ?? this.#copies?.get(part) ?? (this.#owner.wholes?.has(part) ? part : undefined)
  }

  onCopy(original: object, copy: object): void {
    ;(this.#copies ??= new Map()).set(original, copy)
  }

  refuse(): never {
    throw mistake('stray-draft', this.#owner.type)
  }

  /** What a draft or a changed Date stands for. */
  #valueOf(part: object): object | undefined {
    const draft = brandOf(part)
    if (!draft) return this.#owner.dates?.copyOf(part)
    if (!(draft instanceof Draft) || draft.scope !== (this.#owner as object)) return draft.snapshot()
    if (!draft.isChanged) return draft.base
    if (this.inPlace ? !draft.isFinal : !this.#copies?.has(draft)) {
      if (this.inPlace) draft.isFinal = true
      else this.onCopy(draft, shallowCopy(draft.copy!, draft.kind))
      this.#unfilled.push(draft)
    }
    return this.inPlace ? draft.copy : this.#copies!.get(draft)
  }
}
