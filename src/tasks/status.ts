/** How the runs of a thunk stand. The object keeps its identity until one of its fields changes. */
export interface ThunkStatus {
  /** Whether any run is waiting or running. */
  readonly pending: boolean
  /** How many are. */
  readonly count: number
  /** The last failure, until the next run starts. A cancelled run is no failure. */
  readonly error: unknown
}

export const IDLE: ThunkStatus = { pending: false, count: 0, error: undefined }

/** Makes a status from the one before it. */
export type StatusChange = (status: ThunkStatus) => ThunkStatus

export const started: StatusChange = ({ count }) => ({ pending: true, count: count + 1, error: undefined })

export const ended: StatusChange = ({ count, error }) =>
  count === 1 && error === undefined ? IDLE : { pending: count > 1, count: count - 1, error }

export const failed = (status: ThunkStatus, error: unknown): ThunkStatus => ({ ...status, error })

export const withoutError: StatusChange = (status) =>
  status.error === undefined ? status : status.pending ? { ...status, error: undefined } : IDLE

// Keys are often ids, of which there is no end, so only so many keep their last failure.
const MOST_FAILED_KEYS = 1000

/** The status of one thunk, as a whole and for each key. It holds nothing for a key that is idle. */
export class StatusTable {
  #whole = IDLE
  readonly #pending = new Map<unknown, ThunkStatus>()
  readonly #failed = new Map<unknown, ThunkStatus>()

  get(key: unknown): ThunkStatus {
    return key === undefined ? this.#whole : (this.#pending.get(key) ?? this.#failed.get(key) ?? IDLE)
  }

  forgetFailures(): void {
    this.#whole = withoutError(this.#whole)
    this.#failed.clear()
    for (const [key, status] of this.#pending) this.#pending.set(key, withoutError(status))
  }

  change(key: unknown, change: StatusChange): void {
    this.#whole = change(this.#whole)
    if (key === undefined) return
    const status = change(this.get(key))
    this.#pending.delete(key)
    this.#failed.delete(key)
    if (status !== IDLE) (status.pending ? this.#pending : this.#failed).set(key, status)
    if (this.#failed.size > MOST_FAILED_KEYS) this.#failed.delete(this.#failed.keys().next().value)
  }
}
