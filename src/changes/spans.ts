import type { Rebased, Root, Span } from '../store/commit.js'
import type { Class } from '../values/kind.js'
import { mergeRoots, pick } from './roots.js'

/** Takes back what the spans did, the last one first. What something else has changed since is left alone. */
export const revert = (spans: readonly Span[], root: Root, atomic: readonly Class[]): Root =>
  spans.reduceRight((into, { before, after }) => mergeRoots(after, before, into, { atomic, prefer: 'into' }), root)

/** The spans as their commits came out of a replay. A span that began before the replay is split where that began. */
export function rebaseSpans(spans: readonly Span[], history: readonly Rebased[]): Span[] {
  return spans.flatMap((span) => {
    const replayed = history.filter(
      ({ original }) => !original.folded && original.serial >= span.first && original.serial <= span.last,
    )
    const [first, last] = [replayed[0], replayed[replayed.length - 1]]
    if (!first || !last) return [span]
    const keys = Object.keys(span.before)
    const { serial, previous } = first.original
    const rebased = {
      ...span,
      first: serial,
      before: pick(first.rebased.previous, keys),
      after: pick(last.rebased.next, keys),
    }
    return serial === span.first ? [rebased] : [{ ...span, last: serial - 1, after: pick(previous, keys) }, rebased]
  })
}
