import type { LeafduxError } from '../../errors/leafdux-error.js'
import { type ErrorCode, mistake } from '../../errors/mistake.js'
import type { Operation } from './operations.js'
import type { PersistOptions } from './options.js'
import { TooLarge } from './storages/backend.js'

/** Hands the failures of one `persist` call to its `onError`. */
export class Reporter {
  /** Whether `onError` is running. */
  isReporting = false
  readonly #key: string
  readonly #onError: PersistOptions['onError']

  constructor(key: string, onError: PersistOptions['onError']) {
    this.#key = key
    this.#onError = onError
  }

  /** Runs the operation. What it throws is reported under that code, and thrown on. */
  *guard<T>(code: ErrorCode, operation: Operation<T>): Operation<T> {
    try {
      return yield* operation
    } catch (cause) {
      throw this.reportThrown(code, cause)
    }
  }

  reportThrown(code: ErrorCode, cause: unknown): LeafduxError {
    return this.report(cause instanceof TooLarge ? 'too-large' : code, { cause })
  }

  /** Reports a failure and returns its error, for a `flush()` to reject with. */
  report(
    code: ErrorCode,
    {
      leaf,
      action,
      waiting = [],
      ...options
    }: ErrorOptions & { leaf?: string; action?: string; waiting?: readonly string[] } = {},
  ): LeafduxError {
    const part = leaf ?? action
    const note =
      waiting.length > 0 ? `These leaves changed together with it, and wait for it: ${waiting.join(', ')}.` : undefined
    const subject = part === undefined ? this.#key : `${this.#key}: ${part}`
    const error = mistake(code, subject, undefined, undefined, { ...options, note })
    const { isReporting } = this
    this.isReporting = true
    try {
      if (this.#onError) this.#onError(error, { leaf })
      else console.error(error)
    } catch (thrown) {
      // Thrown on, it would reach an action's caller or cut a load short.
      console.error(error, thrown)
    }
    this.isReporting = isReporting
    return error
  }
}
