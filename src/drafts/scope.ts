import { mistake } from '../errors/mistake.js'
import { peekFields } from '../values/keys.js'
import { type Class, isImmutable, type Kind, kindOf } from '../values/kind.js'
import { ArrayDraft } from './array-draft.js'
import { brandOf, current } from './brand.js'
import { CollectionDraft } from './collection-draft.js'
import { Dates, isDate } from './dates.js'
import { Draft, type DraftScope } from './draft.js'
import { EntityStates } from './entity-states.js'
import type { OpenDraft } from './mutable-copy.js'
import { Resolution } from './resolution.js'
import { lendSearches, takeBackSearches } from './searches.js'
import type { Watcher } from './watcher.js'

/** The drafts of one state, from a command's first use of `this.draft` until the command ends. */
export class Scope implements OpenDraft, DraftScope {
  readonly type: string
  readonly watcher: Watcher | undefined
  readonly value: object
  isWritten = false
  readonly atomic: readonly Class[]
  readonly #root: Draft
  dates: Dates | undefined
  /** What was read and cannot be drafted. */
  wholes: Set<object> | undefined
  /** The arrays that `filter` and its kin have made of drafts' rows. */
  derived: unknown[][] | undefined
  entityStates: EntityStates | undefined
  #checks: (() => void)[] | undefined
  #snapshots: Map<unknown, object> | undefined
  #isOpen = true

  constructor(state: object, kind: Kind, type: string, atomic: readonly Class[], watcher: Watcher | undefined) {
    this.type = type
    this.watcher = watcher
    this.atomic = atomic
    this.#root = this.#createDraft(state, kind)
    this.value = this.#root.proxy
  }

  requireOpen(): void {
    if (!this.#isOpen) throw mistake('stale-draft', this.type)
  }

  /** The draft of a part of the state, or the part itself where it cannot have one. */
  draftOf(part: object, parent: Draft | undefined, key: unknown): object {
    const kind = kindOf(part, this.atomic)
    if (kind !== 'opaque' && !isImmutable(kind)) return this.#createDraft(part, kind, parent, key).proxy
    if (kind === 'opaque' && isDate(part)) (this.dates ??= new Dates()).add(part, parent!, key)
    else {
      ;(this.wholes ??= new Set()).add(part)
      if (kind === 'opaque') this.watcher?.handOut(part, parent!, key)
    }
    return part
  }

  originalOf(value: unknown): unknown {
    return brandOf(value)?.base ?? this.#snapshots?.get(value) ?? value
  }

  onSnapshot({ base }: Draft, snapshot: object): void {
    ;(this.#snapshots ??= new Map()).set(snapshot, base)
  }

  shownToImmer(draft: Draft): void {
    ;(this.entityStates ??= new EntityStates()).shown(draft)
  }

  recheck(check: () => void): void {
    ;(this.#checks ??= []).push(check)
  }

  settle(): void {
    this.dates?.copyChanged()
    if (this.#checks) for (const check of this.#checks) check()
  }

  derive(rows: unknown[]): void {
    ;(this.derived ??= []).push(rows)
    if (rows.some(brandOf)) lendSearches(rows, this)
  }

  snapshot(draft: Draft = this.#root): object {
    this.requireOpen()
    return new Resolution(this, false).of(draft.proxy) as object
  }

  finish(): unknown {
    this.entityStates?.requireKept(this.type)
    return new Resolution(this, true).of(this.value)
  }

  close(): void {
    if (this.wholes) for (const whole of this.wholes) takeDraftsFrom(whole, 2)
    if (this.derived) for (const rows of this.derived) takeBackSearches(rows)
    this.#isOpen = false
    this.dates?.restore()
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
}

/** What is not drafted is committed already, and may have been given a draft in place. */
function takeDraftsFrom(holder: object, levels: number): void {
  if (isImmutable(kindOf(holder)) || ArrayBuffer.isView(holder)) return
  for (const [key, field] of peekFields(holder)) {
    if (brandOf(field)) Reflect.set(holder, key, current(field))
    else if (levels > 1 && kindOf(field) !== 'opaque') takeDraftsFrom(field as object, levels - 1)
  }
}
