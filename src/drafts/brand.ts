/** The key at which a draft, or a view of one, gives the record behind it. */
export const DRAFT: unique symbol = /* @__PURE__ */ Symbol()

export interface Branded {
  /** The value that it is a draft of. */
  readonly base: object
  /** What it holds now, as a value that later writes do not change. */
  snapshot(): object
}

export const brandOf = (value: unknown): Branded | undefined =>
  typeof value === 'object' && value !== null ? (value as { [DRAFT]?: Branded })[DRAFT] : undefined

/** What a draft and its original are both known by. */
export const originalOf = (value: unknown): unknown => brandOf(value)?.base ?? value

/** A snapshot of a draft, to log or to keep. Any other value is given as it is. */
export const current = <T>(value: T): T => (brandOf(value)?.snapshot() as T | undefined) ?? value

/** The key at which Immer's drafts give their records, and so the one that its helpers look for. */
export const IMMER_DRAFT: unique symbol = /* @__PURE__ */ Symbol.for('immer-state')

/** Whether a value is a draft of ours or of Immer's. */
export const isDraft = (value: object): boolean => Boolean(brandOf(value) ?? Reflect.get(value, IMMER_DRAFT))
