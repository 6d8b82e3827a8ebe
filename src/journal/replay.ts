import type { UnknownAction } from 'redux'
import {
  differingKeys,
  mergeRoots,
  pick,
  revert,
  type States,
  type Transition,
  withStatesOf,
} from '../changes/roots.js'
import type { StorePort } from '../store/port.js'
import {
  deltasFor,
  deltasOf,
  followAll,
  type Log,
  type LoggedCommit,
  type Recipe,
  rootAt,
  type Source,
  type Visit,
  visit,
} from './log.js'
import { rerun } from './rerun.js'
import { type Span, SpanRewriter } from './spans.js'

/** An action that threw in a replay, and was skipped. */
export interface Failure {
  readonly error: unknown
  readonly action: UnknownAction
}

/** Makes the commits of a log again, from one place on. Its caller can leave some out, reorder them, and add others. */
export class Replay {
  /** The new log, as far as it has come. The old one is left as it is. */
  readonly log: Log
  readonly failures: Failure[] = []
  readonly spans: SpanRewriter
  readonly #port: StorePort
  readonly #start: States
  readonly #commits: readonly LoggedCommit[]

  /** @param spans Spans to rewrite, beside those of the undos in the log. */
  constructor(port: StorePort, log: Log, place: number, spans: readonly Span[] = []) {
    this.#port = port
    this.#start = rootAt(log, place)
    this.#commits = log.commits.slice(place)
    this.log = { commits: log.commits.slice(0, place), head: this.#start }
    const reverted = this.#commits.flatMap(({ recipe }) => (recipe.kind === 'revert' ? recipe.spans : []))
    this.spans = new SpanRewriter(
      [...spans, ...reverted],
      new Set(this.#commits.map(({ serial }) => serial)),
      this.#start,
    )
  }

  /** The commits as they were. */
  originals(): Generator<Visit> {
    return visit(this.#commits, this.#start)
  }

  /** Makes a commit again on the latest root, and returns what that did. */
  redo(original: Visit): Transition {
    const before = this.log.head
    const { commit, after: made } = this.#remake(original, before)
    const after = commit.except ? withStatesOf(made, commit.except, before) : made
    this.log.commits.push({ ...commit, deltas: deltasFor(commit.recipe, { before, after }, this.#port.atomic) })
    this.log.head = after
    this.spans.see(commit.serial, { before, after })
    return { before, after }
  }

  #remake({ commit, before, after }: Visit, root: States): Omit<Visit, 'before'> {
    const { recipe } = commit
    const port = this.#port
    const { atomic } = port
    const merged = (kind: 'merge' | 'stored', change: Transition): Omit<Visit, 'before'> => ({
      commit: { ...commit, recipe: { kind, source: sourceOf(root, change, port) } },
      after: mergeRoots(change, root, { atomic, prefer: 'changed' }),
    })
    const as = (next: Recipe, result: States): Omit<Visit, 'before'> => ({
      commit: { ...commit, recipe: next },
      after: result,
    })

    switch (recipe.kind) {
      case 'action': {
        const touched = new Set(recipe.touched)
        const keptFor = (result: States): Recipe => ({
          ...recipe,
          touched,
          action: recipe.action.movedTo(after, result),
        })
        try {
          const result = rerun(port, recipe.action, { commit, before, after }, root, touched)
          return result ? as(keptFor(result), result) : merged('merge', { before, after })
        } catch (error) {
          if (!commit.hasThrown) this.failures.push({ error, action: recipe.action.action })
          return { commit: { ...commit, recipe: keptFor(root), hasThrown: true }, after: root }
        }
      }
      case 'revert': {
        const spans = this.spans.rewrite(recipe.spans)
        return as({ ...recipe, spans }, revert(spans, root, atomic))
      }
      case 'travel':
        return as(recipe, root)
      case 'mount':
        // It fills a gap, or revives the state that was there. Any other state stands.
        return as(
          recipe,
          withStatesOf(
            root,
            differingKeys(before, after).filter((key) => !(key in root) || root[key] === before[key]),
            after,
          ),
        )
      case 'load':
      case 'reset':
      case 'unmount':
        return as(
          recipe,
          mergeRoots({ before, after }, withStatesOf(root, recipe.keys, after), { atomic, prefer: 'changed' }),
        )
      default: {
        if (!recipe.source) return merged(recipe.kind, { before, after })
        const start = followAll(before, recipe.source[0], 'after')
        return merged(recipe.kind, { before: start, after: followAll(start, recipe.source[1], 'after') })
      }
    }
  }
}

/** A transition in the form in which a commit that starts from that root keeps it. */
export function sourceOf(root: States, change: Transition, { atomic }: StorePort): Source {
  const keys = differingKeys(change.before, change.after)
  return [
    deltasOf({ before: pick(root, keys), after: pick(change.before, keys) }, atomic),
    deltasOf(change, atomic, keys),
  ]
}

/** The root that the log would end at with only some of its commits. */
export function rootWith(port: StorePort, log: Log, includes: (commit: LoggedCommit) => boolean): States {
  const place = log.commits.findIndex((commit) => !includes(commit))
  if (place < 0) return log.head
  return log.commits.slice(place).some(includes) ? replayWith(port, log, place, includes).log.head : rootAt(log, place)
}

/** Replays the log from that place with only some of its commits. */
export function replayWith(
  port: StorePort,
  log: Log,
  place: number,
  includes: (commit: LoggedCommit) => boolean,
  spans?: readonly Span[],
): Replay {
  const replay = new Replay(port, log, place, spans)
  for (const original of replay.originals()) if (includes(original.commit)) replay.redo(original)
  return replay
}
