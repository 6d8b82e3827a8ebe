import { keepIdentity } from '../changes/identity.js'
import { differingKeys, type States, type Transition, withStates, withStatesOf } from '../changes/roots.js'
import type { StorePort } from '../store/port.js'
import type { Class } from '../values/kind.js'
import { isConfirmed, type Log, type Visit } from './log.js'
import { Replay, rootWith } from './replay.js'

/** A root equal to the given one, in which all that is equal to a part of the present one is that very part. */
export function withIdentitiesOf(present: States, root: States, atomic: readonly Class[]): States {
  const keys = differingKeys(present, root).filter((key) => key in root)
  return withStates(root, keys, (key) => keepIdentity(present[key], root[key], { atomic }))
}

/** The root that the log leads to without its pending changes. It is moved on commit by commit where that is cheap. */
export class ConfirmedState {
  /** The leaves that show a state which no action led to, as after a jump in DevTools. Their confirmed states stay. */
  readonly travelled = new Set<string>()
  readonly #port: StorePort
  #root: States = {}
  #isStale = false

  constructor(port: StorePort) {
    this.#port = port
  }

  in(log: Log): States {
    if (this.#isStale) {
      const root = withStatesOf(rootWith(this.#port, log, isConfirmed), this.travelled, this.#root)
      this.set(root === log.head ? root : withIdentitiesOf(this.#root, root, this.#port.atomic))
    }
    return this.#root
  }

  set(root: States): void {
    this.#root = root
    this.#isStale = false
  }

  /** Has it worked out from the log when it is next asked for. */
  invalidate(): void {
    this.#isStale = true
  }

  /** Follows a commit that was made while no change was pending. */
  copy({ before, after }: Transition, changed: readonly string[]): void {
    if (!this.#isStale) this.#root = this.#root === before ? after : withStatesOf(this.#root, changed, after)
  }

  /** Follows a commit that was made on top of pending changes, by making it again without them. */
  redo(visit: Visit): void {
    if (this.#isStale) return
    // What an undo takes back depends on the earlier commits.
    if (visit.commit.recipe.kind === 'revert') return this.invalidate()
    this.#root = new Replay(this.#port, { commits: [], head: this.#root }, 0).redo(visit).after
  }
}
