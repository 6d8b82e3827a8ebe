import type { States } from '../changes/roots.js'
import type { Class } from '../values/kind.js'
import {
  addedCommit,
  confirmedAt,
  deltasFor,
  deltasOf,
  isConfirmed,
  type Log,
  type LoggedCommit,
  rootAt,
} from './log.js'

/** Beyond this many commits, the older half is compacted. */
const MOST_COMMITS = 50_000
/** So many commits in a row that nothing needs for their own sake are joined into one. */
const MOST_BYSTANDERS = 20

const isJoinable = (commit: LoggedCommit): boolean =>
  ['action', 'merge', 'revert'].includes(commit.recipe.kind) && isConfirmed(commit) && !commit.except

/** Adds commits to the log, and keeps its size in bounds. */
export class LogKeeper {
  log: Log = { commits: [], head: {} }
  readonly #atomic: readonly Class[]
  readonly #needs: () => readonly number[]
  /** The leaves that the commits in the log have read or written. */
  readonly #keys = new Set<string>()
  #compactAt = MOST_COMMITS
  /** How many commits at the end of the log are there only to lead from the earlier ones to the latest root. */
  #bystanders = 0

  /** @param needs The times from which a replay may be asked for. */
  constructor(atomic: readonly Class[], needs: () => readonly number[]) {
    this.#atomic = atomic
    this.#needs = needs
  }

  /** Once a leaf is in the log, all that happens to it has to be, or its earlier states could not be rebuilt. */
  has(key: string): boolean {
    return this.#keys.has(key)
  }

  /** @param keys The leaves that it read or wrote, of which it has changed those in `changed`. */
  append(
    made: Omit<LoggedCommit, 'deltas'>,
    after: States,
    {
      keys = [],
      changed,
      isBystander,
    }: { keys?: readonly string[]; changed?: readonly string[]; isBystander?: boolean } = {},
  ): LoggedCommit {
    const { log } = this
    const { serial, recipe, changes } = made
    const commit = {
      serial,
      recipe,
      changes,
      deltas: deltasFor(recipe, { before: log.head, after }, this.#atomic, changed),
    }
    for (const key of [...keys, ...commit.deltas.keys()]) this.#keys.add(key)
    log.commits.push(commit)
    log.head = after
    this.#bystanders = isBystander && recipe.kind !== 'reset' ? this.#bystanders + 1 : 0
    if (this.#bystanders > MOST_BYSTANDERS) {
      log.commits.push(this.#join(log.commits.splice(-this.#bystanders), after)[0])
      this.#bystanders = 1
    }
    if (log.commits.length > this.#compactAt) this.#compact()
    return commit
  }

  /** Takes the log that a replay has made. */
  replace(log: Log): void {
    this.log = log
    this.#bystanders = 0
    for (const { deltas } of log.commits) for (const key of deltas.keys()) this.#keys.add(key)
  }

  /** Forgets the commits that nothing can need again. */
  trim(): void {
    const { commits, head } = this.log
    const earliest = Math.min(...this.#needs())
    const first = commits.findIndex((commit) => !isConfirmed(commit) || confirmedAt(commit) > earliest)
    if (first === 0) return
    this.log = { commits: first < 0 ? [] : commits.slice(first), head }
    this.#bystanders = Math.min(this.#bystanders, this.log.commits.length)
    if (first < 0) this.#keys.clear()
  }

  /** Joins each run of confirmed actions and merges in the older half, but not across a time at which a replay may start. */
  #compact(): void {
    const { commits } = this.log
    const times = this.#needs()
    const belongTogether = (a: LoggedCommit, b: LoggedCommit): boolean =>
      isJoinable(a) && isJoinable(b) && times.every((time) => confirmedAt(a) <= time === confirmedAt(b) <= time)
    const half = commits.length >> 1
    const older: LoggedCommit[] = []
    let after = rootAt(this.log, half)
    for (let end = half, start = end - 1; end > 0; end = start--) {
      while (start > 0 && belongTogether(commits[start - 1]!, commits[end - 1]!)) start--
      const [joined, before] = this.#join(commits.slice(start, end), after)
      older.push(end - start > 1 ? joined : commits[start]!)
      after = before
    }
    this.log = { commits: [...older.reverse(), ...commits.slice(half)], head: this.log.head }
    this.#compactAt = Math.max(MOST_COMMITS, this.log.commits.length * 1.5)
  }

  /** One commit, which a replay merges, in place of those that led to that root. It comes with the root before them. */
  #join(commits: LoggedCommit[], after: States): [LoggedCommit, States] {
    const before = rootAt({ commits, head: after }, 0)
    const joined = addedCommit({ kind: 'merge' }, confirmedAt(commits.at(-1)!))
    return [{ ...joined, deltas: deltasOf({ before, after }, this.#atomic) }, before]
  }
}
