// Drafts and views are proxies that must not stay in a value. Both are taken out here, with lists in place of
// recursion, so that any depth and any cycle works.

import { forEachChange } from './changes.js'
import { shallowCopy } from './copy.js'
import { isReactOwned } from './foreign.js'
import { keysOf, peekFields, peekKey, readKey } from './keys.js'
import { type Class, type Fields, type ImmutableValue, isImmutable, type Kind, kindOf } from './kind.js'

export interface Replacing {
  readonly atomic?: readonly Class[]
  /** What goes in a part's place: itself where it is not to be searched, or `undefined` where it is. */
  replacementOf(part: object): unknown
  /** Changes the containers themselves. Otherwise those that lead to a replacement are copied, if they can be. */
  readonly inPlace?: boolean
  /** Told of each copy that is made. */
  onCopy?(container: object, copy: object): void
  /** Called for a place that cannot take a replacement. */
  refuse(): void
}

interface Container {
  readonly value: object
  readonly kind: Kind
  /** The value that was here before, of which no part needs a search. */
  readonly before: unknown
  readonly holders: [holder: Container, key: unknown][]
  /** The keys at which it leads to a replacement. */
  keys?: unknown[]
  result?: unknown
}

// Past this many changed parts, the items have probably only moved.
const MANY_CHANGES = 16

/** The value with its parts replaced. All that leads to no replacement keeps its identity. */
export function replaceParts(value: object, before: unknown, replacing: Replacing): unknown {
  const own = replacing.replacementOf(value)
  if (own !== undefined) return own
  const containers = new Map<unknown, Container>()
  const affected: Container[] = []
  const affect = (container: Container, key: unknown): void => {
    if ((container.keys ??= []).push(key) === 1) affected.push(container)
  }
  const containerOf = (part: object, earlier: unknown): Container =>
    containers.get(part) ??
    containers.set(part, { value: part, kind: kindOf(part, replacing.atomic), before: earlier, holders: [] }).get(part)!

  containerOf(value, before)
  for (const container of containers.values()) {
    let changes = 0
    let held: Set<unknown> | undefined
    forEachNewPart(container, (key, earlier, part) => {
      if (typeof part !== 'object' || part === null) return
      const replacement = replacing.replacementOf(part)
      if (replacement === part) return
      if (replacement !== undefined) return affect(container, key)
      if (++changes === MANY_CHANGES)
        held = new Set(Array.from(keysOf(container.before), (old) => peekKey(container.before, old)))
      if (!held?.has(part)) containerOf(part, earlier).holders.push([container, key])
    })
  }
  if (affected.length === 0) return value

  // All the copies exist before any is filled, so that cycles and shared parts come out as they went in.
  for (const container of affected) {
    const { kind, holders } = container
    if (!isImmutable(kind)) {
      container.result = replacing.inPlace || kind === 'opaque' ? container.value : shallowCopy(container.value, kind)
    }
    if (container.result === container.value) continue
    if (container.result) replacing.onCopy?.(container.value, container.result)
    for (const [holder, key] of holders) affect(holder, key)
  }
  const resultOf = (part: unknown): unknown => {
    const container = containers.get(part)
    if (!container) return (typeof part === 'object' && part !== null && replacing.replacementOf(part)) || part
    if (!container.keys) return part
    return (container.result ??= rebuild(container, resultOf, replacing))
  }
  for (const container of affected) if (!isImmutable(container.kind)) fill(container, resultOf, replacing)
  return resultOf(value)
}

function forEachNewPart(
  { value, kind, before }: Container,
  visit: (key: unknown, before: unknown, part: unknown) => void,
): void {
  if (isReactOwned(value)) return visit('props', undefined, readKey(value, 'props'))
  if (kind === 'set' || kind === 'Collection') {
    const earlier = kindOf(before) === 'set' ? (before as Set<unknown>) : undefined
    for (const item of value as Set<unknown>) if (!earlier?.has(item)) visit(item, undefined, item)
  } else if (kind === 'object') {
    // A fast path, since most fields are primitives, which need no comparing.
    for (const key of Object.keys(value)) {
      const part = peekKey(value, key)
      const earlier = typeof part === 'object' ? peekKey(before, key) : part
      if (!Object.is(earlier, part)) visit(key, earlier, part)
    }
  } else if (kind !== 'opaque') {
    forEachChange(before, value, (key, from, to) => {
      visit(key, undefined, key)
      visit(key, from, to)
    })
  } else if (!ArrayBuffer.isView(value) && !('addEventListener' in value)) {
    if (value instanceof Error) visit('cause', undefined, value.cause)
    for (const [key, field] of peekFields(value)) visit(key, undefined, field)
  }
}

function rebuild(
  { value, kind, keys }: Container,
  resultOf: (part: unknown) => unknown,
  replacing: Replacing,
): unknown {
  let result = value as ImmutableValue
  if (kind === 'Collection' && 'peek' in value)
    return (result.clear() as unknown as unknown[]).concat([...result].map(resultOf))
  // A key or a member is filed under its hash, where its replacement would never be found.
  for (const key of keys!) {
    if (resultOf(key) === key) result = result.set(key, resultOf(result.get(key)))
    else replacing.refuse()
  }
  return result
}

function fill(
  { value, kind, keys, result, holders }: Container,
  resultOf: (part: unknown) => unknown,
  replacing: Replacing,
): void {
  const isOwnSet = kind === 'set' && result === value
  if (Object.isFrozen(result) || (isOwnSet && holders.some(([holder]) => isImmutable(holder.kind)))) replacing.refuse()
  else if (kind === 'map' || kind === 'set') refill(result as object, kind, resultOf)
  else for (const key of keys as string[]) (result as Fields)[key] = resultOf((value as Fields)[key])
}

/** Replaces the keys and values of a Map, or the members of a Set, in their order. No method of a subclass is run. */
export function refill(collection: object, kind: 'map' | 'set', resultOf: (part: unknown) => unknown): void {
  const builtIn = (kind === 'map' ? Map : Set).prototype as Map<unknown, unknown>
  const put: (key: unknown, item: unknown) => unknown = kind === 'map' ? builtIn.set : Set.prototype.add
  const entries = [...builtIn.entries.call(collection)]
  builtIn.clear.call(collection)
  for (const [key, item] of entries) put.call(collection, resultOf(key), kind === 'map' && resultOf(item))
}
