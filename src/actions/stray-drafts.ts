// A draft dies with its command, so one that strays into a place where mutative does not look (another leaf, or the
// inside of an Immutable or atomic value) has to be replaced with a snapshot before then.

import { current, isDraft } from 'mutative'
import { copyAs, defineField, keysOf, readKey } from '../values/keys.js'
import { type Class, type Fields, isImmutable, type Kind, kindOf } from '../values/kind.js'

/** A leaf's whole draft, which for an Immutable state is a mutable copy rather than a proxy. */
interface RootDraft {
  readonly value: unknown
  snapshot(): unknown
}

/** Whether a value can hold drafts and yet is never copied: an Immutable value, or an instance of an atomic class. */
export const isWhole = (value: unknown, kind: Kind, atomic: readonly Class[]): boolean =>
  isImmutable(kind) || (kind === 'opaque' && atomic.some((atomicClass) => value instanceof atomicClass))

// A new version of an Immutable value shares most nodes with the old one, so only its new nodes are ever searched.
const searched = new WeakSet<object>()

/** For values that cannot be copied. Whatever holds a draft was made during this command, so nobody sees it change. */
export function replaceDraftsInPlace(whole: object): void {
  const work = [whole]
  for (const holder of work) {
    if (searched.has(holder)) continue
    searched.add(holder)
    for (const [key, value] of Object.entries(holder)) {
      if (typeof value !== 'object' || value === null) continue
      if (isDraft(value)) (holder as Fields)[key] = current(value as object)
      else if (kindOf(value) !== 'opaque') work.push(value as object)
    }
  }
}

/** Gives the value with snapshots for its drafts, copying only what holds one, so that the caller's drafts stay live. */
export function replaceDrafts(value: unknown, previous: unknown, root: RootDraft, atomic: readonly Class[]): unknown {
  const replaced = new Map<object, unknown>()

  const replace = (next: unknown, before: unknown): unknown => {
    if (next === before || typeof next !== 'object' || next === null) return next
    if (next === root.value) return root.snapshot()
    if (isDraft(next)) return current(next)
    if (!replaced.has(next)) {
      replaced.set(next, next)
      replaced.set(next, replaceInside(next, before))
    }
    return replaced.get(next)
  }

  const replaceInside = (holder: object, before: unknown): object => {
    const kind = kindOf(holder, atomic)
    if (kind === 'opaque' || isImmutable(kind)) {
      if (isWhole(holder, kind, atomic)) replaceDraftsInPlace(holder)
      return holder
    }
    if (kind === 'map' || kind === 'set') {
      const items = [...(holder as Iterable<unknown>)]
      const fresh = replace(items, undefined) as []
      if (fresh === items) return holder
      return Object.setPrototypeOf(kind === 'map' ? new Map(fresh) : new Set(fresh), Reflect.getPrototypeOf(holder))
    }
    let copy: object | undefined
    for (const key of keysOf(holder) as Iterable<PropertyKey>) {
      const item = (holder as Fields)[key]
      const fresh = replace(item, readKey(before, key))
      if (Object.is(fresh, item)) continue
      copy ??= Array.isArray(holder) ? holder.slice() : copyAs(holder)
      defineField(copy, key, fresh)
    }
    return copy ?? holder
  }

  return replace(value, previous)
}
