import { isObject } from '../../errors/check-options.js'
import { copyAs, defineField, withClassOf } from '../../values/keys.js'
import { kindOf } from '../../values/kind.js'
import { isDraft } from './drafts.js'
import type { Unwrapped } from './inferred-types.js'

/** The value behind each view. */
export const viewed = new WeakMap<object, object>()

/** The value behind a view, or anything else as it is. */
export const behind = (value: unknown): unknown => viewed.get(value as object) ?? value

/**
 * The plain value of a view, or of anything that has views in it at any depth. Only what holds a view is copied, and
 * the rest keeps its identity.
 */
export function unwrap<T>(value: T): Unwrapped<T>
export function unwrap(value: unknown): unknown {
  if (!isObject(value) || viewed.has(value)) return behind(value)
  // All the copies exist before any is filled, so that cycles and shared parts come out as they went in.
  const copies = new Map(holdersOfViews(value).map((holder) => [holder, copyOf(holder)]))
  const plain = (part: unknown): unknown => copies.get(part as object) ?? behind(part)
  for (const [holder, copy] of copies) {
    if (holder instanceof Map) for (const [key, item] of holder) (copy as typeof holder).set(plain(key), plain(item))
    else if (holder instanceof Set) for (const item of holder) (copy as typeof holder).add(plain(item))
    else for (const [key, item] of Object.entries(holder)) defineField(copy, key, plain(item))
  }
  return plain(value)
}

/** The containers in a value from which a view can be reached. Lists instead of recursion, so that any depth works. */
function holdersOfViews(value: object): object[] {
  const holders = new Set<object>()
  const containersOf = new Map<object, object[]>([[value, []]])
  for (const container of containersOf.keys()) {
    for (const part of partsOf(container)) {
      if (!isObject(part)) continue
      if (viewed.has(part)) holders.add(container)
      else if (containersOf.has(part)) containersOf.get(part)!.push(container)
      else containersOf.set(part, [container])
    }
  }
  for (const holder of holders) for (const container of containersOf.get(holder)!) holders.add(container)
  return [...holders]
}

function partsOf(container: object): Iterable<unknown> {
  // Each read of a draft makes another, so a cycle would have no end. And a copy would miss later writes.
  if (isDraft(container)) return []
  const kind = kindOf(container)
  if (kind === 'map') return [...(container as Map<unknown, unknown>)].flat()
  if (kind === 'set') return container as Set<unknown>
  return kind === 'object' || kind === 'array' || kind === 'instance' ? Object.values(container) : []
}

/** A shallow copy or, of a Map or Set, an empty one. */
function copyOf(holder: object): object {
  if (Array.isArray(holder)) return holder.slice()
  const empty = holder instanceof Map ? new Map() : holder instanceof Set ? new Set() : undefined
  return empty ? withClassOf(holder, empty) : copyAs(holder)
}
