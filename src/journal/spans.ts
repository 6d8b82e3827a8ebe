import { differingKeys, pick, type States, type Transition } from '../changes/roots.js'

/** What some consecutive commits did to some leaves. The steps of undo are made of these. */
export interface Span extends Transition {
  readonly serials: number[]
  /** Set where it was made above an overlay. The log has other roots, so a replay can only keep it or drop it. */
  readonly isAbove?: boolean | undefined
}

/** Works out what spans become in a replay, in which their commits may have other results, move apart, or be left out. */
export class SpanRewriter {
  /** For each span with a commit in the replay, what it has become so far. */
  readonly #pieces = new Map<Span, Span[]>()
  readonly #bySerial = new Map<number, Span[]>()
  /** The spans whose last pieces end at the latest root of the replay. */
  #growing: readonly Span[] = []

  /** @param start The root before the first of the commits that are replayed. */
  constructor(spans: Iterable<Span>, replayed: ReadonlySet<number>, start: States) {
    for (const span of new Set(spans)) {
      const earlier = span.serials.filter((serial) => !replayed.has(serial))
      // One whose later commits have been joined with others stays as it is.
      if (span.isAbove || earlier.length === span.serials.length || earlier.at(-1) !== span.serials[earlier.length - 1])
        continue
      const after = pick(start, Object.keys(span.after))
      this.#pieces.set(span, earlier.length > 0 ? [{ serials: earlier, before: span.before, after }] : [])
      for (const serial of span.serials) this.#bySerial.set(serial, [...(this.#bySerial.get(serial) ?? []), span])
    }
  }

  see(serial: number, { before, after }: Transition): void {
    const spans = this.#bySerial.get(serial)
    if (!spans && (this.#growing.length === 0 || differingKeys(before, after).length === 0)) return
    for (const span of spans ?? []) {
      const pieces = this.#pieces.get(span)!
      const keys = Object.keys(span.after)
      const piece = this.#growing.includes(span)
        ? pieces.pop()!
        : { serials: [] as number[], before: pick(before, keys) }
      piece.serials.push(serial)
      pieces.push({ ...piece, after: pick(after, keys) })
    }
    this.#growing = spans ?? []
  }

  readonly rewrite = (spans: readonly Span[]): Span[] => spans.flatMap((span) => this.#pieces.get(span) ?? span)
}
