import { mistake } from '../errors/mistake.js'
import { shallowCopy } from '../values/copy.js'
import { type Class, isImmutable, type Kind, kindOf } from '../values/kind.js'
import { forgetChanges } from '../values/known-changes.js'
import { replaceParts, type Replacing } from '../values/replace.js'
import { ArrayDraft } from './array-draft.js'
import { brandOf, current } from './brand.js'
import { CollectionDraft } from './collection-draft.js'
import { Dates, isDate } from './dates.js'
import { Draft, type DraftScope, type Resolve } from './draft.js'
import type { OpenDraft } from './mutable-copy.js'
import type { Watcher } from './watcher.js'

/** The drafts of one state, from a command's first use of `this.draft` until the command ends. */
export class Scope implements OpenDraft, DraftScope {
  readonly type: string
  readonly watcher: Watcher | undefined
  readonly value: object
  isWritten = false
  readonly #atomic: readonly Class[]
  readonly #root: Draft
  #dates: Dates | undefined
  /** What was read and cannot be drafted. */
  #wholes: Set<object> | undefined
  #isOpen = true

  constructor(state: object, kind: Kind, type: string, atomic: readonly Class[], watcher: Watcher | undefined) {
    this.type = type
    this.watcher = watcher
    this.#atomic = atomic
    this.#root = this.#createDraft(state, kind)
    this.value = this.#root.proxy
  }

  requireOpen(): void {
    if (!this.#isOpen) throw mistake('stale-draft', this.type)
  }

  /** The draft of a part of the state, or the part itself where it cannot have one. */
  draftOf(part: object, parent: Draft, key: unknown): object {
    const kind = kindOf(part, this.#atomic)
    if (kind !== 'opaque' && !isImmutable(kind)) return this.#createDraft(part, kind, parent, key).proxy
    if (kind === 'opaque' && isDate(part)) (this.#dates ??= new Dates()).add(part, parent, key)
    else {
      ;(this.#wholes ??= new Set()).add(part)
      if (kind === 'opaque') this.watcher?.handOut(part, parent, key)
    }
    return part
  }

  snapshot(draft: Draft = this.#root): object {
    this.requireOpen()
    return this.#resolve(draft.proxy, undefined, false) as object
  }

  withoutDrafts(value: unknown, before: unknown): unknown {
    return this.#resolve(value, before, false)
  }

  finish(): unknown {
    forgetChanges()
    return this.#resolve(this.value, undefined, true)
  }

  close(): void {
    try {
      // What is not drafted is committed already, and may have been given a draft in place.
      for (const whole of this.#wholes ?? []) {
        if (isImmutable(kindOf(whole)) || ArrayBuffer.isView(whole)) continue
        for (const [key, field] of Object.entries(whole)) if (brandOf(field)) Reflect.set(whole, key, current(field))
      }
    } finally {
      this.#isOpen = false
      this.#dates?.restore()
    }
  }

  #createDraft(base: object, kind: Kind, parent?: Draft, key?: unknown): Draft {
    const draft =
      kind === 'array'
        ? new ArrayDraft(this, base as unknown[], kind, parent, key)
        : kind === 'map' || kind === 'set'
          ? new CollectionDraft(this, base as Map<unknown, unknown>, kind, parent, key)
          : new Draft(this, base, kind, parent, key)
    if (kind === 'instance') this.watcher?.draftInstance(draft)
    return draft
  }

  /**
   * The value with no draft in it. At the end the drafts' own copies become the state. Before that they are copied
   * again, so that the drafts stay live.
   */
  #resolve(value: unknown, before: unknown, isEnd: boolean): unknown {
    const dates = this.#dates
    dates?.copyChanged()
    // Each result exists before it is filled, which takes care of cycles and of any depth.
    const results = new Map<Draft, object>()
    const valueOf = (part: unknown): unknown => {
      const draft = brandOf(part)
      if (!draft) return dates?.copyOf(part)
      if (!(draft instanceof Draft) || draft.scope !== this) return draft.snapshot()
      if (!draft.isChanged) return draft.base
      if (!results.has(draft)) results.set(draft, isEnd ? draft.copy! : shallowCopy(draft.copy!, draft.kind))
      return results.get(draft)
    }
    let copies: Map<object, object> | undefined
    const replacing: Replacing = {
      atomic: this.#atomic,
      inPlace: isEnd,
      replacementOf: (part) => valueOf(part) ?? copies?.get(part) ?? (this.#wholes?.has(part) ? part : undefined),
      onCopy: (container, copy) => (copies ??= new Map()).set(container, copy),
      refuse: () => {
        throw mistake('stray-draft', this.type)
      },
    }
    const resolve: Resolve = (part, isInserted, earlier) =>
      valueOf(part) ??
      (isInserted && typeof part === 'object' && part !== null ? replaceParts(part, earlier, replacing) : part)

    const result = resolve(value, true, before)
    for (const [draft, unfilled] of results) draft.fill(unfilled, resolve)
    return result
  }
}
