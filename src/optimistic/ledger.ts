import { keepArguments } from '../changes/arguments.js'
import { entryAt } from '../changes/entries.js'
import { keepIdentity } from '../changes/identity.js'
import { withoutAction } from '../changes/reach.js'
import { replay } from '../changes/replay.js'
import { differingKeys } from '../changes/roots.js'
import { report } from '../errors/report.js'
import type { CommitRecord } from '../store/commit.js'
import { notedLoad } from '../store/loads.js'
import { storeActions } from '../store/store-actions.js'
import type { StoreCore } from '../store/store-core.js'

/** One optimistic change that has been neither confirmed nor withdrawn: the serials of its commits. */
export type OpenChange = Set<number>

/** A store's commits since the oldest of its open changes. It holds nothing, and does not listen, while none is open. */
export class Ledger {
  readonly #core: StoreCore
  readonly #open = new Set<OpenChange>()
  /** The changes that are being made right now. One can be made inside another. */
  readonly #making: OpenChange[] = []
  #commits: CommitRecord[] = []
  #stopListening: (() => void) | undefined

  constructor(core: StoreCore) {
    this.#core = core
  }

  /** Runs the function as one batch, and notes its commits. If it throws, they are withdrawn within that batch. */
  open(make: () => void): OpenChange {
    const core = this.#core
    const change: OpenChange = new Set()
    core.catchUp()
    this.#stopListening ??= core.commits.listen((commit) => this.#record(commit))
    this.#open.add(change)
    core.batch(() => {
      try {
        this.#claim(change, make)
      } catch (error) {
        this.withdraw(change)
        throw error
      }
    })
    return change
  }

  /** Lets a change stand, and drops the commits that only it needed. */
  close(change: OpenChange): void {
    this.#open.delete(change)
    let oldest = Infinity
    for (const [first = Infinity] of this.#open) oldest = Math.min(oldest, first)
    this.#commits = this.#commits.filter(({ serial }) => serial >= oldest)
    if (this.#open.size > 0) return
    this.#stopListening?.()
    this.#stopListening = undefined
  }

  /** Makes the state what it would be without the change. What goes wrong on the way is reported, not thrown. */
  withdraw(change: OpenChange): void {
    const core = this.#core
    core.batch(() => {
      try {
        core.catchUp()
        if (change.size > 0) this.#replayWithout(change)
      } catch (error) {
        report(core.onError, error, { source: 'thunk', action: undefined })
      } finally {
        this.close(change)
      }
    })
  }

  #claim(change: OpenChange, make: () => void): void {
    this.#making.push(change)
    try {
      make()
    } finally {
      this.#core.catchUp()
      this.#making.pop()
    }
  }

  #record(commit: CommitRecord): void {
    const { action, origin, note } = commit
    keepArguments(commit)
    const last = this.#commits[this.#commits.length - 1]
    // The list has been replayed already, so all that a withdrawal adds to it is the identities that the store kept.
    if (note?.kind === 'withdrawal')
      this.#commits.push({ ...withoutAction(commit), previous: last?.next ?? commit.next })
    else this.#commits.push(commit)
    if (origin !== 'local' || storeActions.mount.match(action) || storeActions.unmount.match(action)) return
    for (const change of this.#making) change.add(commit.serial)
  }

  #replayWithout(change: OpenChange): void {
    const core = this.#core
    const start = this.#commits.findIndex(({ serial }) => change.has(serial))
    const since = this.#commits.slice(start)
    const withdrawn = since.filter(({ serial }) => change.has(serial))
    const { root, commits: history, failures } = replay(core, since[0]!.previous, since, undefined, withdrawn)
    this.#commits = [...this.#commits.slice(0, start), ...history.map(({ rebased }) => rebased)]

    const present = core.getState()
    const states: Record<string, unknown> = {}
    for (const key of differingKeys(present, root)) {
      const state = key in root ? keepIdentity(entryAt(present, key), root[key], { atomic: core.atomic }) : present[key]
      if (!Object.is(state, present[key])) states[key] = state
    }
    // Even with no state to change, since undo and saving must forget the change. No cancelled run can stop this one.
    core.connection!.dispatch(notedLoad(states, { kind: 'withdrawal', withdrawn, history }))
    for (const { error, action } of failures) report(core.onError, error, { source: 'thunk', action })
  }
}
