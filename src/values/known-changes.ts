// A command knows which keys of a large container it changed. That is kept here, which spares observers, queries and the
// journal a scan. It is looked up by the container, because the user's own code carries that from the store to a query.

/** How one container differs from an earlier one. */
export interface KnownChanges {
  /** Every key at which the two may differ, in any order and with repeats. */
  readonly keys: readonly unknown[]
  /** Whether no key was deleted, and so none can have moved to the end. */
  readonly keepsOrder: boolean
}

/** One version of a container. It holds no container, and so keeps no earlier state alive. */
export interface Version extends KnownChanges {
  /** The version that it was made from, until that is too long ago. */
  previous: Version | undefined
  readonly depth: number
  /** All the keys of a plain object that has no getters, which make it quicker to copy. */
  ownKeys?: readonly PropertyKey[] | undefined
}

/** A container remembers at least this many of the versions before it, and at most twice as many. */
const REMEMBERED = 32

const versions = /* @__PURE__ */ new WeakMap<object, Version>()

/** The version of a container that is known to be a part of a state, and so never to change. */
export const versionOf = (value: unknown): Version | undefined => versions.get(value as object)

/** Notes that a container is a part of a state. */
export function noteState(state: object): Version {
  let version = versions.get(state)
  if (!version) versions.set(state, (version = { keys: [], keepsOrder: false, previous: undefined, depth: 0 }))
  return version
}

export function noteChanges(base: object, next: object, keys: readonly unknown[], keepsOrder: boolean): Version {
  const previous = noteState(base)
  const version: Version = { keys, keepsOrder, previous, depth: previous.depth + 1 }
  versions.set(next, version)
  if (version.depth % REMEMBERED === 0) {
    let oldest = version
    for (let step = 0; step < REMEMBERED && oldest.previous; step++) oldest = oldest.previous
    oldest.previous = undefined
  }
  return version
}

/** How `next` differs from `previous`, if a few commands made the one from the other. */
export function knownChanges(previous: unknown, next: unknown): KnownChanges | undefined {
  const last = versionOf(next)
  const first = last?.previous && versionOf(previous)
  if (!first) return undefined
  if (last.previous === first) return last
  const steps: Version[] = []
  for (let step: Version | undefined = last; step && step.depth > first.depth; step = step.previous) steps.push(step)
  return steps.at(-1)?.previous === first ? { keys: steps.flatMap(({ keys }) => keys), keepsOrder: false } : undefined
}
