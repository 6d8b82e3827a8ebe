import { LeafduxError } from '../../errors/leafdux-error.js'
import { TooLarge } from './storages/backend.js'
import type { PersistOptions } from './options.js'
import type { Operation } from './operations.js'

const explanations = {
  'read-failed': 'The saved state could not be loaded. Nothing is written until it is; the next change tries again.',
  'write-failed': 'The storage refused the write. The next change or flush() tries again.',
  'too-large': 'The entry would be longer than maxLength, so it keeps what it had.',
  'clear-failed': 'The storage refused to remove the entry.',
  'storage-lost': 'What was saved has gone from the storage, and is written again from memory.',
  'newer-format': 'A newer release of leafdux wrote this entry, so it is neither loaded nor overwritten.',
  'newer-version': 'A higher version of this leaf was saved, so it is neither loaded nor overwritten.',
  unreadable: 'The saved text cannot be read. It moves to "kept" when it would be overwritten.',
  'not-migrated':
    'An older version was saved and could not be migrated. It moves to "kept" when it would be overwritten.',
  'not-imported': 'The entry that "from" names cannot be imported. It stays where it is.',
  'not-saved': 'The state cannot be encoded, so this leaf keeps its last saved text.',
  'replay-failed': 'This action threw when it was run again over the saved state, so it was skipped.',
  stopped: 'The state has changed since stop(), and those changes are not saved.',
}

export type FailureCode = keyof typeof explanations

/** Builds the errors of one `persist` call, and hands them to its `onError`. */
export class Reporter {
  /** Whether `onError` is running. */
  isReporting = false
  readonly #key: string
  readonly #onError: PersistOptions['onError']

  constructor(key: string, onError: PersistOptions['onError']) {
    this.#key = key
    this.#onError = onError
  }

  /** Runs the operation. What they throw is reported under that code, and thrown on. */
  *guard<T>(code: FailureCode, operation: Operation<T>): Operation<T> {
    try {
      return yield* operation
    } catch (cause) {
      throw this.reportThrown(code, cause)
    }
  }

  reportThrown(code: FailureCode, cause: unknown): LeafduxError {
    return this.report(cause instanceof TooLarge ? 'too-large' : code, { cause })
  }

  /** Reports a failure and returns its error, for a `flush()` to reject with. */
  report(
    code: FailureCode,
    {
      leaf,
      action,
      waiting = [],
      ...options
    }: ErrorOptions & { leaf?: string; action?: string; waiting?: readonly string[] } = {},
  ): LeafduxError {
    const part = leaf ?? action
    const reason = options.cause instanceof Error ? ` ${options.cause.name}: ${options.cause.message}` : ''
    const others =
      waiting.length > 0 ? ` These leaves changed together with it, and wait for it: ${waiting.join(', ')}.` : ''
    const subject = part === undefined ? this.#key : `${this.#key}: ${part}`
    const error = new LeafduxError(code, subject, explanations[code] + others + reason, options)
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
