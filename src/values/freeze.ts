import { describeKey } from '../errors/describe.js'
import { forEachChange } from './changes.js'
import { WRITERS } from './copy.js'
import { isReactive, isReactOwned, isReactRef } from './foreign.js'
import { type Class, isImmutable, kindOf } from './kind.js'

/** Freezes a value deeply. Parts that it shares with `previous`, an earlier value given to it, are not visited. */
export type Freezer = (value: unknown, previous: unknown) => void

interface Place {
  readonly holder: Place | undefined
  readonly key: unknown
  readonly before: unknown
  readonly after: object
}

const locked: PropertyDescriptor = {
  value() {
    throw new TypeError('Cannot change a frozen Map or Set')
  },
}

export function createFreezer(atomic: readonly Class[]): Freezer {
  // Object.isFrozen would not do: it says nothing of what is inside, and Immutable values break when frozen.
  const done = new WeakSet<object>()

  return (value, previous) => {
    // A list instead of recursion, so that no depth of state overflows the stack.
    const work: Place[] = []
    let holder: Place | undefined
    const add = (key: unknown, before: unknown, after: unknown): void => {
      if (typeof after === 'object' && after !== null && !done.has(after)) work.push({ holder, key, before, after })
    }
    add(undefined, previous, value)
    for (holder of work) {
      const { before, after } = holder
      const kind = kindOf(after, atomic)
      if (kind === 'opaque' || done.has(after)) continue
      if (isReactOwned(after) || isReactRef(after)) continue
      if (isReactive(after)) {
        if (process.env.NODE_ENV !== 'production') warnOfReactive(holder)
        done.add(after)
        continue
      }
      if (kind === 'set' || kind === 'Collection') for (const item of after as Set<unknown>) add(item, undefined, item)
      else forEachChange(done.has(before as object) ? before : undefined, after, add)
      if ((kind === 'map' || kind === 'set') && !Object.isFrozen(after)) {
        for (const writer of WRITERS) {
          if (writer in after) Object.defineProperty(after, writer, locked)
        }
      }
      if (!isImmutable(kind)) Object.freeze(after)
      done.add(after)
    }
  }
}

function warnOfReactive(place: Place): void {
  const path: string[] = []
  for (let step = place; step.holder; step = step.holder) path.unshift(describeKey(step.key))
  console.warn(
    `[leafdux] ${path.join('.')} is a reactive object of Vue's or Svelte's, so it can change in the state without an action. Pass a copy, such as structuredClone(toRaw(form)) or $state.snapshot(form).`,
  )
}
