// A draft dies with its command, so one that strays into a place where mutative does not look (another leaf, or the
// inside of a value that is never copied) has to be replaced with a snapshot before then.

import { current, isDraft } from 'mutative'
import { isObject } from '../errors/check-options.js'
import { mistake } from '../errors/mistake.js'
import { forEachChange } from '../values/changes.js'
import { copyAs, defineField, keysOf, readKey, withClassOf } from '../values/keys.js'
import { type Class, type Fields, isImmutable, type Kind, kindOf } from '../values/kind.js'
import type { OpenDraft } from './mutable-copy.js'

/** The command whose drafts are looked for. */
export interface DraftOwner {
  readonly type: string
  readonly atomic: readonly Class[]
}

/** Whether a value can hold drafts and yet is never copied: an Immutable value, an error, or an atomic instance. */
export const isWhole = (value: unknown, kind: Kind, atomic: readonly Class[]): boolean =>
  isImmutable(kind) ||
  (kind === 'opaque' && (value instanceof Error || atomic.some((atomicClass) => value instanceof atomicClass)))

// A new version of an Immutable value shares most nodes with the old one, so only its new nodes are ever searched.
const searched = new WeakSet<object>()

/** For values that cannot be copied. Whatever holds a draft was made during this command, so nobody sees it change. */
export function replaceDraftsInPlace(whole: object, { type }: DraftOwner): void {
  if (searched.has(whole)) return
  const holders = new Set([whole])
  const found: [holder: object, key: unknown, draft: object][] = []
  for (const holder of holders) {
    const isCollection = holder instanceof Map || holder instanceof Set
    const entries = isCollection
      ? holder.entries()
      : Object.entries(holder instanceof Error ? { cause: holder.cause, ...(holder as object) } : holder)
    for (const [key, value] of entries as Iterable<[unknown, unknown]>) {
      if (isDraft(key)) throw mistake('stray-draft', type)
      if (!isObject(value) || searched.has(value)) continue
      if (isDraft(value)) found.push([holder, key, value])
      else if (kindOf(value) !== 'opaque' || value instanceof Error) holders.add(value)
    }
  }
  if (found.length > 0 && [...holders].some(hasDraftKey)) throw mistake('stray-draft', type)
  for (const [holder, key, draft] of found) {
    if (holder instanceof Map) holder.set(key, current(draft))
    else if (!Reflect.set(holder, key as string, current(draft))) throw mistake('stray-draft', type)
  }
  for (const holder of holders) searched.add(holder)
}

/** An Immutable Map or Set has filed such a key under the draft's hash, where its snapshot would never be found. */
const hasDraftKey = (value: object): boolean =>
  isImmutable(kindOf(value)) && [...(value as { toSeq(): Map<unknown, unknown> }).toSeq().keys()].some(isDraft)

// Past this many changed keys, the items have probably only moved.
const MANY_CHANGES = 16

/** Gives the value with snapshots for its drafts, copying only what holds one, so that the caller's drafts stay live. */
export function replaceDrafts(value: unknown, previous: unknown, root: OpenDraft, owner: DraftOwner): unknown {
  const replaced = new Map<object, unknown>()

  const replace = (next: unknown, before?: unknown): unknown => {
    if (next === before || !isObject(next)) return next
    if (next === root.value) return root.snapshot()
    if (isDraft(next)) return current(next)
    if (!replaced.has(next)) {
      replaced.set(next, next)
      replaced.set(next, replaceInside(next, before))
    }
    return replaced.get(next)
  }

  const replaceInside = (holder: object, before: unknown): object => {
    const kind = kindOf(holder, owner.atomic)
    if (kind === 'opaque' || isImmutable(kind)) {
      if (isWhole(holder, kind, owner.atomic)) replaceDraftsInPlace(holder, owner)
      return holder
    }
    if (holder instanceof Set) {
      const items = [...(holder as Set<unknown>)]
      const fresh = items.map((item) => (before instanceof Set && before.has(item) ? item : replace(item)))
      return fresh.every((item, index) => Object.is(item, items[index])) ? holder : withClassOf(holder, new Set(fresh))
    }

    const fresh = new Map<unknown, unknown>()
    let changes = 0
    let held: Set<unknown> | undefined
    forEachChange(before, holder, (key, from, to) => {
      if (++changes === MANY_CHANGES) held = new Set(Array.from(keysOf(before), (old) => readKey(before, old)))
      const item = held?.has(to) ? to : replace(to, from)
      if (!Object.is(item, to) || (isObject(key) && replace(key) !== key)) fresh.set(key, item)
    })
    if (fresh.size === 0) return holder
    if (holder instanceof Map) {
      return withClassOf(
        holder,
        new Map([...new Map([...holder, ...fresh])].map(([key, item]) => [replace(key), item])),
      )
    }
    const copy = Array.isArray(holder) ? holder.slice() : copyAs(holder as Fields)
    for (const [key, item] of fresh) defineField(copy, key as PropertyKey, item)
    return copy
  }

  return replace(value, previous)
}
