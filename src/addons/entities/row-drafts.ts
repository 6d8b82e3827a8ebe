import { brandOf } from '../../drafts/brand.js'
import { Draft } from '../../drafts/draft.js'
import type { DraftedParts, MutableCopy } from '../../drafts/mutable-copy.js'
import { Resolution } from '../../drafts/resolution.js'
import { Scope } from '../../drafts/scope.js'
import { readKey } from '../../values/keys.js'
import { type Class, type ImmutableValue, isImmutable, kindOf } from '../../values/kind.js'
import { type Id, keyOf, putRow, rowAt } from './container.js'

/** The draft of one row of a drafted container. A row that cannot be drafted, such as a Record, is given as it is. */
export function draftRow(rows: unknown, id: Id, atomic: readonly Class[]): unknown {
  const row = rowAt(rows, id)
  const kind = kindOf(row, atomic)
  if (brandOf(row) || kind === 'opaque' || isImmutable(kind)) return row
  const container = brandOf(rows)
  const key = keyOf(rows, id)
  if (!(container instanceof Draft)) {
    const copy = container as MutableCopy
    return ((copy.parts ??= new ImmutableRowDrafts(copy, atomic)) as ImmutableRowDrafts).draft(key, row as object)
  }
  const drafted = readKey(rows, key)
  if (brandOf(drafted)) return drafted
  // This commit has added the row, which is still its caller's object and must not be written to.
  const draft = container.scope.draftOf(row as object, undefined, undefined)
  putRow(rows, id, undefined)
  putRow(rows, id, draft)
  return draft
}

/** Immutable's mutable copy drafts nothing inside it. So each row gets a draft of its own, which the copy then holds. */
class ImmutableRowDrafts implements DraftedParts {
  readonly #copy: MutableCopy
  readonly #atomic: readonly Class[]
  readonly #scopes: Scope[] = []
  /** The Map before any row was drafted, and after the last one was, for as long as nothing else is written to it. */
  #unwritten: { readonly before: ImmutableValue; readonly after: ImmutableValue } | undefined

  constructor(copy: MutableCopy, atomic: readonly Class[]) {
    this.#copy = copy
    this.#atomic = atomic
  }

  draft(key: Id, row: object): object {
    const copy = this.#copy
    const scope = new Scope(row, kindOf(row), copy.type, this.#atomic, undefined)
    const sealed = copy.seal()
    const before = this.#scopes.length === 0 ? sealed : sealed === this.#unwritten?.after && this.#unwritten.before
    this.#scopes.push(scope)
    copy.value.set(key, scope.value)
    this.#unwritten = before ? { before, after: copy.seal() } : undefined
    return scope.value
  }

  resolve(rows: ImmutableValue): ImmutableValue {
    const isOnlyRead = (scope: Scope): boolean => scope.snapshot() === brandOf(scope.value)!.base
    if (rows === this.#unwritten?.after && this.#scopes.every(isOnlyRead)) return this.#unwritten.before
    const { type, base } = this.#copy
    return new Resolution({ type, atomic: this.#atomic }, false).of(rows, base) as ImmutableValue
  }

  close(): void {
    for (const scope of this.#scopes) scope.close()
  }
}
